// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Splits a text into rows of cells. The cells of plain text are literal, or quoted as $'...'.
 *
 * CSV is as RFC 4180 defines it. Two things that the RFC forbids are taken too, since each can
 * mean only one thing: spaces around a quoted cell, which are dropped, and a quote in the middle
 * of an unquoted cell, which is kept.
 */
#include "internal.h"

/* Two messages spell these out. */
_Static_assert(CHTABLE_VALUE_MAX == 16777216 && LINE_LEN_MAX >> 20 == 64, "a limit has changed");

/* If the row cannot take another cell, that is an error of @r. */
void row_add(struct row *row, struct reader *r, struct cell cell)
{
	if (row->nr == COLUMNS_MAX) {
		if (*cell.text)
			reader_fail(r, row->line_nr, "more than 16384 columns");
		return;
	}
	if (row->nr == row->size) {
		struct cell *cells = reallocarray(row->cells, 2 * row->size + 8, sizeof(cell));

		if (!cells) {
			reader_fail(r, row->line_nr, strerror(ENOMEM));
			return;
		}
		row->cells = cells;
		row->size = 2 * row->size + 8;
	}
	row->cells[row->nr++] = cell;
	if (*cell.text)
		row->width = row->nr;
}

/* A cell beyond the end of the row is empty. */
struct cell row_cell(const struct row *row, size_t column)
{
	return column < row->nr ? row->cells[column] : (struct cell){ .text = "" };
}

bool row_is_blank(const struct row *row)
{
	size_t i;

	for (i = 0; i < row->nr; i++)
		if (row->cells[i].quoted || !is_blank(row->cells[i].text))
			return false;
	return true;
}

/* Would --comments skip it? */
bool row_is_comment(const struct row *row)
{
	return row->nr && !row->cells[0].quoted && is_comment(row->cells[0].text);
}

void row_free(struct row *row)
{
	free(row->text.data);
	free(row->cells);
}

/* If $'...' starts at @s, return its closing quote or the line's end. Otherwise return @s. */
static char *skip_dollar_quoted(char *s)
{
	if (is_dollar_quoted(s))
		for (s += 2; *s && *s != '\''; s++)
			if (*s == '\\' && s[1])
				s++;
	return s;
}

static void split_at_separator(struct row *row, struct reader *r, const char *separator)
{
	char *s, *stop;

	for (s = row->text.data; ; s = stop + strlen(separator)) {
		/* Inside $'...' a tab is written as an escape, so a real one always separates. */
		stop = strstr(*separator == '\t' ? s : skip_dollar_quoted(s), separator);
		if (stop)
			*stop = '\0';
		row_add(row, r, (struct cell){ .text = s });
		if (!stop)
			return;
	}
}

static void split_at_whitespace(struct row *row, struct reader *r, bool comments)
{
	char *s, *stop;

	for (s = row->text.data; ; s = stop) {
		s += strspn(s, BLANKS);
		if (!*s || (*s == '#' && comments))
			return;
		stop = skip_dollar_quoted(s);
		stop += strcspn(stop, BLANKS);
		if (*stop)
			*stop++ = '\0';
		row_add(row, r, (struct cell){ .text = s });
	}
}

static void csv_store(struct row *row, struct reader *r, int c)
{
	if (++row->nr_read > LINE_LEN_MAX)
		reader_fail(r, row->line_nr, "the row has more than 64 MiB");
	reader_store(r, &row->text, c);
}

/* Read from after an opening quote to the closing one. */
static void csv_read_quoted(struct row *row, struct reader *r)
{
	size_t len, line_nr = r->line_nr;
	int c;

	for (len = 0; (c = reader_quoted_char(r)) != '"' || reader_peek(r) == '"'; len++) {
		if (c == EOF)
			reader_fail(r, line_nr,
				    "a double quote is never closed; close it, and write a quote inside the cell as \"\"");
		if (len == CHTABLE_VALUE_MAX)
			reader_fail(r, line_nr,
				    "a quoted cell has more than the limit of 16777216 bytes; is its closing quote missing?");
		if (r->error)
			return;
		if (c == '"')
			reader_quoted_char(r);
		csv_store(row, r, c);
	}
}

/* Do the bytes of @text from @start on end with @s? */
static bool ends_with(const struct buffer *text, size_t start, const char *s, size_t len)
{
	return text->len - start >= len && text->data[text->len - 1] == s[len - 1] &&
	       !memcmp(text->data + text->len - len, s, len);
}

/* Append a cell to the row's text. Return '\n' or EOF if the row ends with it. */
static int csv_read_cell(struct row *row, struct reader *r, const struct format *format)
{
	struct buffer *text = &row->text;
	size_t start = text->len, quote_line = 0, separator_len = strlen(format->separator);
	size_t tail = start;	/* where the bytes outside quotes begin */
	bool only_spaces = true;
	int c;

	while ((c = reader_char(r)) != '\n' && c != EOF) {
		if (c == '#' && only_spaces && !row->nr && format->comments)
			return reader_line(r, text) ? '\n' : EOF;
		if (c == '"' && only_spaces) {
			only_spaces = false;
			quote_line = r->line_nr;
			text->len = start;
			csv_read_quoted(row, r);
			tail = text->len;
			continue;
		}

		only_spaces &= c == ' ';
		csv_store(row, r, c);
		if (ends_with(text, tail, format->separator, separator_len)) {
			text->len -= separator_len;
			break;
		}
		/* Files that were joined with cat have byte-order marks on later rows too. */
		if (text->len == UTF8_MARK_LEN && !quote_line &&
		    ends_with(text, start, UTF8_MARK, UTF8_MARK_LEN)) {
			text->len = 0;
			only_spaces = true;
		}
	}

	for (; quote_line && text->len > tail; text->len--)
		if (text->data[text->len - 1] != ' ')
			reader_fail(r, quote_line,
				    "text follows the closing quote of a cell that starts here; write a quote inside the cell as \"\", or name another separator with --separator");
	reader_store(r, text, '\0');
	if (!r->error)
		row_add(row, r, (struct cell){ .text = text->data + start, .quoted = quote_line });
	return c;
}

static bool csv_read_row(struct row *row, struct reader *r, const struct format *format)
{
	size_t i, pos = 0;
	int end;

	do {
		end = csv_read_cell(row, r, format);
	} while (end != '\n' && end != EOF);

	/* The text may have moved as it grew. The cells follow each other in it. */
	for (i = 0; i < row->nr; i++) {
		row->cells[i].text = row->text.data + pos;
		pos += strlen(row->cells[i].text) + 1;
	}
	return !r->error && (end != EOF || row->nr_read || row_cell(row, 0).quoted);
}

/* Return false after the last row, or after an error of @r. */
bool row_read(struct row *row, struct reader *r, const struct format *format)
{
	*row = (struct row){
		.text = { .data = row->text.data, .size = row->text.size },
		.cells = row->cells,
		.size = row->size,
		.line_nr = r->line_nr,
	};
	if (format->csv)
		return csv_read_row(row, r, format);

	if (!reader_line(r, &row->text))
		return false;
	if (format->whitespace)
		split_at_whitespace(row, r, format->comments);
	else if (!format->comments || !is_comment(row->text.data))
		split_at_separator(row, r, format->separator);
	return !r->error;
}
