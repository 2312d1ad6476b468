// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * From a file's encoding to UTF-8. The commonest encodings are built in, because a static
 * program may find none of iconv's modules. The C library's iconv does all the others.
 */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "../compiler.h"
#include "encoding.h"
#include "utf8.h"

struct encoding {
	/* In lower case, without punctuation, and with a space on either side of each. */
	const char *names;
	/* Bytes in a code unit, and in @mark. */
	size_t width;
	const char *mark;
	bool big_endian;
	/* The characters of the bytes 0x80 to 0x9f, if they are not those of Unicode. */
	const __u16 *c1;
};

/* Zero stands for a byte that has no character. */
static const __u16 windows_1252[32] = {
	0x20ac, 0x0000, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
	0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0x0000, 0x017d, 0x0000,
	0x0000, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
	0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x0000, 0x017e, 0x0178,
};

/* UTF-32LE comes first, because its mark starts with that of UTF-16LE. */
static const struct encoding encodings[] = {
	{ " utf32le ", 4, .mark = "\xff\xfe\0\0" },
	{ " utf32be ", 4, .mark = "\0\0\xfe\xff", .big_endian = true },
	{ " utf16le ", 2, .mark = "\xff\xfe" },
	{ " utf16be ", 2, .mark = "\xfe\xff", .big_endian = true },
	{ " windows1252 cp1252 ", 1, .c1 = windows_1252 },
	{ " latin1 iso88591 l1 ", 1, .c1 = NULL },
};

static const char not_in_encoding[] = "a byte is not valid in the encoding that --encoding names";

static bool has_name(const char *names, const char *name)
{
	char word[16] = " ";
	size_t len = 1;

	for (; *name; name++) {
		if (len == sizeof(word) - 2)
			return false;
		if (!strchr("-_ ", *name))
			word[len++] = tolower((unsigned char)*name);
	}
	word[len] = ' ';
	return strstr(names, word);
}

/* A @name of NULL means UTF-8. Return false if nothing can convert from @name. */
bool decoder_open(struct decoder *d, const char *name)
{
	iconv_t cd;
	size_t i;

	*d = (struct decoder){};
	if (!name || has_name(" utf8 ", name))
		return true;
	for (i = 0; i < ARRAY_SIZE(encodings); i++) {
		if (has_name(encodings[i].names, name)) {
			d->built_in = &encodings[i];
			return true;
		}
	}

	/* To iconv, an empty name means the locale's encoding, and //IGNORE drops data. */
	if (!isalnum((unsigned char)*name) || strchr(name, '/'))
		return false;
	cd = iconv_open("UTF-8", name);
	if (cd != (iconv_t)-1)
		d->iconv = cd;
	return d->iconv;
}

void decoder_close(struct decoder *d)
{
	if (d->iconv)
		iconv_close(d->iconv);
	*d = (struct decoder){};
}

/* If the file starts with a byte-order mark, switch to its encoding and return its length. */
size_t decoder_follow_mark(struct decoder *d, const char *s, size_t len)
{
	const struct encoding *e;

	if (utf8_has_mark(s, len)) {
		decoder_close(d);
		return UTF8_MARK_LEN;
	}
	for (e = encodings; e->mark; e++) {
		if (len >= e->width && !memcmp(s, e->mark, e->width)) {
			decoder_close(d);
			d->built_in = e;
			return e->width;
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

static const char *run_built_in(const struct encoding *e, char **in, size_t *left,
				struct buffer *out)
{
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

/* With @in NULL, this writes the character that some converters hold back. */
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

/*
 * Append to @out the whole characters among the *@left bytes at *@in, and move past them.
 * @last says that no input follows. Return NULL, or what is wrong with the next byte.
 */
const char *decoder_run(struct decoder *d, char **in, size_t *left, bool last, struct buffer *out)
{
	const char *error = NULL;

	if (!buffer_reserve(out, *left * UTF8_MAX))
		return strerror(ENOMEM);

	if (d->built_in) {
		error = run_built_in(d->built_in, in, left, out);
	} else if (d->iconv) {
		error = run_iconv(d->iconv, in, left, out);
		if (!error && last)
			error = run_iconv(d->iconv, NULL, NULL, out);
	} else {
		memcpy(out->data + out->len, *in, *left);
		out->len += *left;
		*in += *left;
		*left = 0;
	}

	if (!error && last && *left)
		return "the input ends inside a character; is it cut short?";
	return error;
}
