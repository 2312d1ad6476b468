// SPDX-License-Identifier: GPL-2.0
/* From lines to pairs. Documentation/chtctl.rst defines the format. */
#include <errno.h>
#include <linux/chtable.h>
#include <stdarg.h>
#include <string.h>

#include "compiler.h"
#include "field.h"
#include "parse.h"
#include "reader.h"

#define PROGRESS_STEP	4096

struct parser {
	const struct parse_options *options;
	struct pairs *pairs;
	struct reader reader;
	bool warned[NR_FIELD_KINDS];
	size_t nr_bare;		/* lines without a tab */
	size_t nr_separated;	/* those of them with another usual separator */
	size_t first_separated;
	size_t title;		/* the first pair's line, if it has no tab */
	size_t nr_valueless;	/* lines with nothing after the key, not even $'' */
	size_t nr_leading;	/* those of them above the first line with a value */
};

/* Dump quotes these kinds, so an unquoted one may be an accident. */
static const char *const doubts[NR_FIELD_KINDS] = {
	[FIELD_HIDDEN] = "has a control or invisible character, which is kept",
	[FIELD_PADDED] = "starts or ends with a space, which is kept",
	[FIELD_CSV] = "starts with a double quote, which is kept",
};

__printf(4, 5)
static void report(const struct parser *p, enum parse_level level, size_t line_nr,
		   const char *fmt, ...)
{
	char message[256];
	va_list ap;

	if (!p->options->report)
		return;
	va_start(ap, fmt);
	vsnprintf(message, sizeof(message), fmt, ap);
	va_end(ap);
	p->options->report(p->options->arg, level, line_nr, message);
}

#define fail(p, ...) ({							\
	const struct parser *__p = (p);					\
									\
	report(__p, PARSE_ERROR, __p->reader.line_nr, __VA_ARGS__);	\
	false;								\
})

/* Turn the text of a field into its bytes, in place. */
static bool parse_field(struct parser *p, const char *what, char *s, size_t *len, size_t max)
{
	enum field_kind kind = field_classify(s, *len);
	const char *why = kind == FIELD_QUOTED ? field_unquote(s, len) : NULL;

	if (why)
		return fail(p, "the %s %s", what, why);
	if (kind == FIELD_INVALID)
		return fail(p,
			    "the %s is not UTF-8; convert the file (iconv -f ENCODING -t UTF-8), or quote bytes that are data: $'\\xe9'",
			    what);
	if (*len > max)
		return fail(p, "the %s has %zu bytes; the limit is %zu", what, *len, max);

	if (doubts[kind] && !p->warned[kind]) {
		p->warned[kind] = true;
		report(p, PARSE_WARNING, p->reader.line_nr,
		       "the %s %s, here and on any later line; remove it, or confirm it with $'...'",
		       what, doubts[kind]);
	}
	return true;
}

static bool is_blank(const char *s, size_t len)
{
	while (len && (s[len - 1] == ' ' || s[len - 1] == '\t'))
		len--;
	return !len;
}

static void count_bare_line(struct parser *p, const char *s, size_t len)
{
	size_t i;

	p->nr_bare++;
	if (!p->pairs->nr)
		p->title = p->reader.line_nr;
	if (len >= 2 && !memcmp(s, "$'", 2) && s[len - 1] == '\'')
		return;
	for (i = 0; i < len; i++) {
		if (s[i] == ' ' || s[i] == ',' || s[i] == ';' || s[i] == '|' || s[i] == '=') {
			if (!p->nr_separated++)
				p->first_separated = p->reader.line_nr;
			return;
		}
	}
}

/* A list of keys is fine. CSV, or a title above the pairs, is likely a mistake. */
static void judge_lines(const struct parser *p)
{
	if (p->nr_separated > p->nr_bare / 2)
		report(p, PARSE_WARNING, p->first_separated,
		       "no tab, so the whole line is a key, here and on any later line; put a tab before the value, or at the end to confirm that there is none");
	else if (p->title && p->nr_bare < p->pairs->nr - p->nr_bare)
		report(p, PARSE_WARNING, p->title,
		       "no tab, unlike most lines, so the whole line is a key; remove it if it is a title, or give it the value $''");
	/* A spreadsheet pads its title and heading rows with a tab. */
	else if (p->nr_leading && p->nr_leading == p->nr_valueless &&
		 p->nr_leading < p->pairs->nr - p->nr_leading)
		report(p, PARSE_WARNING, pairs_next(p->pairs, NULL)->line_nr,
		       "no value, unlike the lines below; remove it if it is a title, or give it the value $''");
}

static bool parse_line(struct parser *p, char *line, size_t len)
{
	size_t key_len = len, value_len = 0;
	char *value = line, *tab;

	if (is_blank(line, len))
		return true;

	tab = memchr(line, '\t', len);
	if (tab == line)
		return fail(p,
			    "the line starts with a tab; remove it, or write an empty key as $''");
	if (tab) {
		key_len = tab - line;
		value = tab + 1;
		value_len = len - key_len - 1;
		/* Spreadsheets pad rows with empty columns. */
		while (value_len && value[value_len - 1] == '\t')
			value_len--;
		if (memchr(value, '\t', value_len))
			return fail(p,
				    "more than two columns; keep two (cut -f1,2), or quote a tab that is data: $'a\\tb'");
	} else {
		count_bare_line(p, line, len);
	}
	if (!value_len) {
		p->nr_leading += p->nr_leading == p->pairs->nr;
		p->nr_valueless++;
	}

	if (!parse_field(p, "key", line, &key_len, CHTABLE_KEY_MAX) ||
	    !parse_field(p, "value", value, &value_len, CHTABLE_VALUE_MAX))
		return false;

	if (!pairs_add(p->pairs, p->reader.line_nr, line, key_len, value, value_len))
		return fail(p, "%s; split the input", strerror(ENOMEM));
	if (p->pairs->buf.len > p->options->max_bytes)
		return fail(p, "the input needs more than %zu MiB of memory; split it",
			    p->options->max_bytes >> 20);

	if (p->options->progress && !(p->pairs->nr % PROGRESS_STEP))
		p->options->progress(p->options->arg, p->pairs->nr);
	return true;
}

bool parse_pairs(FILE *in, const struct parse_options *options, struct pairs *pairs)
{
	struct parser p = { .options = options, .pairs = pairs };
	bool ok = true;

	*pairs = (struct pairs){};
	reader_init(&p.reader, in);
	while (ok && reader_next(&p.reader))
		ok = parse_line(&p, p.reader.line.data, p.reader.line.len);
	if (p.reader.error)
		ok = fail(&p, "%s", p.reader.error);
	reader_free(&p.reader);

	if (ok)
		judge_lines(&p);
	else
		pairs_free(pairs);
	return ok;
}
