// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The cells of one row, whichever format they came from. */
#include <errno.h>
#include <string.h>

#include "row.h"

bool is_blank(const char *s, size_t len)
{
	while (len && is_blank_char(s[len - 1]))
		len--;
	return !len;
}

bool is_comment(const char *s, size_t len)
{
	while (len && *s == ' ') {
		s++;
		len--;
	}
	return len && *s == '#';
}

void row_start(struct row *row, size_t line_nr)
{
	row->text.len = 0;
	row->nr = 0;
	row->width = 0;
	row->line_nr = line_nr;
}

/* Return NULL, or why the row cannot take another cell. */
const char *row_add(struct row *row, struct cell cell)
{
	if (row->nr == COLUMNS_MAX)
		return cell.len ? "more than 16384 columns" : NULL;

	if (row->nr == row->size) {
		size_t size = 2 * row->size + 8;
		struct cell *cells = realloc(row->cells, size * sizeof(*cells));

		if (!cells)
			return strerror(ENOMEM);
		row->cells = cells;
		row->size = size;
	}
	row->cells[row->nr++] = cell;
	if (cell.len)
		row->width = row->nr;
	return NULL;
}

bool row_is_blank(const struct row *row)
{
	size_t i;

	for (i = 0; i < row->nr; i++) {
		struct cell cell = row->cells[i];

		if (cell.quoted || !is_blank(cell_text(row, cell), cell.len))
			return false;
	}
	return true;
}

/* Would --comments skip it? */
bool row_is_comment(const struct row *row)
{
	struct cell first = row_cell(row, 0);

	return !first.quoted && is_comment(cell_text(row, first), first.len);
}

/* Remove the empty cells that stand between the first cell and the last one with text. */
void row_squeeze(struct row *row)
{
	size_t i, nr = 1;

	if (row->width <= 2)
		return;
	for (i = 1; i < row->width; i++)
		if (row->cells[i].len)
			row->cells[nr++] = row->cells[i];
	row->nr = nr;
	row->width = nr;
}

/* Make one cell of all but the first, with a space where a separator was. */
void row_join_rest(struct row *row)
{
	struct cell *rest;
	size_t i;

	if (row->nr <= 2)
		return;
	rest = &row->cells[1];
	for (i = 2; i < row->nr; i++) {
		char *end = cell_text(row, *rest) + rest->len;

		*end = ' ';
		memmove(end + 1, cell_text(row, row->cells[i]), row->cells[i].len);
		rest->len += 1 + row->cells[i].len;
	}
	row->nr = 2;
	row->width = 2;
}

void row_swap(struct row *a, struct row *b)
{
	struct row old = *a;

	*a = *b;
	*b = old;
}

void row_free(struct row *row)
{
	free(row->text.data);
	free(row->cells);
}
