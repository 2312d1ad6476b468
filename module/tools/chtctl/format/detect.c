// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Guesses whether a file is CSV, and which separator it has. */
#include "internal.h"

/* The separator is judged from this much of the file, which is more than any key takes. */
#define SAMPLE_BYTES	(256 * 1024)

/* Those of CSV come first. Its cells often hold the other two. */
#define NR_CSV		4

static const struct {
	const char *separator;
	const char *plural;
	const char *option;
} usual[] = {
	{ ",", "commas", "--separator ," },
	{ ";", "semicolons", "--separator ';'" },
	{ "\t", "tabs", "--separator tab" },
	{ "|", "bars", "--separator '|'" },
	{ "=", NULL, "--separator =" },
	{ " ", NULL, "--separator whitespace" },
};

/* Take the argument of --separator. Return false if it cannot be one. */
bool format_set_separator(struct format *format, const char *word)
{
	__u32 c;

	format->whitespace = !strcmp(word, "whitespace");
	if (format->whitespace)
		word = NULL;
	else if (!strcmp(word, "tab") || !strcmp(word, "\\t"))
		word = "\t";
	else if (strchr("\"\r\n", *word) || utf8_decode(word, strlen(word), &c) != strlen(word))
		return false;
	format->separator = word;
	return true;
}

/* Return the option that is likeliest to split a line which @format leaves whole, or NULL. */
const char *detect_option(const struct format *format, const char *line)
{
	size_t i;

	if (strchr(line, '\t'))
		return "--separator tab";
	if (is_tabbed(format) && strpbrk(line, ",;"))
		return "--csv";
	for (i = 0; i < (format->csv ? NR_CSV : ARRAY_SIZE(usual)); i++)
		if (strstr(line, usual[i].separator))
			return usual[i].option;
	return NULL;
}

/*
 * A file named *.csv is taken for a dump if each line that is not blank has a tab. If each also
 * has a comma or a semicolon before its tab, it could be CSV with tabs in its cells, so warn.
 */
static bool is_dump(struct parser *p)
{
	struct buffer *line = &p->row.text;
	struct reader *r = &p->reader;
	bool like_csv = !p->format.separator;
	size_t line_nr, first = 0;

	if (p->format.separator && *p->format.separator != '\t')
		return false;

	/* The text stays in memory beside the pairs, so it gets a share of their limit. */
	while (r->pos <= p->options->max_bytes / 2) {
		line_nr = r->line_nr;
		if (!reader_line(r, line))
			break;
		if (is_blank(line->data) || (p->format.comments && is_comment(line->data)))
			continue;
		if (!strchr(line->data, '\t'))
			return false;
		like_csv &= *strpbrk(line->data, ",;\t") != '\t';
		first = first ?: line_nr;
	}
	if (like_csv && first && !r->error)
		parser_warn(p, first,
			    "every line has a tab, so the file is not read as CSV; add --csv if it is CSV, or --separator tab if it is not");
	return !r->error;
}

/* Excel names the separator on a first line such as "sep=;". Return it, or 0. */
static char read_declaration(struct reader *r)
{
	const char *expected = "sep=";
	int c;

	while (*expected)
		if (reader_char(r) != *expected++)
			return 0;
	c = reader_char(r);
	return (isprint(c) || c == '\t') && c != '"' && reader_char(r) == '\n' ? c : 0;
}

/* Return the character after the closing quote. The sample ends at @end. */
static int skip_quoted(struct reader *r, size_t end)
{
	int c;

	do {
		do {
			c = reader_quoted_char(r);
		} while (c != '"' && c != EOF && r->pos < end);
		c = c == '"' ? reader_char(r) : EOF;
	} while (c == '"');
	return c;
}

/*
 * Count each separator of CSV in a row, outside quotes. A quote after any of them is taken to
 * open a cell. Return the character that ended the row, and set *@filled unless it is blank.
 */
static int count_row(struct parser *p, size_t end, size_t *counts, bool *filled)
{
	bool cell_start = true, comment = false;
	int i, c = reader_char(&p->reader);

	while (c != '\n' && c != EOF && p->reader.pos < end) {
		comment |= c == '#' && p->format.comments && !*filled;
		*filled |= !comment && !isblank(c);
		if (c == '"' && cell_start && !comment) {
			c = skip_quoted(&p->reader, end);
			cell_start = false;
			continue;
		}
		cell_start &= c == ' ';
		for (i = 0; i < NR_CSV; i++) {
			if (c == *usual[i].separator) {
				counts[i]++;
				cell_start = true;
			}
		}
		c = reader_char(&p->reader);
	}
	return c;
}

static size_t score(const struct tally *tally)
{
	return 2 * tally->rows + !tally->uneven;
}

/* The separator is in the most rows, and in half of them at least. If none is, take a comma. */
static const char *detect_separator(struct parser *p, size_t end)
{
	struct tally tallies[NR_CSV] = {};
	size_t i, best = 0, rows = 0;
	int c = '\n';

	while (c == '\n' && p->reader.pos < end) {
		size_t counts[NR_CSV] = {}, line_nr = p->reader.line_nr;
		bool filled = false;

		c = count_row(p, end, counts, &filled);
		/* A row that is cut short would look uneven. */
		if (!filled || (rows && p->reader.pos >= end))
			continue;
		rows++;
		for (i = 0; i < NR_CSV; i++)
			tally_add(&tallies[i], line_nr, counts[i]);
	}

	for (i = 1; i < NR_CSV; i++)
		if (score(&tallies[i]) > score(&tallies[best]))
			best = i;
	if (!tallies[best].rows || 2 * tallies[best].rows < rows)
		return ",";
	for (i = best + 1; i < NR_CSV; i++)
		if (score(&tallies[i]) == score(&tallies[best]))
			parser_fail(p, tallies[best].first_line,
				    "either %s or %s could separate the columns; add %s or %s",
				    usual[best].plural, usual[i].plural,
				    usual[best].option, usual[i].option);
	/* Being even is weak evidence: a decimal comma in each row is even too. */
	for (i = 0; i < NR_CSV; i++) {
		if (i == best || tallies[i].rows < tallies[best].rows)
			continue;
		parser_warn(p, tallies[best].first_line,
			    "%s are taken to separate the columns, but as many lines have %s; add %s if those do, or confirm it with %s",
			    usual[best].plural, usual[i].plural,
			    usual[i].option, usual[best].option);
		break;
	}
	return usual[best].separator;
}

/* Settle @p->format, and leave the reader at the first row. */
void detect_format(struct parser *p)
{
	struct format *format = &p->format;
	struct reader *r = &p->reader;
	size_t sample_end;

	reader_rewind(r);
	if (format->named_csv && !format->csv && !format->whitespace)
		format->csv = !is_dump(p);
	/* Include the line without a tab, if we have looked for one. */
	sample_end = r->pos + SAMPLE_BYTES;

	reader_rewind(r);
	p->declared[0] = format->csv ? read_declaration(r) : 0;
	if (!p->declared[0]) {
		reader_rewind(r);
		if (!format->separator)
			format->separator = format->csv ? detect_separator(p, sample_end) : "\t";
		reader_rewind(r);
	}
	format->separator = format->separator ?: p->declared;
	r->keep = false;
}
