// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Reads the rows of CSV, as RFC 4180 defines it. Two things that the RFC forbids are taken
 * too, since each can mean only one thing: spaces around a quoted cell, which are dropped,
 * and a quote in the middle of an unquoted cell, which is kept.
 */
#include <errno.h>
#include <string.h>

#include "parser.h"
#include "utf8.h"

/* The row that is being read. */
struct scan {
	struct parser *p;
	struct buffer *text;
	size_t separator_len;
	size_t nr_read;
	struct cell cell;
	size_t quote_line;	/* where the cell's quote opened */
	/* Where the unquoted bytes start: at the cell's start, or after its closing quote. */
	size_t tail;
	bool only_spaces;	/* in those bytes */
};

static bool add_byte(struct scan *scan, int c)
{
	struct parser *p = scan->p;

	if (++scan->nr_read > LINE_LEN_MAX)
		return parser_fail(p, p->row.line_nr, "the row has more than %zu MiB",
				   LINE_LEN_MAX >> 20);
	return buffer_add(scan->text, c) || parser_fail(p, p->row.line_nr, "%s", strerror(ENOMEM));
}

static void start_cell(struct scan *scan)
{
	scan->cell = (struct cell){ .start = scan->text->len };
	scan->tail = scan->text->len;
	scan->only_spaces = true;
}

/* Read from after an opening quote to the closing one. */
static bool read_quoted(struct scan *scan)
{
	struct parser *p = scan->p;
	int c;

	scan->quote_line = p->reader.line_nr;
	scan->text->len = scan->cell.start;
	while ((c = reader_quoted_char(&p->reader)) != '"' || text_peek(&p->text) == '"') {
		if (c == EOF)
			return !p->reader.error &&
			       parser_fail(p, scan->quote_line,
					   "a double quote is never closed; close it, and write a quote inside the cell as \"\"");
		if (scan->text->len - scan->cell.start == CHTABLE_VALUE_MAX)
			return parser_fail(p, scan->quote_line,
					   "a quoted cell has more than the limit of %u bytes; is its closing quote missing?",
					   CHTABLE_VALUE_MAX);
		if (c == '"')
			reader_quoted_char(&p->reader);
		if (!add_byte(scan, c))
			return false;
	}
	scan->cell.quoted = true;
	scan->tail = scan->text->len;
	return true;
}

static bool end_cell(struct scan *scan)
{
	struct parser *p = scan->p;
	struct buffer *text = scan->text;
	const char *error;

	if (scan->cell.quoted) {
		while (text->len > scan->tail && text->data[text->len - 1] == ' ')
			text->len--;
		if (text->len > scan->tail)
			return parser_fail(p, scan->quote_line,
					   "text follows the closing quote of a cell that starts here; write a quote inside the cell as \"\", or name another separator with --separator");
	}

	scan->cell.len = text->len - scan->cell.start;
	error = row_add(&p->row, scan->cell);
	start_cell(scan);
	return !error || parser_fail(p, p->row.line_nr, "%s", error);
}

static bool add_unquoted(struct scan *scan, int c)
{
	const char *separator = scan->p->format.separator;
	size_t len = scan->separator_len;
	struct buffer *text = scan->text;

	if (!add_byte(scan, c))
		return false;
	scan->only_spaces &= c == ' ';

	if ((char)c == separator[len - 1] && text->len - scan->tail >= len &&
	    !memcmp(text->data + text->len - len, separator, len)) {
		text->len -= len;
		return end_cell(scan);
	}

	/* Files that were joined with cat have byte-order marks on later rows too. */
	if (text->len == UTF8_MARK_LEN && !scan->p->row.nr && !scan->cell.quoted &&
	    utf8_has_mark(text->data, text->len)) {
		text->len = 0;
		start_cell(scan);
	}
	return true;
}

bool csv_read_row(struct parser *p)
{
	struct scan scan = {
		.p = p,
		.text = &p->row.text,
		.separator_len = strlen(p->format.separator),
	};
	bool ok = true;
	int c;

	row_start(&p->row, p->reader.line_nr);
	start_cell(&scan);
	while (ok && (c = reader_char(&p->reader)) != '\n' && c != EOF) {
		bool at_start = scan.only_spaces && !scan.cell.quoted;

		if (c == '#' && at_start && !p->row.nr && p->format.comments)
			return reader_line(&p->reader, scan.text);
		ok = c == '"' && at_start ? read_quoted(&scan) : add_unquoted(&scan, c);
	}

	if (!ok || p->reader.error || (c == EOF && !scan.nr_read && !scan.cell.quoted))
		return false;
	return end_cell(&scan);
}
