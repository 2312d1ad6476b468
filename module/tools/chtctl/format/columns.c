// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Checks that the rows agree in shape, and picks the key and the value from each. */
#include "internal.h"

/* Remove the empty cells that stand between the first cell and the last one with text. */
static void squeeze(struct row *row)
{
	size_t i, nr = 1;

	for (i = 1; i < row->width; i++)
		if (*row->cells[i].text)
			row->cells[nr++] = row->cells[i];
	row->nr = nr;
	row->width = nr;
}

/* Make one cell of all but the first, with a space where a separator was. */
static void join_rest(struct row *row)
{
	char *end = strchr(row->cells[1].text, '\0');
	size_t i, len;

	for (i = 2; i < row->nr; i++, end += len) {
		len = strlen(row->cells[i].text);
		*end++ = ' ';
		memmove(end, row->cells[i].text, len + 1);
	}
	row->nr = 2;
	row->width = 2;
}

/*
 * Two tabs in a row either align a column or enclose an empty cell. A table has the same
 * number of tabs on each line, and aligned text usually does not.
 */
static void check_tabs(struct parser *p)
{
	struct columns *c = &p->columns;
	struct row *row = &p->row;
	bool gap = false;
	size_t i;

	for (i = 1; (i <= c->key || i <= c->value) && i < row->width; i++)
		gap |= !*row->cells[i].text;
	tally_add(&c->tabs, row->line_nr, row->nr - 1);
	tally_add(&c->gaps, row->line_nr, gap);
	c->gapless |= !gap && row->width > 1;

	if (!chooses_columns(&p->format) && row->width > 2)
		squeeze(row);
	if (chooses_columns(&p->format) && c->gaps.rows && c->tabs.uneven)
		parser_fail(p, c->gaps.first_line,
			    "two tabs in a row, and the lines differ in their number of tabs; if the tabs align the columns, pass the file through tr -s '\\t'; if they enclose an empty cell, add --csv");
}

static void too_many_columns(struct parser *p)
{
	const char *quotes = p->format.csv ? "double quotes" : "$'...'";
	const char *aligned = "; for words that tabs and spaces align, add --separator whitespace";

	parser_fail(p, p->row.line_nr,
		    "more than two columns; if a separator is part of the text, put the cell in %s; to keep two columns and leave the others out, choose them with --key and --value%s",
		    is_tabbed(&p->format) ? "quotes, as $'a\\tb'" : quotes,
		    p->columns.gaps.rows ? aligned : "");
}

/* Compare the current row with the first, which is the header if there is one. */
static void check_width(struct parser *p)
{
	const struct tally *cells = &p->columns.cells;
	const struct row *row = &p->row;
	bool wider = row->width > cells->first_count && chooses_columns(&p->format);

	if (p->short_header && row->nr < cells->first_count) {
		parser_fail(p, row->line_nr,
			    "this line has fewer columns than the first record, which has one more than the header; give the first column a name, or quote a cell that holds a separator");
	} else if (p->format.header && cells->rows > 1 && p->header.width == 1 && row->width > 1) {
		parser_fail(p, cells->first_line,
			    "the header names one column, but line %zu has %zu; if this is a title, remove it, or start it with # and add --comments; if the first column has no name, give it one",
			    row->line_nr, row->width);
	} else if (wider && p->format.header) {
		parser_fail(p, row->line_nr,
			    "%zu columns, but the header has %zu; if a separator is part of the text, quote the cell",
			    row->width, cells->first_count);
	} else if (wider && !p->columns.nr_wide++) {
		parser_warn(p, row->line_nr,
			    "%zu columns, but line %zu has %zu; if a separator is part of the text, quote the cell",
			    row->width, cells->first_line, cells->first_count);
	}
}

/* Check the current row against those before it. This may merge some of its cells. */
void columns_check(struct parser *p)
{
	const struct format *format = &p->format;
	struct row *row = &p->row;

	if (is_tabbed(format))
		check_tabs(p);
	if (format->whitespace && !format->value && !p->columns.key && row->nr > 2)
		join_rest(row);
	tally_add(&p->columns.cells, row->line_nr, row->nr);

	if (row->width > 2 && !format->value && !(format->key && format->keys_only))
		too_many_columns(p);
	else if (!format->whitespace)
		check_width(p);
}

static void empty_key(struct parser *p)
{
	const struct row *row = &p->row;

	if (p->columns.key >= row->nr)
		parser_fail(p, row->line_nr, "the key is in column %zu, but this line has only %zu",
			    p->columns.key + 1, row->nr);
	else if (is_tabbed(&p->format) && !p->columns.key)
		parser_fail(p, row->line_nr,
			    "the line starts with a tab; remove it, write an empty key as $'', or choose other columns with --key and --value");
	else
		parser_fail(p, row->line_nr,
			    "the key's column is empty; write an empty key as %s, or choose other columns with --key and --value",
			    p->format.csv ? "\"\"" : "$''");
}

static bool repeats_header(const struct parser *p, size_t column)
{
	return !strcmp(row_cell(&p->row, column).text, row_cell(&p->header, column).text);
}

void columns_pick(struct parser *p, struct cell *key, struct cell *value)
{
	struct columns *c = &p->columns;
	const struct row *row = &p->row;

	columns_check(p);
	*key = row_cell(row, c->key);
	*value = row_cell(row, c->value);
	if (!*key->text && !key->quoted)
		empty_key(p);
	c->has_values |= *value->text || value->quoted;
	tally_add(&c->cut, row->line_nr, c->value >= row->nr);

	if (p->format.header && repeats_header(p, c->key) && repeats_header(p, c->value) &&
	    !c->nr_repeats++)
		parser_warn(p, row->line_nr,
			    "this row repeats the header, and is taken as a pair; load joined files one at a time");
}

/* Call this after the last row, if there was a pair. */
void columns_finish(struct parser *p)
{
	const struct columns *c = &p->columns;

	if (!chooses_columns(&p->format) && c->gaps.rows && c->gapless && !c->tabs.uneven)
		parser_warn(p, c->gaps.first_line,
			    "the value is taken from a later column than on other lines; if the empty column is the value, add --value 2");
	if (!p->format.value)
		return;

	if (c->cut.rows == p->pairs->nr && !p->format.header)
		parser_fail(p, c->cut.first_line,
			    "--value %zu: no line has that many columns; choose another, or name the separator with --separator",
			    c->value + 1);
	else if (!c->has_values)
		parser_warn(p, c->cells.first_line,
			    "column %zu is empty on every line; check the column that --value gives",
			    c->value + 1);
	else if (c->cut.rows && !p->format.header)
		parser_warn(p, c->cut.first_line,
			    "no column %zu, so the value is empty, here and on any later line",
			    c->value + 1);
}
