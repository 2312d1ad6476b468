// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Writes pairs as a dump, or as the CSV of RFC 4180. The parser reads both back unchanged. */
#include "internal.h"

/* Print a key, and the value that follows it in memory, as a line of a dump. */
void pair_print(FILE *out, const char *key, size_t key_len, size_t value_len)
{
	if (key_len)
		field_print(out, key, key_len);
	else
		fputs("$''", out);
	putc_unlocked('\t', out);
	field_print(out, key + key_len, value_len);
	putc_unlocked('\n', out);
}

/* CSV has no escapes, so it holds only text: UTF-8 with no controls but tabs and line ends. */
bool csv_can_hold(const char *s, size_t len)
{
	size_t i, n;
	__u32 c;

	for (i = 0; i < len; i += n) {
		n = utf8_decode(s + i, len - i, &c);
		if (!n || (is_control(c) && c != '\t' && c != '\n' && c != '\r'))
			return false;
	}
	return true;
}

/* Tabs and newlines are harmless on a terminal. A CR or a bidi override can hide text. */
bool csv_hides_text(const char *s, size_t len)
{
	return field_inspect(s, len, "\t\n") == FIELD_HIDDEN;
}

/* Would a spreadsheet evaluate this cell? A signed number does not count. */
bool csv_is_formula(const char *s, size_t len)
{
	size_t i;

	for (; len && isspace((unsigned char)*s); len--)
		s++;
	if (len < 2)
		return false;
	if (*s != '+' && *s != '-')
		return *s == '=' || *s == '@';
	for (i = 1; i < len; i++)
		if (!isdigit((unsigned char)s[i]) && s[i] != '.')
			return true;
	return false;
}

/* Beyond what the RFC asks, quote all that could pass for another separator or a comment. */
static bool needs_quotes(const char *s, size_t len)
{
	size_t i;

	for (i = 0; i < len; i++)
		if (s[i] == ',' || s[i] == ';' || s[i] == '|' || s[i] == '"')
			return true;
	return field_classify(s, len) != FIELD_PLAIN || (len && *s == '#') ||
	       (len >= 4 && !memcmp(s, "sep=", 4));
}

static void print_cell(FILE *out, const char *s, size_t len, bool quote)
{
	size_t i;

	if (!quote && !needs_quotes(s, len)) {
		fwrite_unlocked(s, 1, len, out);
		return;
	}

	putc_unlocked('"', out);
	for (i = 0; i < len; i++) {
		if (s[i] == '"')
			putc_unlocked('"', out);
		putc_unlocked(s[i], out);
	}
	putc_unlocked('"', out);
}

/* Print a key, and the value that follows it in memory. Both must pass csv_can_hold(). */
void csv_print_pair(FILE *out, const char *key, size_t key_len, size_t value_len)
{
	print_cell(out, key, key_len, !key_len);
	putc_unlocked(',', out);
	print_cell(out, key + key_len, value_len, false);
	fputs("\r\n", out);
}
