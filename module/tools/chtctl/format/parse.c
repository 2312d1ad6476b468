// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* From a file to its pairs. Documentation/chtctl.rst defines the formats. */
#include <errno.h>
#include <string.h>

#include "parser.h"

#define PROGRESS_STEP	4096

static enum field_kind classify(const struct parser *p, struct cell cell)
{
	const char *s = cell_text(&p->row, cell);
	enum field_kind kind;

	if (!p->format.csv)
		return field_classify(s, cell.len);

	kind = field_inspect(s, cell.len, true);
	if (kind == FIELD_INVALID)
		return kind;
	if (cell.quoted)
		return FIELD_PLAIN;
	return field_is_quoted(s, cell.len) ? FIELD_QUOTED : kind;
}

/* Turn the text of a cell into its bytes, in place. */
static bool parse_field(struct parser *p, const char *what, struct cell *cell, size_t max)
{
	enum field_kind kind = classify(p, *cell);
	size_t line_nr = p->row.line_nr;

	if (kind == FIELD_QUOTED && !p->format.csv) {
		const char *why = field_unquote(cell_text(&p->row, *cell), &cell->len);

		if (why)
			return parser_fail(p, line_nr, "the %s %s", what, why);
		kind = FIELD_PLAIN;
	}
	if (kind == FIELD_INVALID)
		return parser_fail(p, line_nr,
				   "the %s is not UTF-8; name the file's encoding, as in --encoding windows-1252%s",
				   what,
				   p->format.csv ? "" : ", or quote bytes that are data: $'\\xe9'");
	if (cell->len > max)
		return parser_fail(p, line_nr, "the %s has %zu bytes; the limit is %zu", what,
				   cell->len, max);
	hints_note_field(p, what, kind);
	return true;
}

static bool add_pair(struct parser *p, struct cell key, struct cell value)
{
	const struct parse_options *options = p->options;
	const struct row *row = &p->row;

	hints_note_row(p, value);
	if (!parse_field(p, "key", &key, CHTABLE_KEY_MAX))
		return false;
	if (p->columns.key == p->columns.value)
		value = key;
	else if (!parse_field(p, "value", &value, CHTABLE_VALUE_MAX))
		return false;

	if (!pairs_add(p->pairs, row->line_nr, cell_text(row, key), key.len,
		       cell_text(row, value), value.len))
		return parser_fail(p, row->line_nr, "%s; split the input", strerror(ENOMEM));
	if (p->pairs->buf.len > options->max_bytes)
		return parser_fail(p, row->line_nr,
				   "the input needs more than %zu MiB of memory; split it",
				   options->max_bytes >> 20);

	if (options->progress && !(p->pairs->nr % PROGRESS_STEP))
		options->progress(options->arg, p->pairs->nr);
	return true;
}

static bool parse_rows(struct parser *p)
{
	struct cell key, value;

	while (!p->failed && parser_read_row(p))
		if (columns_pick(p, &key, &value))
			add_pair(p, key, value);
	if (p->reader.error)
		return parser_fail(p, p->reader.line_nr, "%s", p->reader.error);
	return !p->failed;
}

bool parse_pairs(FILE *in, const struct parse_options *options, struct pairs *pairs)
{
	struct parser p = { .options = options, .format = options->format, .pairs = pairs };

	*pairs = (struct pairs){};
	if (!text_open(&p.text, in, p.format.encoding))
		parser_fail(&p, 0,
			    "there is no converter here for the encoding that --encoding names; iconv -l lists the names, and windows-1252, latin1, UTF-16LE and UTF-16BE always work");
	else if (!buffer_reserve(&p.row.text, 1))
		parser_fail(&p, 0, "%s", strerror(ENOMEM));
	else if (columns_start(&p) && detect_format(&p) && parse_rows(&p) && columns_finish(&p))
		hints_finish(&p);

	columns_free(&p.columns);
	row_free(&p.header.row);
	row_free(&p.row);
	text_close(&p.text);
	if (p.failed)
		pairs_free(pairs);
	return !p.failed;
}
