// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Picks the key and the value from each row, and checks that the rows agree in shape. */
#include <errno.h>
#include <string.h>

#include "parser.h"

/* A column that no option chooses is the first one left. */
static void fill_in_columns(struct parser *p)
{
	struct columns *c = &p->columns;

	if (!p->format.key)
		c->key = p->format.value && !c->value;
	if (!p->format.value)
		c->value = !c->key;
}

static bool take_number(struct parser *p, const char *option, const char *choice, size_t *column)
{
	if (choice && !column_number(choice, column))
		p->format.header = true;
	else if (choice && *column >= COLUMNS_MAX && !p->format.header)
		return parser_fail(p, 0, "%s takes a name, or a number from 1 to %d", option,
				   COLUMNS_MAX);
	return true;
}

bool columns_start(struct parser *p)
{
	if (!take_number(p, "--key", p->format.key, &p->columns.key) ||
	    !take_number(p, "--value", p->format.value, &p->columns.value))
		return false;
	fill_in_columns(p);
	return true;
}

static char *copy_cell(const struct row *row, size_t column)
{
	struct cell cell = row_cell(row, column);

	return strndup(cell_text(row, cell), cell.len);
}

static bool read_header(struct parser *p)
{
	const struct format *format = &p->format;
	struct columns *c = &p->columns;

	if ((format->key && !names_find(p, "--key", format->key, &c->key)) ||
	    (format->value && !names_find(p, "--value", format->value, &c->value)))
		return false;
	fill_in_columns(p);

	c->reached = true;
	c->key_name = copy_cell(&p->row, c->key);
	c->value_name = copy_cell(&p->row, c->value);
	return (c->key_name && c->value_name) ||
	       parser_fail(p, p->row.line_nr, "%s", strerror(ENOMEM));
}

/*
 * Two tabs in a row either align a column or enclose an empty cell. A table has the same
 * number of tabs on each line, and aligned text usually does not.
 */
static bool check_tabs(struct parser *p)
{
	struct columns *c = &p->columns;
	struct row *row = &p->row;
	size_t i, last = c->key > c->value ? c->key : c->value;
	bool gap = false;

	if (row->nr < 2)
		return true;
	c->nr_tabbed = c->nr_tabbed ?: row->nr;
	c->uneven |= row->nr != c->nr_tabbed;
	for (i = 1; i <= last && i < row->width; i++)
		gap |= !row->cells[i].len;
	if (gap && !c->gap_line)
		c->gap_line = row->line_nr;
	c->gapless |= !gap && row->width > 1;

	if (!format_chooses(&p->format))
		row_squeeze(row);
	else if (c->gap_line && c->uneven)
		return parser_fail(p, c->gap_line,
				   "two tabs in a row, and the lines differ in their number of tabs; if the tabs align the columns, pass the file through tr -s '\\t'; if they enclose an empty cell, add --csv");
	return true;
}

static bool too_many_columns(struct parser *p)
{
	const char *quotes = p->format.csv ? "double quotes" : "$'...'";
	const char *aligned = "";

	if (is_tabbed(&p->format))
		quotes = "quotes, as $'a\\tb'";
	if (p->columns.gap_line)
		aligned = "; for words that tabs and spaces align, add --separator whitespace";
	return parser_fail(p, p->row.line_nr,
			   "more than two columns; if a separator is part of the text, put the cell in %s; to keep two columns and leave the others out, choose them with --key and --value%s",
			   quotes, aligned);
}

static bool check_width(struct parser *p)
{
	const struct format *format = &p->format;
	struct columns *c = &p->columns;
	struct row *row = &p->row;

	if (format->whitespace && !format->value && !c->key)
		row_join_rest(row);
	if (row->width > 2 && !format->value && !(format->key && format->keys_only))
		return too_many_columns(p);
	if (format->whitespace)
		return true;

	if (p->header.short_by_one && row->nr < c->first_nr)
		return parser_fail(p, row->line_nr,
				   "this line has fewer columns than the first record, which has one more than the header; give the first column a name, or quote a cell that holds a separator");
	if (format->header && c->first_width == 1 && row->width > 1)
		return parser_fail(p, c->first_line,
				   "the header names one column, but line %zu has %zu; if this is a title, remove it, or start it with # and add --comments; if the first column has no name, give it one",
				   row->line_nr, row->width);
	if (row->width <= c->first_nr || !format_chooses(format))
		return true;
	if (format->header)
		return parser_fail(p, row->line_nr,
				   "%zu columns, but the header has %zu; if a separator is part of the text, quote the cell",
				   row->width, c->first_nr);
	if (!c->warned_wide)
		parser_warn(p, row->line_nr,
			    "%zu columns, but line %zu has %zu; if a separator is part of the text, quote the cell",
			    row->width, c->first_line, c->first_nr);
	c->warned_wide = true;
	return true;
}

static bool empty_key(struct parser *p)
{
	const struct format *format = &p->format;
	size_t line_nr = p->row.line_nr;

	if (p->columns.key >= p->row.nr)
		return parser_fail(p, line_nr,
				   "the key is in column %zu, but this line has only %zu",
				   p->columns.key + 1, p->row.nr);
	if (is_tabbed(format) && !p->columns.key)
		return parser_fail(p, line_nr,
				   "the line starts with a tab; remove it, write an empty key as $'', or choose other columns with --key and --value");
	return parser_fail(p, line_nr,
			   "the key's column is empty; write an empty key as %s, or choose other columns with --key and --value",
			   format->csv ? "\"\"" : "$''");
}

static bool cell_is(const struct row *row, struct cell cell, const char *text)
{
	return cell.len == strlen(text) && !memcmp(cell_text(row, cell), text, cell.len);
}

static void note_pair(struct parser *p, struct cell key, struct cell value)
{
	struct columns *c = &p->columns;
	const struct row *row = &p->row;

	c->has_values |= value.len || value.quoted;
	if (c->value < row->nr)
		c->reached = true;
	else if (!c->short_line)
		c->short_line = row->line_nr;

	if (p->format.header && !c->warned_header &&
	    cell_is(row, key, c->key_name) && cell_is(row, value, c->value_name)) {
		c->warned_header = true;
		parser_warn(p, row->line_nr,
			    "this row repeats the header, and is taken as a pair; load joined files one at a time");
	}
}

/* A program that quotes every cell writes a blank row as "","". A dump never does. */
static bool skip_quoted_blanks(struct parser *p)
{
	const struct row *row = &p->row;

	if (row->width || !row_cell(row, 1).quoted)
		return false;
	if (!p->columns.warned_empty)
		parser_warn(p, row->line_nr,
			    "a row of empty cells is skipped, here and on any later line; write an empty key with an empty value as \"\" alone");
	p->columns.warned_empty = true;
	return true;
}

/* Check the current row against those before it. */
static bool check_shape(struct parser *p)
{
	struct columns *c = &p->columns;
	const struct row *row = &p->row;

	if (is_tabbed(&p->format) && !check_tabs(p))
		return false;
	if (!c->first_line) {
		c->first_line = row->line_nr;
		c->first_nr = row->nr;
		c->first_width = row->width;
	}
	return check_width(p);
}

/* The header waits for the first record, which tells how its names line up with the columns. */
static bool use_header(struct parser *p)
{
	bool ok;

	row_swap(&p->row, &p->header.row);
	ok = read_header(p) && check_shape(p);
	row_swap(&p->row, &p->header.row);
	return ok;
}

/* Return false if the row holds no pair. That is an error only if @p->failed is set. */
bool columns_pick(struct parser *p, struct cell *key, struct cell *value)
{
	bool seeks_header = p->format.header && !p->header.found;
	struct columns *c = &p->columns;
	const struct row *row = &p->row;

	if (seeks_header && !row->nr && !is_blank(row->text.data, row->text.len))
		header_note_comment(p);
	if (row_is_blank(row) || skip_quoted_blanks(p) || (seeks_header && header_take(p)))
		return false;
	if (p->format.header && !c->first_line && !(header_align(p) && use_header(p)))
		return false;
	if (!check_shape(p))
		return false;

	*key = row_cell(row, c->key);
	*value = row_cell(row, c->value);
	if (!key->len && !key->quoted)
		return empty_key(p);
	note_pair(p, *key, *value);
	return true;
}

bool columns_finish(struct parser *p)
{
	const struct columns *c = &p->columns;

	if (p->header.found && !c->first_line)
		return use_header(p);
	if (!format_chooses(&p->format) && c->gap_line && c->gapless && !c->uneven)
		parser_warn(p, c->gap_line,
			    "the value is taken from a later column than on other lines; if the empty column is the value, add --value 2");
	if (!p->format.value || !p->pairs->nr)
		return true;

	if (!c->reached)
		return parser_fail(p, c->short_line,
				   "--value %zu: no line has that many columns; choose another, or name the separator with --separator",
				   c->value + 1);
	if (!c->has_values)
		parser_warn(p, c->first_line,
			    "column %zu is empty on every line; check the column that --value gives",
			    c->value + 1);
	else if (c->short_line && !p->format.header)
		parser_warn(p, c->short_line,
			    "no column %zu, so the value is empty, here and on any later line",
			    c->value + 1);
	return true;
}

void columns_free(struct columns *columns)
{
	free(columns->key_name);
	free(columns->value_name);
}
