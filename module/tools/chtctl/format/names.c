// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Finds the column that --key or --value means, by its number or by its name in the header. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "parser.h"

/* How much of a header a message lists. */
#define SHOWN_NAMES	12

/* Is @choice all digits? If so, set *@column, which counts from 0 and is huge for "0". */
bool column_number(const char *choice, size_t *column)
{
	if (!*choice || choice[strspn(choice, "0123456789")])
		return false;
	*column = strtoul(choice, NULL, 10) - 1;
	return true;
}

/* Each is tried only if no column matches by the one before. */
enum match {
	MATCH_EXACT,
	MATCH_LOOSE,		/* without letter case and padding */
	MATCH_UNCOMMENTED,	/* and without a # in front */
	NR_MATCHES
};

static bool has_name(const struct row *row, struct cell cell, const char *name, enum match match)
{
	const char *s = cell_text(row, cell);
	size_t len = cell.len;

	if (match == MATCH_EXACT)
		return len == strlen(name) && !memcmp(s, name, len);

	while (len && is_blank_char(s[len - 1]))
		len--;
	for (; len && (is_blank_char(*s) || (*s == '#' && match == MATCH_UNCOMMENTED)); len--)
		s++;
	return len == strlen(name) && !strncasecmp(s, name, len);
}

/* Return how many columns have @name, up to two, and put them in @found. */
static int find_name(const struct row *row, const char *name, size_t found[2])
{
	enum match match;
	int nr = 0;
	size_t i;

	for (match = 0; match < NR_MATCHES && !nr; match++)
		for (i = 0; i < row->nr && nr < 2; i++)
			if (has_name(row, row->cells[i], name, match))
				found[nr++] = i;
	return nr;
}

static bool is_name(const char *choice)
{
	size_t column;

	return choice && !column_number(choice, &column);
}

bool names_wanted(const struct format *format)
{
	return is_name(format->key) || is_name(format->value);
}

/* Do the options name columns, and does @row have them all? */
bool names_present(const struct format *format, const struct row *row)
{
	size_t found[2];

	return names_wanted(format) &&
	       (!is_name(format->key) || find_name(row, format->key, found)) &&
	       (!is_name(format->value) || find_name(row, format->value, found));
}

static bool no_such_name(struct parser *p, const char *option, const char *choice)
{
	const struct row *row = &p->row;
	char *names = NULL;
	size_t i, len;
	FILE *out;

	out = open_memstream(&names, &len);
	if (!out)
		return parser_fail(p, row->line_nr, "%s", strerror(ENOMEM));
	field_print_short(out, choice, strlen(choice));
	fputs(": the header has no such column, only", out);
	for (i = 0; i < row->width && i < SHOWN_NAMES; i++) {
		fprintf(out, "%s (%zu) ", i ? "," : "", i + 1);
		field_print_short(out, cell_text(row, row->cells[i]), row->cells[i].len);
	}
	if (i < row->width)
		fprintf(out, " and %zu more", row->width - i);
	if (row->width == 1)
		fputs("; remove a title, or add --csv or --separator to split the line", out);
	fclose(out);

	parser_fail(p, row->line_nr, "%s %s", option, names ?: strerror(ENOMEM));
	free(names);
	return false;
}

/* The current row is the header. A number wins over a name, if the header has that column. */
bool names_find(struct parser *p, const char *option, const char *choice, size_t *column)
{
	const struct row *row = &p->row;
	size_t found[2];
	int nr = find_name(row, choice, found);

	if (column_number(choice, column) && *column < row->nr) {
		if (nr && found[0] != *column)
			parser_warn(p, row->line_nr,
				    "%s %zu is taken as a column's number; for the column with that name, use %s %zu",
				    option, *column + 1, option, found[0] + 1);
		return true;
	}

	if (!nr)
		return no_such_name(p, option, choice);
	if (nr > 1)
		return parser_fail(p, row->line_nr,
				   "two columns have the name that %s gives; use %s %zu or %s %zu",
				   option, option, found[0] + 1, option, found[1] + 1);
	*column = found[0];
	return true;
}
