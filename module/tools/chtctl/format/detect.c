// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Looks ahead in a file, to tell whether it is CSV and which separator it has. */
#include <string.h>

#include "parser.h"
#include "utf8.h"

/* The separator is judged from this much of the file, which is more than any key takes. */
#define SAMPLE_BYTES	(256 * 1024)

static const struct {
	const char *separator;
	const char *plural;
	const char *argument;
} candidates[] = {
	{ ",", "commas", "," },
	{ ";", "semicolons", "';'" },
	{ "\t", "tabs", "tab" },
	{ "|", "bars", "'|'" },
};

#define NR_CANDIDATES	ARRAY_SIZE(candidates)

/* How a candidate occurs outside quotes. */
struct tally {
	size_t rows;		/* that have it */
	size_t first_line;
	size_t per_row;		/* in the first of those rows */
	bool uneven;		/* another of them has a different number */
};

/*
 * Does each line that is not blank have a tab, as in a dump? If each also has a comma or a
 * semicolon before its tab, the file could be CSV with tabs in its cells: *@doubt gets a line.
 */
static bool all_lines_have_tabs(struct parser *p, size_t *doubt)
{
	struct buffer *line = &p->row.text;
	size_t line_nr, key_len, first = 0;
	bool like_csv = true;
	const char *tab;

	/* The text stays in memory beside the pairs, so it gets a share of their limit. */
	while (p->text.pos <= p->options->max_bytes / 2) {
		line_nr = p->reader.line_nr;
		if (!reader_line(&p->reader, line))
			break;
		if (is_blank(line->data, line->len) ||
		    (p->format.comments && is_comment(line->data, line->len)))
			continue;

		tab = memchr(line->data, '\t', line->len);
		if (!tab)
			return false;
		key_len = tab - line->data;
		like_csv &= memchr(line->data, ',', key_len) || memchr(line->data, ';', key_len);
		first = first ?: line_nr;
	}
	*doubt = like_csv ? first : 0;
	return !p->reader.error;
}

/* Excel names the separator on a first line such as "sep=;". */
static bool read_declaration(struct parser *p)
{
	const char *expected = "sep=";
	int c;

	while (*expected)
		if (reader_char(&p->reader) != *expected++)
			return false;
	c = reader_char(&p->reader);
	if (c <= 0 || c >= 0x7f || (c < ' ' && c != '\t') || c == '"' ||
	    reader_char(&p->reader) != '\n')
		return false;
	p->declared[0] = c;
	return true;
}

static bool in_sample(const struct parser *p)
{
	return p->text.pos < p->sample_end;
}

/* Return the character after the closing quote. */
static int skip_quoted(struct parser *p)
{
	int c;

	do {
		do {
			c = reader_quoted_char(&p->reader);
		} while (c != '"' && c != EOF && in_sample(p));
		c = c == '"' ? reader_char(&p->reader) : EOF;
	} while (c == '"');
	return c;
}

/*
 * Count the candidates in a row. A quote after any of them is taken to open a cell.
 * Return the character that ended the row, and set *@filled unless the row is blank.
 */
static int count_row(struct parser *p, size_t *counts, bool *filled)
{
	bool cell_start = true, comment = false;
	int c = reader_char(&p->reader);
	size_t i;

	while (c != '\n' && c != EOF && in_sample(p)) {
		comment |= c == '#' && p->format.comments && !*filled;
		*filled |= !comment && !is_blank_char(c);
		if (c == '"' && cell_start && !comment) {
			c = skip_quoted(p);
			cell_start = false;
			continue;
		}
		cell_start &= c == ' ';
		for (i = 0; i < NR_CANDIDATES; i++) {
			if (c == *candidates[i].separator) {
				counts[i]++;
				cell_start = true;
			}
		}
		c = reader_char(&p->reader);
	}
	return c;
}

/* Return the number of rows in the sample. */
static size_t take_sample(struct parser *p, struct tally *tallies)
{
	size_t i, rows = 0;
	int end = '\n';

	while (end == '\n' && in_sample(p)) {
		size_t counts[NR_CANDIDATES] = {}, line_nr = p->reader.line_nr;
		bool filled = false;

		end = count_row(p, counts, &filled);
		/* A row that is cut short would look uneven. */
		if (!filled || (rows && !in_sample(p)))
			continue;
		rows++;
		for (i = 0; i < NR_CANDIDATES; i++) {
			struct tally *tally = &tallies[i];

			if (counts[i] && !tally->rows++) {
				tally->first_line = line_nr;
				tally->per_row = counts[i];
			}
			tally->uneven |= counts[i] && counts[i] != tally->per_row;
		}
	}
	return rows;
}

static size_t score(const struct tally *tally)
{
	return 2 * tally->rows + !tally->uneven;
}

/* The separator is in the most rows, and in half of them at least. If none is, take a comma. */
static bool detect_separator(struct parser *p)
{
	struct tally tallies[NR_CANDIDATES] = {};
	size_t i, best = 0, rows = take_sample(p, tallies);

	for (i = 1; i < NR_CANDIDATES; i++)
		if (score(&tallies[i]) > score(&tallies[best]))
			best = i;
	p->format.separator = ",";
	if (!tallies[best].rows || 2 * tallies[best].rows < rows)
		return true;

	for (i = best + 1; i < NR_CANDIDATES; i++)
		if (score(&tallies[i]) == score(&tallies[best]))
			return parser_fail(p, tallies[best].first_line,
					   "either %s or %s could separate the columns; add --separator %s or --separator %s",
					   candidates[best].plural, candidates[i].plural,
					   candidates[best].argument, candidates[i].argument);
	p->format.separator = candidates[best].separator;
	return true;
}

static bool is_csv(struct parser *p)
{
	const struct format *format = &p->format;
	size_t doubt;

	if (format->csv || !format->named_csv || format->whitespace)
		return format->csv;
	if ((format->separator && *format->separator != '\t') || !all_lines_have_tabs(p, &doubt))
		return true;
	if (doubt && !format->separator)
		parser_warn(p, doubt,
			    "every line has a tab, so the file is not read as CSV; add --csv if it is CSV, or --separator tab if it is not");
	return false;
}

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

/* Settle @p->format, and leave the reader at the first row. */
bool detect_format(struct parser *p)
{
	struct format *format = &p->format;

	p->text.keep = true;
	reader_start(&p->reader, &p->text);
	format->csv = is_csv(p);
	/* Include the line without a tab, if we have looked for one. */
	p->sample_end = p->text.pos + SAMPLE_BYTES;

	reader_start(&p->reader, &p->text);
	if (format->csv && read_declaration(p)) {
		format->separator = format->separator ?: p->declared;
	} else {
		reader_start(&p->reader, &p->text);
		if (format->csv && !format->separator && !detect_separator(p))
			return false;
		reader_start(&p->reader, &p->text);
	}

	format->separator = format->separator ?: "\t";
	p->text.keep = false;
	return true;
}
