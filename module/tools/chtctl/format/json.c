// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Writes names and figures, as JSON or as plain text. */
#include <string.h>

#include "format.h"

#define DIGITS	"0123456789"

static void print_json_string(const char *s)
{
	putchar('"');
	for (; *s; s++) {
		if (*s == '"' || *s == '\\')
			printf("\\%c", *s);
		else if (*s >= ' ' && *s <= '~')
			putchar(*s);
		else
			printf("\\u%04x", (unsigned char)*s);
	}
	putchar('"');
}

/* Print @s as a JSON string, or else as a field that is safe on a terminal. */
void print_text(const char *s, bool json)
{
	if (json)
		print_json_string(s);
	else
		field_print(stdout, s, strlen(s));
}

/* Digits, perhaps with decimals, as JSON allows them. */
static bool is_number(const char *s)
{
	size_t whole = strspn(s, DIGITS);
	size_t decimals = s[whole] == '.' ? strspn(s + whole + 1, DIGITS) : 0;

	return whole && (whole == 1 || *s != '0') && !s[whole + !!decimals + decimals];
}

/* Likewise, but a number stays a number. */
void print_value(const char *s, bool json)
{
	print_text(s, json && !is_number(s));
}
