// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Finds the ends of the lines in a text, and counts the lines. */
#include "internal.h"

/* Go to the start of the text. With @r->keep, even a pipe can be read twice. */
void reader_rewind(struct reader *r)
{
	*r = (struct reader){ .decoder = r->decoder, .text = r->text, .keep = true, .line_nr = 1 };
}

/* Record the first error, after which every read gives EOF, as this does. */
int reader_fail(struct reader *r, size_t line_nr, const char *why)
{
	if (!r->error) {
		r->error = why;
		r->line_nr = line_nr;
	}
	return EOF;
}

/* Call this when all of @r->text is read. Return false if no more follows. */
static bool refill(struct reader *r)
{
	if (!r->keep) {
		r->text.len = 0;
		r->pos = 0;
	}
	while (r->pos == r->text.len && r->decoder.in && !r->decoder.error)
		decoder_read(&r->decoder, &r->text);
	return r->pos < r->text.len;
}

inline int reader_peek(struct reader *r)
{
	if (r->error || (r->pos == r->text.len && !refill(r)))
		return EOF;
	return (unsigned char)r->text.data[r->pos];
}

static inline int read_byte(struct reader *r)
{
	int c = reader_peek(r);

	if (c == EOF)
		return reader_fail(r, r->line_nr, r->decoder.error);
	if (!c)
		return reader_fail(r, r->line_nr,
				   "a NUL byte; if this is UTF-16 without a byte-order mark, add --encoding UTF-16LE or UTF-16BE; a NUL that is data needs a tab-separated file, and quoting: $'a\\x00b'");
	r->pos++;
	return c;
}

/* A file keeps to one kind of line end, or else a CR in it could be data. */
static int end_line(struct reader *r, int line_end)
{
	if (r->line_end && r->line_end != line_end)
		return reader_fail(r, r->line_nr,
				   "lone CRs are mixed with newlines; quote a CR that is data: as $'a\\rb', or in double quotes with --csv");
	r->line_end = line_end;
	r->line_nr++;
	return '\n';
}

/* Return the next byte, with '\n' for every kind of line end. */
inline int reader_char(struct reader *r)
{
	int c;

	if (r->nr_crs && !r->error) {
		r->nr_crs--;
		return end_line(r, '\r');
	}

	c = read_byte(r);
	if (c != '\r')
		return c == '\n' ? end_line(r, c) : c;

	/* CRLF that was converted twice is CR CR LF. */
	while ((c = reader_peek(r)) == '\r') {
		r->pos++;
		if (++r->nr_crs == LINE_LEN_MAX)
			return reader_fail(r, r->line_nr, "too many CRs in a row");
	}
	if (c != '\n' && c != EOF)
		return end_line(r, '\r');
	r->nr_crs = 0;
	return read_byte(r) == EOF ? EOF : end_line(r, '\n');
}

/* Return the next byte as it is, for a quoted cell in which line ends are data. */
int reader_quoted_char(struct reader *r)
{
	int c = read_byte(r);

	if (c == '\n' || (c == '\r' && r->line_end == '\r' && reader_peek(r) != '\n'))
		r->line_nr++;
	return c;
}

/* Append a byte to @buf. A lack of memory is an error of @r. */
inline void reader_store(struct reader *r, struct buffer *buf, char c)
{
	if (buf->len < buf->size || buffer_reserve(buf, 1))
		buf->data[buf->len++] = c;
	else
		reader_fail(r, r->line_nr, strerror(ENOMEM));
}

/* Read a line as a string, without its end. Return false after the last, or after an error. */
bool reader_line(struct reader *r, struct buffer *line)
{
	int c;

	line->len = 0;
	while ((c = reader_char(r)) != EOF && c != '\n') {
		if (line->len == LINE_LEN_MAX)
			reader_fail(r, r->line_nr,
				    "the line is longer than the longest key and value together");
		reader_store(r, line, c);
		/* Files that were joined with cat have marks on later lines too. */
		if (line->len == UTF8_MARK_LEN && !memcmp(line->data, UTF8_MARK, UTF8_MARK_LEN))
			line->len = 0;
	}
	reader_store(r, line, '\0');
	return !r->error && (c != EOF || *line->data);
}
