// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* From a file to its pairs. Documentation/chtctl.rst defines the formats. */
#include <stdarg.h>

#include "internal.h"

#define PROGRESS_STEP	4096

/* Hand a warning or an error to the caller, unless there has been an error. */
void parser_report(struct parser *p, enum parse_level level, size_t line_nr, const char *fmt, ...)
{
	char message[MESSAGE_SIZE];
	size_t len;
	va_list ap;

	if (p->failed)
		return;
	p->failed = level == PARSE_ERROR;

	va_start(ap, fmt);
	vsnprintf(message, sizeof(message), fmt, ap);
	va_end(ap);
	len = strlen(message);
	if (p->failed && line_nr == p->row.line_nr && row_is_comment(&p->row))
		snprintf(message + len, sizeof(message) - len,
			 "; if this is a comment, add --comments");
	p->options->report(p->options->arg, level, line_nr, message);
}

/* Go to the next row that is not blank. Return false after the last, or after an error. */
bool parser_next_row(struct parser *p, bool comments_too)
{
	struct row *row = &p->row;

	while (!p->failed && row_read(row, &p->reader, &p->format)) {
		if (!p->format.csv && !p->format.whitespace)
			hints_check_quotes(p);
		if (comments_too && !row->nr && !is_blank(row->text.data))
			return true;
		if (row_is_blank(row))
			continue;
		/* Programs that quote every cell write a blank row as "","". No dump does. */
		if (row->width || !row_cell(row, 1).quoted)
			return !p->failed;
		if (!p->nr_empty++)
			parser_warn(p, row->line_nr,
				    "a row of empty cells is skipped, here and on any later line; write an empty key with an empty value as \"\" alone");
	}
	if (p->reader.error)
		parser_fail(p, p->reader.line_nr, "%s", p->reader.error);
	return false;
}

/* In CSV, double quotes confirm any text, and $' has no meaning. */
static enum field_kind classify_csv(struct cell cell, size_t len)
{
	enum field_kind kind = field_inspect(cell.text, len, "\t");

	if (kind == FIELD_INVALID)
		return kind;
	if (cell.quoted)
		return FIELD_PLAIN;
	return is_dollar_quoted(cell.text) ? FIELD_QUOTED : kind;
}

/* Turn the text of a cell into its bytes, in place, and return their number. */
static size_t parse_field(struct parser *p, const char *what, struct cell cell, size_t max)
{
	size_t len = strlen(cell.text), line_nr = p->row.line_nr;
	bool csv = p->format.csv;
	enum field_kind kind = csv ? classify_csv(cell, len) : field_classify(cell.text, len);

	if (kind == FIELD_QUOTED && !csv) {
		const char *why = field_unquote(cell.text, &len);

		if (why)
			parser_fail(p, line_nr, "the %s %s", what, why);
		kind = FIELD_PLAIN;
	}
	if (kind == FIELD_INVALID)
		parser_fail(p, line_nr,
			    "the %s is not UTF-8; name the file's encoding, as in --encoding windows-1252%s",
			    what, csv ? "" : ", or quote bytes that are data: $'\\xe9'");
	if (len > max)
		parser_fail(p, line_nr, "the %s has %zu bytes; the limit is %zu", what, len, max);
	hints_note_field(p, what, kind);
	return len;
}

static void parse_record(struct parser *p)
{
	const struct parse_options *options = p->options;
	size_t key_len, value_len, line_nr = p->row.line_nr;
	struct cell key, value;

	columns_pick(p, &key, &value);
	hints_note_row(p, value);
	key_len = parse_field(p, "key", key, CHTABLE_KEY_MAX);
	if (p->columns.key == p->columns.value)
		value_len = key_len;
	else
		value_len = parse_field(p, "value", value, CHTABLE_VALUE_MAX);
	if (p->failed)
		return;

	if (!pairs_add(p->pairs, line_nr, key.text, key_len, value.text, value_len))
		parser_fail(p, line_nr, "%s; split the input", strerror(ENOMEM));
	else if (p->pairs->buf.len > options->max_bytes)
		parser_fail(p, line_nr, "the input needs more than %zu MiB of memory; split it",
			    options->max_bytes >> 20);
	else if (options->progress && !(p->pairs->nr % PROGRESS_STEP))
		options->progress(p->pairs->nr);
}

static void parse_file(struct parser *p)
{
	bool more;

	detect_format(p);
	more = p->format.header ? header_read(p) : parser_next_row(p, false);
	for (; more; more = parser_next_row(p, false))
		parse_record(p);
	if (p->pairs->nr) {
		columns_finish(p);
		hints_finish(p);
	}
}

/*
 * Read all of @in, which may come from fmemopen(), into @pairs. After an error,
 * return false and leave @pairs empty. Neither prints nor exits.
 */
bool parse_pairs(FILE *in, const struct parse_options *options, struct pairs *pairs)
{
	struct parser p = { .options = options, .format = options->format, .pairs = pairs };

	*pairs = (struct pairs){};
	if (!decoder_open(&p.reader.decoder, in, p.format.encoding ?: "UTF-8"))
		parser_fail(&p, 0,
			    "there is no converter here for the encoding that --encoding names; iconv -l lists the names, and windows-1252, latin1, UTF-16LE and UTF-16BE always work");
	header_take_numbers(&p);
	if (!p.failed)
		parse_file(&p);

	row_free(&p.header);
	row_free(&p.row);
	free(p.reader.text.data);
	if (p.reader.decoder.iconv)
		iconv_close(p.reader.decoder.iconv);
	if (p.failed)
		pairs_free(pairs);
	return !p.failed;
}
