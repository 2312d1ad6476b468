// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Finds the ends of the lines in a text, and counts the lines. */
#include <errno.h>
#include <string.h>

#include "reader.h"
#include "utf8.h"

/* Go to the start of @text, which must be new or have kept all that was read. */
void reader_start(struct reader *r, struct text *text)
{
	*r = (struct reader){ .text = text, .line_nr = 1 };
	text->pos = 0;
}

static int fail(struct reader *r, const char *why)
{
	if (!r->error)
		r->error = why;
	return EOF;
}

static inline int read_byte(struct reader *r)
{
	int c = text_peek(r->text);

	if (c == EOF)
		return fail(r, r->text->error);
	if (!c)
		return fail(r,
			    "a NUL byte; if this is UTF-16 without a byte-order mark, add --encoding UTF-16LE or UTF-16BE; a NUL that is data needs a tab-separated file, and quoting: $'a\\x00b'");
	r->text->pos++;
	return c;
}

/* A file keeps to one kind of line end, or else a CR in it could be data. */
static int end_line(struct reader *r, int line_end)
{
	if (r->line_end && r->line_end != line_end)
		return fail(r,
			    "lone CRs are mixed with newlines; quote a CR that is data: as $'a\\rb', or in double quotes with --csv");
	r->line_end = line_end;
	r->line_nr++;
	return '\n';
}

static inline int read_char(struct reader *r)
{
	int c;

	if (r->nr_crs) {
		r->nr_crs--;
		return end_line(r, '\r');
	}

	c = read_byte(r);
	if (c != '\r')
		return c == '\n' ? end_line(r, c) : c;

	/* CRLF that was converted twice is CR CR LF. */
	while ((c = text_peek(r->text)) == '\r') {
		r->text->pos++;
		if (++r->nr_crs == LINE_LEN_MAX)
			return fail(r, "too many CRs in a row");
	}
	if (c != '\n' && c != EOF)
		return end_line(r, '\r');
	r->nr_crs = 0;
	return read_byte(r) == EOF ? EOF : end_line(r, '\n');
}

/* Return the next byte, with '\n' for every kind of line end. */
int reader_char(struct reader *r)
{
	return read_char(r);
}

/* Return the next byte as it is, for a quoted cell in which line ends are data. */
int reader_quoted_char(struct reader *r)
{
	int c = read_byte(r);

	if (c == '\n' || (c == '\r' && r->line_end == '\r' && text_peek(r->text) != '\n'))
		r->line_nr++;
	return c;
}

/* Read a line without its end. Return false at the end of the text, or after an error. */
bool reader_line(struct reader *r, struct buffer *line)
{
	int c = EOF;

	line->len = 0;
	while (!r->error && (c = read_char(r)) != EOF && c != '\n') {
		if (line->len == LINE_LEN_MAX)
			fail(r, "the line is longer than the longest key and value together");
		else if (!buffer_add(line, c))
			fail(r, strerror(ENOMEM));

		/* Files that were joined with cat have marks on later lines too. */
		if (line->len == UTF8_MARK_LEN && utf8_has_mark(line->data, line->len))
			line->len = 0;
	}
	return !r->error && (c != EOF || line->len);
}
