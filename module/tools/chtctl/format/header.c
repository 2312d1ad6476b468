// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Finds the header, and the columns that --key and --value choose. The header is usually the
 * first row, but some programs write it as a comment, and some give the first column no name.
 */
#include "internal.h"

/* How much of a header a message lists. */
#define SHOWN_NAMES	12

/* Each way to match a name is tried only if no column matches by the one before. */
enum match {
	MATCH_EXACT,
	MATCH_LOOSE,		/* without letter case and padding */
	MATCH_UNCOMMENTED,	/* and without a # in front */
	NR_MATCHES
};

/* How well a comment could serve as the header. */
enum fit {
	FIT_NONE,
	FIT_ONE_NAME,
	FIT_NAMES,
	FIT_CHOSEN,		/* it has the names that --key and --value give */
};

/* The comments above the first row. The one that fits best waits in the parser's @header. */
struct comments {
	bool seen;
	enum fit fit;
	size_t widest;		/* the most cells that any of them has */
};

static void swap_rows(struct row *a, struct row *b)
{
	struct row old = *a;

	*a = *b;
	*b = old;
}

static bool is_name(const char *choice)
{
	return choice && (!*choice || choice[strspn(choice, DIGITS)]);
}

static bool has_name(const char *s, const char *name, enum match match)
{
	size_t len = strlen(name);

	if (match == MATCH_EXACT)
		return !strcmp(s, name);
	s += strspn(s, match == MATCH_UNCOMMENTED ? BLANKS "#" : BLANKS);
	return !strncasecmp(s, name, len) && is_blank(s + len) && !(len && isblank(name[len - 1]));
}

/* Return how many columns have @name, up to two, and put them in @found. */
static int find_name(const struct row *row, const char *name, size_t found[2])
{
	enum match match;
	int nr = 0;
	size_t i;

	for (match = 0; match < NR_MATCHES && !nr; match++)
		for (i = 0; i < row->nr && nr < 2; i++)
			if (has_name(row->cells[i].text, name, match))
				found[nr++] = i;
	return nr;
}

static bool wants_names(const struct format *format)
{
	return is_name(format->key) || is_name(format->value);
}

/* Do the options name columns, and does @row have them all? */
static bool has_names(const struct row *row, const struct format *format)
{
	size_t found[2];

	return wants_names(format) &&
	       (!is_name(format->key) || find_name(row, format->key, found)) &&
	       (!is_name(format->value) || find_name(row, format->value, found));
}

static void no_such_name(struct parser *p, const char *option, const char *choice)
{
	const struct row *row = &p->row;
	char names[MESSAGE_SIZE] = "", *end = names;
	size_t i;

	for (i = 0; i < row->width && i < SHOWN_NAMES; i++)
		end += sprintf(end, "%s (%zu) %s", i ? "," : "", i + 1,
			       field_short(row->cells[i].text, strlen(row->cells[i].text)));
	if (i < row->width)
		sprintf(end, " and %zu more", row->width - i);
	if (row->width == 1)
		sprintf(end, "; remove a title, or add --csv or --separator to split the line");
	parser_fail(p, row->line_nr, "%s %s: the header has no such column, only%s", option,
		    field_short(choice, strlen(choice)), names);
}

/* Return the column from 0 that @choice gives by number. It is huge for "0" and for a name. */
static size_t column_number(const char *choice)
{
	return (is_name(choice) ? 0 : strtoul(choice, NULL, 10)) - 1;
}

/* Without a header, a choice is a number. */
static size_t column_by_number(struct parser *p, const char *option, const char *choice)
{
	if (is_name(choice))
		p->format.header = true;
	if (!p->format.header && column_number(choice) >= COLUMNS_MAX)
		parser_fail(p, 0, "%s takes a name, or a number from 1 to %d", option, COLUMNS_MAX);
	return column_number(choice);
}

/* The current row is the header. A number wins over a name, if the header has that column. */
static size_t column_in_header(struct parser *p, const char *option, const char *choice)
{
	size_t found[2] = {}, column = column_number(choice);
	int nr = find_name(&p->row, choice, found);

	if (column < p->row.nr) {
		if (nr && found[0] != column)
			parser_warn(p, p->row.line_nr,
				    "%s %zu is taken as a column's number; for the column with that name, use %s %zu",
				    option, column + 1, option, found[0] + 1);
		return column;
	}
	if (!nr)
		no_such_name(p, option, choice);
	if (nr > 1)
		parser_fail(p, p->row.line_nr,
			    "two columns have the name that %s gives; use %s %zu or %s %zu",
			    option, option, found[0] + 1, option, found[1] + 1);
	return found[0];
}

/* A column that no option chooses is the first one left. */
static void choose_columns(struct parser *p,
			   size_t (*find)(struct parser *p, const char *option, const char *choice))
{
	struct columns *c = &p->columns;

	c->key = p->format.key ? find(p, "--key", p->format.key) : 0;
	c->value = p->format.value ? find(p, "--value", p->format.value) : !c->key;
	if (!p->format.key && !c->value)
		c->key = 1;
}

/* Call this before any input is read. A name among the options implies a header. */
void header_take_numbers(struct parser *p)
{
	choose_columns(p, column_by_number);
}

/* A number, a date or an address. A year does not count, since it often names a column. */
static bool is_figure(const char *s)
{
	const char *at;

	if (strspn(s, DIGITS) == 4 && !s[4] && (!memcmp(s, "19", 2) || !memcmp(s, "20", 2)))
		return false;
	for (at = s; *at; at++)
		if (*at & 0x80 || isalpha(*at))
			return false;
	return strpbrk(s, DIGITS);
}

static bool has_figure(const struct row *row)
{
	size_t i;

	for (i = 0; i < row->width; i++)
		if (is_figure(row->cells[i].text))
			return true;
	return false;
}

/* Does a cell have several words, and either stand alone or follow a space, as in a sentence? */
static bool is_prose(const struct row *row)
{
	size_t i;

	for (i = 0; i < row->width; i++) {
		const char *s = row->cells[i].text;
		const char *space = *s ? strchr(s + 1, ' ') : NULL;

		if (space && space[1] && (row->width == 1 || *s == ' '))
			return true;
	}
	return false;
}

/* A space after the separator suggests that it was a comma in the text. */
static bool has_padded_cell(const struct row *row)
{
	size_t i;

	for (i = 1; i < row->width; i++)
		if (!row->cells[i].quoted && *row->cells[i].text == ' ')
			return true;
	return false;
}

static enum fit judge_comment(const struct row *row, const struct format *format)
{
	if (has_names(row, format))
		return FIT_CHOSEN;
	if (!row->width || has_figure(row) || is_prose(row))
		return FIT_NONE;
	return row->width > 1 ? FIT_NAMES : FIT_ONE_NAME;
}

/* The current row is a comment. Read its text as a row, and keep the last that fits best. */
static void note_comment(struct parser *p, struct comments *comments)
{
	char *text = p->row.text.data + strspn(p->row.text.data, BLANKS "#");
	struct reader r = { .text = { text, .len = strlen(text) }, .line_nr = p->row.line_nr };
	struct row row = {};
	enum fit fit;

	comments->seen = true;
	if (row_read(&row, &r, &p->format)) {
		if (row.width > comments->widest)
			comments->widest = row.width;
		fit = judge_comment(&row, &p->format);
		if (fit && fit >= comments->fit) {
			comments->fit = fit;
			swap_rows(&p->header, &row);
		}
	}
	row_free(&row);
}

/* Is the comment that was kept the header, so that the current row is the first record? */
static bool comment_is_header(struct parser *p, const struct comments *comments)
{
	const struct row *row = &p->row, *comment = &p->header;
	bool fits = comments->fit && comment->width >= row->width && comment->width <= row->nr;

	if (wants_names(&p->format))
		return comments->fit == FIT_CHOSEN && !has_names(row, &p->format);

	if (fits && has_figure(row)) {
		parser_warn(p, comment->line_nr,
			    "this comment is taken as the header, since line %zu looks like a record; if that line is the header, remove the comment, or give --key a column's name",
			    row->line_nr);
		return true;
	}
	if (comments->seen && (comments->widest >= row->width || has_figure(row)))
		parser_warn(p, row->line_nr,
			    "this line is taken as the header, and is not stored; if the header is a comment above it, leave out --header; to confirm this line, give --key a column's name");
	return false;
}

/*
 * R writes no name above its column of row names. So if the first record, which is the
 * current row, has one more cell than the header, put an empty name in front.
 */
static void align_header(struct parser *p)
{
	const struct format *format = &p->format;
	const struct row *row = &p->row;
	struct row *header = &p->header;

	if (header->width != header->nr || row->width != header->nr + 1)
		return;

	/* Here a further word is usually a part of the last column. */
	if (format->whitespace) {
		if (wants_names(format))
			parser_warn(p, header->line_nr,
				    "line %zu has one word more than the header, whose names count from the left; if the first column has no name, give it one",
				    row->line_nr);
		return;
	}

	/* Leave a third column, a title and a stray separator to their own errors. */
	if (header->nr > 1 ? !chooses_columns(format) || has_padded_cell(row) :
			     is_prose(header) && !has_figure(row))
		return;

	row_add(header, &p->reader, header->cells[header->nr - 1]);
	memmove(header->cells + 1, header->cells, (header->nr - 1) * sizeof(*header->cells));
	header->cells[0] = (struct cell){ .text = "" };
	p->short_header = true;
	parser_warn(p, header->line_nr,
		    "the header is one name short, so its names are taken to start at the second column; if this line is a title, remove it; to confirm it, give the first column a name");
}

/* Read the header, and make the first record the current row. Return false if there is none. */
bool header_read(struct parser *p)
{
	struct comments comments = {};
	bool more;

	while ((more = parser_next_row(p, true)) && !p->row.nr)
		note_comment(p, &comments);
	if (!more)
		return false;
	if (!comment_is_header(p, &comments)) {
		swap_rows(&p->header, &p->row);
		more = parser_next_row(p, false);
	}
	if (more)
		align_header(p);

	/* The header is checked like any row, and errors speak of the current one. */
	swap_rows(&p->header, &p->row);
	choose_columns(p, column_in_header);
	columns_check(p);
	swap_rows(&p->header, &p->row);
	return more && !p->failed;
}
