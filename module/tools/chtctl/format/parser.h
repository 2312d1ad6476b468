/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What the parts of the parser share. Input passes through them in this order:
 *
 *	text.c, encoding.c	convert it to UTF-8
 *	reader.c		finds the ends of lines
 *	detect.c		looks ahead, to settle the format and the separator
 *	plain.c or csv.c	split it into rows of cells
 *	header.c		settles which row is the header
 *	columns.c		picks the key and the value from each row
 *	hints.c			warns of what is valid but may be a mistake
 *	parse.c			runs all of these, and stores the pairs
 */
#ifndef CHTCTL_PARSER_H
#define CHTCTL_PARSER_H

#include "../compiler.h"
#include "reader.h"
#include "row.h"

/* In a plain file, a double quote that would leave a cell of CSV open at a line's end. */
struct open_quote {
	size_t line_nr;
	bool odd_line;		/* some line since then does not look like a pair */
};

struct header {
	/* The header once it is found, and until then the comment that fits best. */
	struct row row;
	unsigned int fit;	/* of that comment; 0 if there is none */
	size_t widest;		/* the most cells that a comment has */
	bool commented;		/* some comment stands above the first row */
	bool found;
	bool short_by_one;	/* the first column had no name */
};

struct columns {
	size_t key, value;	/* from 0 */
	size_t first_line;	/* of the header, or of the first row */
	size_t first_nr, first_width;
	char *key_name, *value_name;	/* in the header */

	/* What the rows so far were like. */
	size_t nr_tabbed;	/* cells in the first row that has a tab */
	bool uneven;		/* another such row has a different number */
	size_t gap_line;	/* the first row with an empty cell that shifts the value */
	bool gapless;		/* some row has a value and no such cell */
	size_t short_line;	/* the first row that ends before the value's column */
	bool reached;		/* some row does not */
	bool has_values;
	bool warned_wide, warned_header, warned_empty;
};

/* A bare row is one without a separator. */
struct hints {
	bool warned[NR_FIELD_KINDS];
	bool warned_space;
	size_t nr_bare;
	size_t nr_separated;	/* bare rows that have another usual separator */
	size_t first_separated;
	char separator;		/* the one on that line */
	size_t title;		/* the first pair's line, if it is bare */
	size_t nr_valueless;	/* rows with nothing for a value, not even quotes */
	size_t nr_leading;	/* those of them above the first row with a value */
	size_t nr_comments;	/* rows that --comments would skip or shorten */
	size_t nr_top_comments;	/* those of them above all other rows */
	size_t first_comment;
	bool bare_comment;
};

struct parser {
	const struct parse_options *options;
	/* That of @options, with what the file itself tells filled in. */
	struct format format;
	struct pairs *pairs;
	struct text text;
	struct reader reader;
	struct row row;
	bool failed;
	size_t sample_end;	/* how far detect.c looks for the separator */
	char declared[2];	/* the separator that a first line of "sep=" gives */
	struct open_quote quote;
	struct header header;
	struct columns columns;
	struct hints hints;
};

/* Is it the format of a dump, in which tabs may also align the columns? */
static inline bool is_tabbed(const struct format *format)
{
	return !format->csv && !format->whitespace && *format->separator == '\t';
}

static inline bool format_chooses(const struct format *format)
{
	return format->key || format->value;
}

/* report.c. Only the first error is reported, and parser_fail() returns false. */
__printf(3, 4)
void parser_warn(struct parser *p, size_t line_nr, const char *fmt, ...);
__printf(3, 4)
bool parser_fail(struct parser *p, size_t line_nr, const char *fmt, ...);

/* Those below that return bool give false after an error. */
bool detect_format(struct parser *p);

/* These fill @p->row, and also give false at the end. A comment has text, but no cells. */
bool plain_read_row(struct parser *p);
bool csv_read_row(struct parser *p);

static inline bool parser_read_row(struct parser *p)
{
	return p->format.csv ? csv_read_row(p) : plain_read_row(p);
}

void header_note_comment(struct parser *p);
bool header_take(struct parser *p);
bool header_align(struct parser *p);

bool columns_start(struct parser *p);
bool columns_pick(struct parser *p, struct cell *key, struct cell *value);
bool columns_finish(struct parser *p);
void columns_free(struct columns *columns);

/* names.c */
bool column_number(const char *choice, size_t *column);
bool names_wanted(const struct format *format);
bool names_present(const struct format *format, const struct row *row);
bool names_find(struct parser *p, const char *option, const char *choice, size_t *column);

void hints_note_row(struct parser *p, struct cell value);
void hints_note_field(struct parser *p, const char *what, enum field_kind kind);
void hints_finish(struct parser *p);

#endif
