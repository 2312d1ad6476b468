// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Settles which row is the header. That is usually the first row, but some programs write
 * the header as a comment, and some give no name to the first column.
 */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "parser.h"

/* How well a comment could serve as the header. */
enum fit {
	FIT_NONE,
	FIT_ONE_NAME,
	FIT_NAMES,
	FIT_CHOSEN,		/* it has the names that --key and --value give */
};

/* A number, a date or an address. A year does not count, since it often names a column. */
static bool is_figure(const char *s, size_t len)
{
	size_t i, digits = 0;

	for (i = 0; i < len; i++) {
		if (isalpha((unsigned char)s[i]) || s[i] & 0x80)
			return false;
		digits += !!isdigit((unsigned char)s[i]);
	}
	return digits && !(len == 4 && digits == 4 && (!memcmp(s, "19", 2) || !memcmp(s, "20", 2)));
}

static bool has_figure(const struct row *row)
{
	size_t i;

	for (i = 0; i < row->width; i++)
		if (is_figure(cell_text(row, row->cells[i]), row->cells[i].len))
			return true;
	return false;
}

/* Does a cell have several words, and either stand alone or follow a space, as in a sentence? */
static bool is_prose(const struct row *row)
{
	size_t i;

	for (i = 0; i < row->width; i++) {
		const char *s = cell_text(row, row->cells[i]);
		size_t len = row->cells[i].len;

		if (len > 2 && (row->width == 1 || *s == ' ') && memchr(s + 1, ' ', len - 2))
			return true;
	}
	return false;
}

static enum fit judge_comment(const struct parser *p, const struct row *row)
{
	if (names_present(&p->format, row))
		return FIT_CHOSEN;
	if (!row->width || has_figure(row) || is_prose(row))
		return FIT_NONE;
	return row->width > 1 ? FIT_NAMES : FIT_ONE_NAME;
}

/* The current row is a comment above the first row. Keep the last of those that fit best. */
void header_note_comment(struct parser *p)
{
	static const struct parse_options silent;
	struct parser inner = { .options = &silent, .format = p->format };
	struct header *h = &p->header;
	struct buffer text = p->row.text;
	enum fit fit;

	for (; text.len && (is_blank_char(*text.data) || *text.data == '#'); text.len--)
		text.data++;
	h->commented = true;

	text_borrow(&inner.text, text);
	reader_start(&inner.reader, &inner.text);
	if (buffer_reserve(&inner.row.text, 1) && parser_read_row(&inner)) {
		inner.row.line_nr = p->row.line_nr;
		if (inner.row.width > h->widest)
			h->widest = inner.row.width;
		fit = judge_comment(p, &inner.row);
		if (fit && fit >= h->fit) {
			h->fit = fit;
			row_swap(&h->row, &inner.row);
		}
	}
	row_free(&inner.row);
}

/* Is the comment that was kept the header, so that the current row is the first record? */
static bool comment_is_header(struct parser *p)
{
	const struct header *h = &p->header;
	const struct row *row = &p->row;
	bool fits = h->fit && h->row.width >= row->width && h->row.width <= row->nr;

	if (names_wanted(&p->format))
		return h->fit == FIT_CHOSEN && !names_present(&p->format, row);

	if (fits && has_figure(row)) {
		parser_warn(p, h->row.line_nr,
			    "this comment is taken as the header, since line %zu looks like a record; if that line is the header, remove the comment, or give --key a column's name",
			    row->line_nr);
		return true;
	}
	if (h->commented && (h->widest >= row->width || has_figure(row)))
		parser_warn(p, row->line_nr,
			    "this line is taken as the header, and is not stored; if the header is a comment above it, leave out --header; to confirm this line, give --key a column's name");
	return false;
}

/* Call this for the first row. Return true if it is the header, which is then put aside. */
bool header_take(struct parser *p)
{
	struct header *h = &p->header;

	h->found = true;
	if (comment_is_header(p))
		return false;
	row_swap(&h->row, &p->row);
	if (!buffer_reserve(&p->row.text, 1))
		parser_fail(p, h->row.line_nr, "%s", strerror(ENOMEM));
	return true;
}

/* A space after the separator suggests that it was a comma in the text. */
static bool has_padded_cell(const struct row *row)
{
	size_t i;

	for (i = 1; i < row->width; i++)
		if (row->cells[i].len && !row->cells[i].quoted &&
		    *cell_text(row, row->cells[i]) == ' ')
			return true;
	return false;
}

/*
 * R writes no name above its column of row names. So if the first record, which is the
 * current row, has one more cell than the header, put an empty name in front.
 */
bool header_align(struct parser *p)
{
	struct row *header = &p->header.row;
	const struct format *format = &p->format;
	const struct row *row = &p->row;
	const char *error;

	if (header->width != header->nr || row->width != header->nr + 1)
		return true;

	/* Here a further word is usually a part of the last column. */
	if (format->whitespace) {
		if (names_wanted(format))
			parser_warn(p, header->line_nr,
				    "line %zu has one word more than the header, whose names count from the left; if the first column has no name, give it one",
				    row->line_nr);
		return true;
	}

	/* Leave a third column, a title and a stray separator to their own errors. */
	if (header->nr > 1 ? !format_chooses(format) || has_padded_cell(row) :
			     is_prose(header) && !has_figure(row))
		return true;

	error = row_add(header, (struct cell){});
	if (error)
		return parser_fail(p, header->line_nr, "%s", error);
	memmove(header->cells + 1, header->cells, (header->nr - 1) * sizeof(*header->cells));
	header->cells[0] = (struct cell){};
	header->width = header->nr;
	p->header.short_by_one = true;
	parser_warn(p, header->line_nr,
		    "the header is one name short, so its names are taken to start at the second column; if this line is a title, remove it; to confirm it, give the first column a name");
	return true;
}
