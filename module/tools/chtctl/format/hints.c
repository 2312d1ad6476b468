// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Speaks up about input that can be taken literally, but that may have been meant otherwise. */
#include "internal.h"

/* Count a row in which something occurs @count times. Return true if it is the first such row. */
bool tally_add(struct tally *tally, size_t line_nr, size_t count)
{
	if (!count)
		return false;
	if (!tally->rows)
		*tally = (struct tally){ .first_line = line_nr, .first_count = count };
	tally->uneven |= count != tally->first_count;
	return ++tally->rows == 1;
}

/*
 * A spreadsheet puts a cell of several lines in double quotes. Reading those lines as plain text
 * would store pieces of the cell as keys, so refuse them unless each looks like a pair.
 */
void hints_check_quotes(struct parser *p)
{
	const struct row *row = &p->row;
	struct hints *h = &p->hints;
	size_t i;

	for (i = 0; i < row->nr; i++) {
		const char *s = row->cells[i].text;

		if (!h->quote_line) {
			if (*s++ != '"')
				continue;
			h->quote_line = row->line_nr;
			h->bare_in_quote = false;
		}
		/* Find the quote that would close the cell. */
		while ((s = strchr(s, '"')) && s[1] == '"')
			s += 2;
		if (!s)
			continue;
		if (!s[1] && h->quote_line != row->line_nr && (h->bare_in_quote || !i))
			parser_fail(p, h->quote_line,
				    "a cell in double quotes runs on to line %zu; add --csv to read it as one cell, or write a quote that is data inside $'...'",
				    row->line_nr);
		h->quote_line = 0;
	}
	h->bare_in_quote |= row->nr == 1;
}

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

	if (!doubts[kind] || p->hints.nr_fields[kind]++)
		return;
	if (kind == FIELD_CSV && !p->format.whitespace)
		remedy = "add --csv if the quotes are those of CSV";
	else if (kind == FIELD_QUOTED)
		remedy = "if the file is not CSV, give it on standard input and without --csv";
	parser_warn(p, p->row.line_nr,
		    "the %s %s, which is kept, here and on any later line; %s, or confirm it with %s",
		    what, doubts[kind], remedy, p->format.csv ? "double quotes" : "$'...'");
}

/* For a row that whitespace separates. Return true if --comments would skip a part of it. */
static bool note_words(struct parser *p)
{
	const struct row *row = &p->row;
	const char *rest = row_cell(row, 1).text;
	/* Several columns may have been joined into the value. */
	bool comment = !is_dollar_quoted(rest) && strstr(rest, " #");
	size_t i;

	for (i = 0; i < row->nr; i++) {
		const char *s = row->cells[i].text;

		comment |= *s == '#';
		/* Text from a web page often has no-break spaces between its columns. */
		if (!is_dollar_quoted(s) && field_has_odd_space(s) && !p->hints.nr_odd_spaces++)
			parser_warn(p, row->line_nr,
				    "a no-break or other special space, which does not separate columns, here and on any later line; replace it with a space, or confirm it with $'...'");
	}
	return comment;
}

static void note_bare_row(struct parser *p, struct cell cell)
{
	const char *option = detect_option(&p->format, cell.text);
	bool quoted = cell.quoted ||
		      (is_dollar_quoted(cell.text) && cell.text[strlen(cell.text) - 1] == '\'');

	tally_add(&p->hints.bare, p->row.line_nr, 1);
	if (tally_add(&p->hints.separated, p->row.line_nr, option && !quoted))
		p->hints.option = option;
}

/* Call this before the row's cells are unquoted, and before its pair is added. */
void hints_note_row(struct parser *p, struct cell value)
{
	const struct row *row = &p->row;
	bool comment = p->format.whitespace ? note_words(p) : row_is_comment(row);
	struct hints *h = &p->hints;

	if (comment && !p->format.comments) {
		h->late_comment |= h->comments.rows < p->pairs->nr;
		h->bare_comment |= row->nr == 1;
		tally_add(&h->comments, row->line_nr, 1);
		return;
	}
	if (row->nr == 1)
		note_bare_row(p, row->cells[0]);
	if (!*value.text && !value.quoted) {
		h->late_valueless |= h->valueless.rows < p->pairs->nr;
		tally_add(&h->valueless, row->line_nr, 1);
	}
}

/* Do these rows start with the first pair, and are they outnumbered by the others? */
static bool is_heading(const struct parser *p, const struct tally *tally)
{
	return tally->first_line == pairs_next(p->pairs, NULL)->line_nr &&
	       tally->rows < p->pairs->nr - tally->rows;
}

/* Call this after the last row, if there was a pair. */
void hints_finish(struct parser *p)
{
	const char *separator = is_tabbed(&p->format) ? "tab" : "separator";
	const char *empty = p->format.csv ? "\"\"" : "$''";
	const struct hints *h = &p->hints;
	bool like_dump = is_tabbed(&p->format) && !h->bare.rows && !h->bare_comment;

	/*
	 * A dump does not quote a key that starts with #. So in a file that could be a dump,
	 * only a few such lines at the very top are taken for comments.
	 */
	if (h->comments.rows && (!like_dump || (is_heading(p, &h->comments) && !h->late_comment)))
		parser_warn(p, h->comments.first_line,
			    "text that starts with # is taken as data, here and on any later line; add --comments to skip it, or confirm it with %s",
			    p->format.csv ? "double quotes" : "$'...'");

	/* A list of keys is fine. Another separator, or a title, is likely a mistake. */
	if (h->separated.rows > (p->format.csv ? 0 : h->bare.rows / 2))
		parser_warn(p, h->separated.first_line,
			    "no %s, so the whole line is a key, here and on any later line; add %s if the line has columns, or end it with a %s to confirm that it has no value",
			    separator, h->option, separator);
	else if (is_heading(p, &h->bare))
		parser_warn(p, h->bare.first_line,
			    "no %s, unlike most lines, so the whole line is a key; remove it if it is a title, or give it the value %s",
			    separator, empty);
	/* A spreadsheet pads its title and heading rows with separators. */
	else if (is_heading(p, &h->valueless) && !h->late_valueless)
		parser_warn(p, h->valueless.first_line,
			    "no value, unlike the lines below; remove it if it is a title, or give it the value %s",
			    empty);
}
