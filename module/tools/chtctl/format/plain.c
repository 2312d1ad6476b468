// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Splits the lines of a file that is not CSV. Its cells are literal, or quoted as $'...'. */
#include <string.h>

#include "parser.h"

/* Return the quote that would close a cell of CSV which is open at @s, or NULL. */
static const char *find_closing_quote(const char *s, const char *end)
{
	for (; (s = memchr(s, '"', end - s)); s += 2)
		if (s + 1 == end || s[1] != '"')
			return s;
	return NULL;
}

/*
 * A spreadsheet puts a cell of several lines in double quotes. Reading those lines one by one
 * would store pieces of the cell as keys, so refuse them unless each looks like a pair.
 */
static bool check_quotes(struct parser *p)
{
	const struct row *row = &p->row;
	struct open_quote *quote = &p->quote;
	const char *s, *close;
	size_t i;

	for (i = 0; i < row->nr; i++) {
		struct cell cell = row->cells[i];
		const char *end = cell_text(row, cell) + cell.len;

		s = cell_text(row, cell);
		if (!quote->line_nr) {
			if (!cell.len || *s++ != '"')
				continue;
			*quote = (struct open_quote){ .line_nr = row->line_nr };
		}
		close = find_closing_quote(s, end);
		if (!close)
			continue;
		if (close + 1 == end && quote->line_nr != row->line_nr && (quote->odd_line || !i))
			return parser_fail(p, quote->line_nr,
					   "a cell in double quotes runs on to line %zu; add --csv to read it as one cell, or write a quote that is data inside $'...'",
					   row->line_nr);
		quote->line_nr = 0;
	}
	quote->odd_line |= row->nr == 1;
	return true;
}

/* If $'...' starts at @s, return its closing quote. Otherwise return @s. */
static const char *skip_quoted(const char *s, const char *end)
{
	const char *at;

	if (!field_is_quoted(s, end - s))
		return s;
	for (at = s + 2; at < end; at++) {
		if (*at == '\'')
			return at;
		at += *at == '\\' && at + 1 < end;
	}
	return end;
}

static bool add_cell(struct parser *p, const char *start, const char *end)
{
	struct cell cell = { .start = start - p->row.text.data, .len = end - start };
	const char *error = row_add(&p->row, cell);

	return !error || parser_fail(p, p->row.line_nr, "%s", error);
}

static bool split_at_separator(struct parser *p, const char *s, const char *end)
{
	const char *separator = p->format.separator, *stop;
	size_t len = strlen(separator);

	for (;; s = stop + len) {
		/* Inside $'...' a tab is written as an escape, so a real one always separates. */
		stop = *separator == '\t' ? s : skip_quoted(s, end);
		stop = memmem(stop, end - stop, separator, len);
		if (!add_cell(p, s, stop ?: end))
			return false;
		if (!stop)
			return true;
	}
}

static bool split_at_whitespace(struct parser *p, const char *s, const char *end)
{
	const char *stop;

	for (;; s = stop) {
		while (s < end && is_blank_char(*s))
			s++;
		if (s == end || (*s == '#' && p->format.comments))
			return true;
		for (stop = skip_quoted(s, end); stop < end && !is_blank_char(*stop);)
			stop++;
		if (!add_cell(p, s, stop))
			return false;
	}
}

bool plain_read_row(struct parser *p)
{
	struct buffer *line = &p->row.text;

	row_start(&p->row, p->reader.line_nr);
	if (!reader_line(&p->reader, line))
		return false;
	if (p->format.comments && is_comment(line->data, line->len))
		return true;
	if (p->format.whitespace)
		return split_at_whitespace(p, line->data, line->data + line->len);
	return split_at_separator(p, line->data, line->data + line->len) && check_quotes(p);
}
