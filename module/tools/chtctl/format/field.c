// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Bytes as text, and back. Escapes exist only inside the shell's $'...', so a
 * backslash in text that a person wrote is always a backslash.
 */
#include "internal.h"

#define SHORT_LEN	48

/* Each byte of the first is written as a backslash and its twin in the second. */
static const char escaped_bytes[] = "\\'\t\n\r";
static const char escape_letters[] = "\\'tnr";

/* The joiners U+200C and U+200D are not here: Persian and emoji need them. */
static bool is_hidden(__u32 c)
{
	if (c < 0xa0)
		return is_control(c);

	return c == 0x061c || c == 0x200e || c == 0x200f ||	/* bidi marks */
	       (c >= 0x2028 && c <= 0x202e) ||	/* separators, bidi overrides */
	       (c >= 0x2060 && c <= 0x206f) ||	/* invisibles, bidi isolates */
	       (c >= 0xfff9 && c <= 0xfffb) ||	/* annotations */
	       c == 0x200b || c == 0xfeff;	/* zero-width spaces */
}

static bool is_space(__u32 c)
{
	return c == ' ' || c == 0xa0 || (c >= 0x2000 && c <= 0x200a) ||
	       c == 0x202f || c == 0x205f || c == 0x3000;
}

/* Judge the characters alone, and not the quotes in front. The controls in @allowed pass. */
enum field_kind field_inspect(const char *s, size_t len, const char *allowed)
{
	enum field_kind kind = FIELD_PLAIN;
	size_t i, n;
	__u32 c;

	for (i = 0; i < len; i += n) {
		n = utf8_decode(s + i, len - i, &c);
		if (!n)
			return FIELD_INVALID;
		if (is_hidden(c) && !(c && c < 0x20 && strchr(allowed, c)))
			kind = FIELD_HIDDEN;
		else if ((!i || i + n == len) && is_space(c) && kind == FIELD_PLAIN)
			kind = FIELD_PADDED;
	}
	return kind;
}

/* Is there a space that is not ASCII's, such as a no-break space? */
bool field_has_odd_space(const char *s)
{
	__u32 c;

	for (; *s; s++)
		if (utf8_decode(s, UTF8_MAX, &c) > 1 && is_space(c))
			return true;
	return false;
}

enum field_kind field_classify(const char *s, size_t len)
{
	enum field_kind kind;

	if (len >= 2 && is_dollar_quoted(s))
		return FIELD_QUOTED;
	kind = field_inspect(s, len, "");
	return kind == FIELD_PLAIN && len && s[0] == '"' ? FIELD_CSV : kind;
}

static void print_escape(FILE *out, unsigned char byte)
{
	const char *named = byte ? strchr(escaped_bytes, byte) : NULL;

	putc_unlocked('\\', out);
	if (named) {
		putc_unlocked(escape_letters[named - escaped_bytes], out);
	} else {
		putc_unlocked('x', out);
		putc_unlocked("0123456789abcdef"[byte >> 4], out);
		putc_unlocked("0123456789abcdef"[byte & 15], out);
	}
}

/* Print any bytes so that they are safe on a terminal and parse back unchanged. */
void field_print(FILE *out, const char *s, size_t len)
{
	size_t i, n;
	__u32 c;

	if (field_classify(s, len) == FIELD_PLAIN) {
		fwrite(s, 1, len, out);
		return;
	}

	fputs("$'", out);
	for (i = 0; i < len; i += n) {
		n = utf8_decode(s + i, len - i, &c);
		if (n && !is_hidden(c) && c != '\\' && c != '\'') {
			fwrite_unlocked(s + i, 1, n, out);
		} else {
			/* The rest of a hidden character is invalid by itself. */
			print_escape(out, s[i]);
			n = 1;
		}
	}
	fputc('\'', out);
}

/* For a message: the start of a long field, or quotes for an empty one. Lasts until reused. */
const char *field_short(const char *s, size_t len)
{
	static char text[FIELD_SIZE(SHORT_LEN) + sizeof("...")];
	FILE *out = len ? fmemopen(text, sizeof(text), "w") : NULL;

	if (!out)
		return len ? "..." : "''";
	field_print(out, s, len < SHORT_LEN ? len : SHORT_LEN);
	if (len > SHORT_LEN)
		fputs("...", out);
	fclose(out);
	return text;
}

static int hex_digit(unsigned char c)
{
	return isdigit(c) ? c - '0' : tolower(c) - 'a' + 10;
}

/* Decode a string of FIELD_QUOTED in place, and set *@len. Return NULL, or what is wrong. */
const char *field_unquote(char *s, size_t *len)
{
	const unsigned char *in = (unsigned char *)s + 2;
	char *out = s;
	__u32 c;
	size_t n;

	for (; *in && *in != '\''; in += n) {
		if (*in != '\\') {
			n = utf8_decode((const char *)in, UTF8_MAX, &c);
			if (!n)
				return "is not UTF-8; write other bytes as \\xHH";
			memmove(out, in, n);
			out += n;
		} else if (in[1] == 'x' && isxdigit(in[2]) && isxdigit(in[3])) {
			*out++ = hex_digit(in[2]) << 4 | hex_digit(in[3]);
			n = 4;
		} else if (in[1] && strchr(escape_letters, in[1])) {
			*out++ = escaped_bytes[strchr(escape_letters, in[1]) - escape_letters];
			n = 2;
		} else {
			return "has a bad escape; $'...' takes \\\\ \\' \\t \\n \\r and \\xHH";
		}
	}

	if (!in[0] || in[1])
		return "starts with $' but does not end at the next '; write a ' inside as \\'";
	*len = out - s;
	return NULL;
}
