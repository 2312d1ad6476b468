/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What the files of this folder share. Input passes through them in this order:
 *
 *	encoding.c	converts it to UTF-8
 *	reader.c	finds the ends of lines
 *	detect.c	looks ahead, to settle the format and the separator
 *	row.c		splits it into rows of cells
 *	header.c	finds the header, and the columns that the options choose
 *	columns.c	checks that the rows agree in shape
 *	hints.c		speaks up about what is valid but may be a mistake
 *	parse.c		runs all of these, and stores the pairs
 *
 * The reader refuses a NUL, so every line and every cell is a C string. The first error sticks:
 * no row is read and nothing is reported after it, so few callers have to check for one.
 */
#ifndef CHTCTL_INTERNAL_H
#define CHTCTL_INTERNAL_H

#include <ctype.h>
#include <iconv.h>

#include "format.h"

#define BLANKS		" \t"
#define UTF8_MARK	"\xef\xbb\xbf"
#define UTF8_MARK_LEN	3
#define UTF8_MAX	4

/* The longest spelling of @len bytes: $'\xHH\xHH...' */
#define FIELD_SIZE(len)	(4 * (size_t)(len) + 3)
/* The longest line that a dump can have. */
#define LINE_LEN_MAX	(FIELD_SIZE(CHTABLE_KEY_MAX) + 1 + FIELD_SIZE(CHTABLE_VALUE_MAX))
/* As in the common spreadsheets. */
#define COLUMNS_MAX	16384
/* Room for the longest message, which lists the names in a header. */
#define MESSAGE_SIZE	4096

/* A field is a key or a value as text. All kinds but the first print quoted. */
enum field_kind {
	FIELD_PLAIN,
	FIELD_INVALID,		/* not UTF-8 */
	FIELD_HIDDEN,		/* has a control or invisible character */
	FIELD_PADDED,		/* starts or ends with a space */
	FIELD_CSV,		/* starts with a double quote */
	FIELD_QUOTED,		/* starts with $' */
	NR_FIELD_KINDS
};

/* A stream that is converted to UTF-8, a block at a time. */
struct decoder {
	FILE *in;		/* NULL once it has ended */
	const struct encoding *built_in;
	iconv_t iconv;		/* serves if there is no @built_in */
	bool started;
	const char *error;	/* why it ended early */
	char raw[4096];
	size_t raw_len;
};

struct reader {
	struct decoder decoder;
	struct buffer text;
	bool keep;		/* discard none of @text, so that reader_rewind() works */
	size_t pos;		/* of the next byte in @text */
	size_t line_nr;		/* of that byte, from 1; after an error, the line to blame */
	int line_end;		/* '\n' or '\r', once a line has ended */
	size_t nr_crs;		/* lone CRs that are read but not yet returned */
	const char *error;
};

struct cell {
	char *text;
	bool quoted;		/* it stood in CSV's double quotes */
};

/* A line, split into cells. A row of CSV can span lines. A comment has text, but no cells. */
struct row {
	struct buffer text;
	struct cell *cells;
	size_t nr;
	size_t size;		/* room in @cells */
	size_t width;		/* @nr, less the empty cells at the end */
	size_t line_nr;		/* where it starts */
	size_t nr_read;		/* bytes of CSV so far, including those that @text has dropped */
};

/* The rows in which something occurs. Each guess about a whole file rests on these. */
struct tally {
	size_t rows;
	size_t first_line;
	size_t first_count;	/* how often it occurs in the first of them */
	bool uneven;		/* another of them has a different count */
};

struct columns {
	size_t key, value;	/* from 0 */
	struct tally cells;	/* in every row, the header too */
	struct tally tabs;
	struct tally gaps;	/* an empty cell between tabs shifts the value */
	struct tally cut;	/* the row ends before the value's column */
	bool gapless;		/* some row has a value and no gap */
	bool has_values;
	size_t nr_wide;		/* rows with more columns than the first */
	size_t nr_repeats;	/* of the header */
};

struct hints {
	struct tally bare;	/* rows without a separator */
	struct tally separated;	/* those of them that have another usual separator */
	const char *option;	/* that would split the first of these */
	struct tally comments;	/* rows that --comments would skip or shorten */
	struct tally valueless;	/* other rows with nothing for a value, not even quotes */
	bool late_comment, late_valueless;	/* one stands below a row of another kind */
	bool bare_comment;
	size_t quote_line;	/* where a double quote would open a cell, if this were CSV */
	bool bare_in_quote;	/* some line since then does not look like a pair */
	size_t nr_fields[NR_FIELD_KINDS], nr_odd_spaces;
};

struct parser {
	const struct parse_options *options;
	struct format format;	/* that of @options, with what the file itself tells filled in */
	char declared[2];	/* the separator that a first line of "sep=" gives */
	struct pairs *pairs;
	struct reader reader;
	struct row row, header;
	bool short_header;	/* its first column had no name */
	struct columns columns;
	struct hints hints;
	size_t nr_empty;	/* rows of quoted empty cells */
	bool failed;
};

static inline bool is_control(__u32 c)
{
	return c < 0x20 || (c >= 0x7f && c < 0xa0);
}

static inline bool is_blank(const char *s)
{
	return !s[strspn(s, BLANKS)];
}

static inline bool is_comment(const char *s)
{
	return s[strspn(s, " ")] == '#';
}

static inline bool is_dollar_quoted(const char *s)
{
	return s[0] == '$' && s[1] == '\'';
}

/* Is it the format of a dump, in which tabs may also align the columns? */
static inline bool is_tabbed(const struct format *format)
{
	return !format->csv && !format->whitespace && *format->separator == '\t';
}

static inline bool chooses_columns(const struct format *format)
{
	return format->key || format->value;
}

size_t utf8_decode(const char *s, size_t len, __u32 *c);
bool decoder_open(struct decoder *d, FILE *in, const char *name);
void decoder_read(struct decoder *d, struct buffer *out);

enum field_kind field_inspect(const char *s, size_t len, const char *allowed);
enum field_kind field_classify(const char *s, size_t len);
bool field_has_odd_space(const char *s);
const char *field_unquote(char *s, size_t *len);

void reader_rewind(struct reader *r);
int reader_fail(struct reader *r, size_t line_nr, const char *why);
int reader_peek(struct reader *r);
int reader_char(struct reader *r);
int reader_quoted_char(struct reader *r);
void reader_store(struct reader *r, struct buffer *buf, char c);
bool reader_line(struct reader *r, struct buffer *line);

void detect_format(struct parser *p);
const char *detect_option(const struct format *format, const char *line);

bool row_read(struct row *row, struct reader *r, const struct format *format);
void row_add(struct row *row, struct reader *r, struct cell cell);
struct cell row_cell(const struct row *row, size_t column);
bool row_is_blank(const struct row *row);
bool row_is_comment(const struct row *row);
void row_free(struct row *row);

void header_take_numbers(struct parser *p);
bool header_read(struct parser *p);

void columns_check(struct parser *p);
void columns_pick(struct parser *p, struct cell *key, struct cell *value);
void columns_finish(struct parser *p);

bool tally_add(struct tally *tally, size_t line_nr, size_t count);
void hints_check_quotes(struct parser *p);
void hints_note_row(struct parser *p, struct cell value);
void hints_note_field(struct parser *p, const char *what, enum field_kind kind);
void hints_finish(struct parser *p);

__printf(4, 5)
void parser_report(struct parser *p, enum parse_level level, size_t line_nr, const char *fmt, ...);
#define parser_warn(p, ...)	parser_report(p, PARSE_WARNING, __VA_ARGS__)
#define parser_fail(p, ...)	parser_report(p, PARSE_ERROR, __VA_ARGS__)
bool parser_next_row(struct parser *p, bool comments_too);

#endif
