/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_ROW_H
#define CHTCTL_ROW_H

#include "buffer.h"

/* As in the common spreadsheets. */
#define COLUMNS_MAX	16384

struct cell {
	size_t start;		/* in the row's text */
	size_t len;
	bool quoted;		/* it stood in CSV's double quotes */
};

/* A line of a file, split into cells. A row of CSV can span several lines. */
struct row {
	struct buffer text;
	struct cell *cells;
	size_t nr;
	size_t size;		/* room in @cells */
	size_t width;		/* @nr, less the empty cells at the end */
	size_t line_nr;		/* where it starts */
};

/* A cell beyond the end of the row is empty. */
static inline struct cell row_cell(const struct row *row, size_t column)
{
	return column < row->nr ? row->cells[column] : (struct cell){};
}

static inline char *cell_text(const struct row *row, struct cell cell)
{
	return row->text.data + cell.start;
}

static inline bool is_blank_char(int c)
{
	return c == ' ' || c == '\t';
}

bool is_blank(const char *s, size_t len);
bool is_comment(const char *s, size_t len);
void row_start(struct row *row, size_t line_nr);
const char *row_add(struct row *row, struct cell cell);
bool row_is_blank(const struct row *row);
bool row_is_comment(const struct row *row);
void row_squeeze(struct row *row);
void row_join_rest(struct row *row);
void row_swap(struct row *a, struct row *b);
void row_free(struct row *row);

#endif
