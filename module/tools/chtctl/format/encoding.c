// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * From a file's encoding to UTF-8. The commonest encodings are built in, because a static
 * program may find none of iconv's modules. The C library's iconv does all the others.
 */
#include "internal.h"

struct encoding {
	const char *name;	/* in lower case, and without punctuation */
	size_t width;		/* bytes in a code unit, or 0 if there is nothing to convert */
	const char *mark;	/* of the byte order */
	bool big_endian;
	const __u16 *c1;	/* the characters of 0x80 to 0x9f, if not those of Unicode */
};

/* Zero stands for a byte that has no character. */
static const __u16 windows_1252[32] = {
	0x20ac, 0x0000, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
	0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0x0000, 0x017d, 0x0000,
	0x0000, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
	0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x0000, 0x017e, 0x0178,
};

/* Those with a mark come first. That of UTF-32LE starts with that of UTF-16LE. */
static const struct encoding encodings[] = {
	{ "utf8", .mark = UTF8_MARK },
	{ "utf32le", .width = 4, .mark = "\xff\xfe\0\0" },
	{ "utf32be", .width = 4, .mark = "\0\0\xfe\xff", .big_endian = true },
	{ "utf16le", .width = 2, .mark = "\xff\xfe" },
	{ "utf16be", .width = 2, .mark = "\xfe\xff", .big_endian = true },
	{ "windows1252", .width = 1, .c1 = windows_1252 },
	{ "cp1252", .width = 1, .c1 = windows_1252 },
	{ "latin1", .width = 1 },
	{ "iso88591", .width = 1 },
	{ "l1", .width = 1 },
	{}
};

static const char not_in_encoding[] = "a byte is not valid in the encoding that --encoding names";

static bool unicode_valid(__u32 c)
{
	return c < 0xd800 || (c > 0xdfff && c <= 0x10ffff);
}

/* Return the length of the first character of @len > 0 bytes, or 0 if it is not strict UTF-8. */
size_t utf8_decode(const char *s, size_t len, __u32 *c)
{
	static const __u32 least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	unsigned char lead = s[0];
	size_t i, n;

	*c = lead;
	if (lead < 0x80)
		return 1;

	n = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
	if (lead < 0xc0 || lead >= 0xf8 || n > len)
		return 0;

	*c &= 0x7f >> n;
	for (i = 1; i < n; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		*c = *c << 6 | (s[i] & 0x3f);
	}
	return *c >= least[n] && unicode_valid(*c) ? n : 0;
}

/* Write a valid character in at most UTF8_MAX bytes, and return how many. */
static size_t utf8_encode(char *s, __u32 c)
{
	static const unsigned char lead[] = { [2] = 0xc0, [3] = 0xe0, [4] = 0xf0 };
	size_t i, n = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;

	for (i = n - 1; i; i--, c >>= 6)
		s[i] = 0x80 | (c & 0x3f);
	s[0] = lead[n] | c;
	return n;
}

static bool has_name(const struct encoding *e, const char *name)
{
	const char *known = e->name;

	for (; *name; name++)
		if (!strchr("-_ ", *name) && tolower((unsigned char)*name) != *known++)
			return false;
	return !*known;
}

/* Return false if nothing can convert from @name. The caller closes @d->iconv, if it is set. */
bool decoder_open(struct decoder *d, FILE *in, const char *name)
{
	iconv_t cd;

	*d = (struct decoder){ .in = in };
	for (d->built_in = encodings; d->built_in->name; d->built_in++)
		if (has_name(d->built_in, name))
			return true;
	d->built_in = NULL;

	/* To iconv, an empty name means the locale's encoding, and //IGNORE drops data. */
	if (!isalnum((unsigned char)*name) || strchr(name, '/'))
		return false;
	cd = iconv_open("UTF-8", name);
	if (cd != (iconv_t)-1)
		d->iconv = cd;
	return d->iconv;
}

/* If the file starts with a byte-order mark, switch to its encoding and return its length. */
static size_t follow_mark(struct decoder *d)
{
	const struct encoding *e;

	for (e = encodings; e->mark; e++) {
		size_t len = e->width ?: UTF8_MARK_LEN;

		if (d->raw_len >= len && !memcmp(d->raw, e->mark, len)) {
			d->built_in = e;
			return len;
		}
	}
	return 0;
}

static __u32 code_unit(const struct encoding *e, const char *s)
{
	__u32 unit = 0;
	size_t i;

	for (i = 0; i < e->width; i++)
		unit = unit << 8 | (unsigned char)s[e->big_endian ? i : e->width - 1 - i];
	return unit;
}

/*
 * Append to @out the whole characters among the *@left bytes at *@in, and move past them.
 * Return NULL, or what is wrong with the next byte.
 */
static const char *run_built_in(const struct encoding *e, char **in, size_t *left,
				struct buffer *out)
{
	if (!buffer_reserve(out, *left * UTF8_MAX))
		return strerror(ENOMEM);
	if (!e->width) {
		memcpy(out->data + out->len, *in, *left);
		out->len += *left;
		*left = 0;
		return NULL;
	}

	while (*left >= e->width) {
		__u32 low, c = code_unit(e, *in);
		size_t len = e->width;

		if (e->c1 && c >= 0x80 && c < 0xa0) {
			c = e->c1[c - 0x80];
			if (!c)
				return not_in_encoding;
		} else if (e->width == 2 && (c & 0xfc00) == 0xd800) {
			len = 4;
			if (*left < len)
				break;
			low = code_unit(e, *in + 2);
			if ((low & 0xfc00) == 0xdc00)
				c = 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff));
		}
		if (!unicode_valid(c))
			return "a lone surrogate or invalid character; save the text again";
		out->len += utf8_encode(out->data + out->len, c);
		*in += len;
		*left -= len;
	}
	return NULL;
}

/* Likewise. With @in NULL, this writes the character that some converters hold back. */
static const char *run_iconv(iconv_t cd, char **in, size_t *left, struct buffer *out)
{
	size_t room, result;
	char *end;

	do {
		if (!buffer_reserve(out, 4096))
			return strerror(ENOMEM);
		end = out->data + out->len;
		room = out->size - out->len;
		result = iconv(cd, in, left, &end, &room);
		out->len = end - out->data;
	} while (result == (size_t)-1 && errno == E2BIG);

	return result == (size_t)-1 && errno != EINVAL ? not_in_encoding : NULL;
}

/* Read a block, and append its characters to @out. */
void decoder_read(struct decoder *d, struct buffer *out)
{
	char *next = d->raw;

	d->raw_len += fread(d->raw + d->raw_len, 1, sizeof(d->raw) - d->raw_len, d->in);
	if (ferror(d->in)) {
		d->error = strerror(errno);
		return;
	}
	if (!d->started) {
		d->started = true;
		next += follow_mark(d);
		d->raw_len -= next - d->raw;
	}
	d->error = d->built_in ? run_built_in(d->built_in, &next, &d->raw_len, out) :
				 run_iconv(d->iconv, &next, &d->raw_len, out);
	/* The block may end inside a character. */
	memmove(d->raw, next, d->raw_len);
	if (d->error || !feof(d->in))
		return;

	d->in = NULL;
	if (!d->built_in)
		d->error = run_iconv(d->iconv, NULL, NULL, out);
	if (!d->error && d->raw_len)
		d->error = "the input ends inside a character; is it cut short?";
}
