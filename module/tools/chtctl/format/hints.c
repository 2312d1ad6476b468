// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Warns of input that is taken literally, but that its author may have meant otherwise. */
#include <string.h>

#include "parser.h"

/* A dump quotes all these kinds, so one that is not quoted may be an accident. */
void hints_note_field(struct parser *p, const char *what, enum field_kind kind)
{
	static const char *const doubts[NR_FIELD_KINDS] = {
		[FIELD_HIDDEN] = "has a control or invisible character",
		[FIELD_PADDED] = "starts or ends with a space",
		[FIELD_CSV] = "starts with a double quote",
		[FIELD_QUOTED] = "starts with $'",
	};
	const char *remedy = "remove it";

	if (!doubts[kind] || p->hints.warned[kind])
		return;
	p->hints.warned[kind] = true;

	if (kind == FIELD_CSV && !p->format.whitespace)
		remedy = "add --csv if the quotes are those of CSV";
	else if (kind == FIELD_QUOTED)
		remedy = "if the file is not CSV, give it on standard input and without --csv";
	parser_warn(p, p->row.line_nr,
		    "the %s %s, which is kept, here and on any later line; %s, or confirm it with %s",
		    what, doubts[kind], remedy, p->format.csv ? "double quotes" : "$'...'");
}

/* Would --comments skip this row, or a part of it? */
static bool has_comment(const struct parser *p)
{
	const struct row *row = &p->row;
	struct cell rest = row_cell(row, 1);
	size_t i;

	if (!p->format.whitespace)
		return row_is_comment(row);
	for (i = 0; i < row->nr; i++)
		if (*cell_text(row, row->cells[i]) == '#')
			return true;
	/* Several columns may have been joined into the value. */
	return !field_is_quoted(cell_text(row, rest), rest.len) &&
	       memmem(cell_text(row, rest), rest.len, " #", 2);
}

static void note_bare_row(struct parser *p)
{
	struct cell cell = p->row.cells[0];
	const char *s = cell_text(&p->row, cell), *usual;
	struct hints *h = &p->hints;

	h->nr_bare++;
	if (!p->pairs->nr)
		h->title = p->row.line_nr;
	if (cell.quoted || (field_is_quoted(s, cell.len) && s[cell.len - 1] == '\''))
		return;

	/* The likeliest come first. A column of CSV often holds spaces. */
	for (usual = p->format.csv ? "\t,;|" : "\t,;|= "; *usual; usual++) {
		if (!memchr(s, *usual, cell.len))
			continue;
		if (!h->nr_separated++) {
			h->first_separated = p->row.line_nr;
			h->separator = *usual;
		}
		return;
	}
}

/* Text that was copied from a web page often has no-break spaces between its columns. */
static void note_odd_spaces(struct parser *p)
{
	const struct row *row = &p->row;
	size_t i;

	for (i = 0; i < row->nr && !p->hints.warned_space; i++) {
		const char *s = cell_text(row, row->cells[i]);
		size_t len = row->cells[i].len;

		if (field_is_quoted(s, len) || !field_has_odd_space(s, len))
			continue;
		p->hints.warned_space = true;
		parser_warn(p, row->line_nr,
			    "a no-break or other special space, which does not separate columns, here and on any later line; replace it with a space, or confirm it with $'...'");
	}
}

/* Call this before the row's cells are unquoted, and before its pair is added. */
void hints_note_row(struct parser *p, struct cell value)
{
	struct hints *h = &p->hints;

	if (p->format.whitespace)
		note_odd_spaces(p);
	if (!p->format.comments && has_comment(p)) {
		h->first_comment = h->first_comment ?: p->row.line_nr;
		h->nr_top_comments += h->nr_top_comments == p->pairs->nr;
		h->nr_comments++;
		h->bare_comment |= p->row.nr == 1;
		return;
	}
	if (p->row.nr == 1)
		note_bare_row(p);
	if (!value.len && !value.quoted) {
		h->nr_leading += h->nr_leading == p->pairs->nr;
		h->nr_valueless++;
	}
}

static bool is_minority(const struct parser *p, size_t nr)
{
	return nr < p->pairs->nr - nr;
}

/*
 * A dump does not quote a key that starts with #. So in a file that could be a dump, only a
 * few such lines at the very top are taken for comments.
 */
static void judge_comments(struct parser *p)
{
	const struct hints *h = &p->hints;
	bool like_dump = is_tabbed(&p->format) && !h->nr_bare && !h->bare_comment;

	if (!h->nr_comments ||
	    (like_dump && (h->nr_top_comments < h->nr_comments || !is_minority(p, h->nr_comments))))
		return;
	parser_warn(p, h->first_comment,
		    "text that starts with # is taken as data, here and on any later line; add --comments to skip it, or confirm it with %s",
		    p->format.csv ? "double quotes" : "$'...'");
}

static const char *option_for(const struct format *format, char separator)
{
	bool detects = is_tabbed(format);

	switch (separator) {
	case ',':
		return detects ? "--csv" : "--separator ,";
	case ';':
		return detects ? "--csv" : "--separator ';'";
	case '|':
		return "--separator '|'";
	case '=':
		return "--separator =";
	case '\t':
		return "--separator tab";
	default:
		return "--separator whitespace";
	}
}

/* A list of keys is fine. Another separator, or a title above the pairs, is likely a mistake. */
void hints_finish(struct parser *p)
{
	const char *separator = is_tabbed(&p->format) ? "tab" : "separator";
	const char *empty = p->format.csv ? "\"\"" : "$''";
	const struct hints *h = &p->hints;

	judge_comments(p);
	if (h->nr_separated > (p->format.csv ? 0 : h->nr_bare / 2))
		parser_warn(p, h->first_separated,
			    "no %s, so the whole line is a key, here and on any later line; add %s if the line has columns, or end it with a %s to confirm that it has no value",
			    separator, option_for(&p->format, h->separator), separator);
	else if (h->title && is_minority(p, h->nr_bare))
		parser_warn(p, h->title,
			    "no %s, unlike most lines, so the whole line is a key; remove it if it is a title, or give it the value %s",
			    separator, empty);
	/* A spreadsheet pads its title and heading rows with separators. */
	else if (h->nr_leading && h->nr_leading == h->nr_valueless && is_minority(p, h->nr_leading))
		parser_warn(p, pairs_next(p->pairs, NULL)->line_nr,
			    "no value, unlike the lines below; remove it if it is a title, or give it the value %s",
			    empty);
}
