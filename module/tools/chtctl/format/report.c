// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Hands the parser's warnings and its error to the caller. */
#include <stdarg.h>

#include "parser.h"

/* Room for the longest message, which lists the names in a header. */
#define MESSAGE_SIZE	4096

__printf(5, 0)
static void report(struct parser *p, enum parse_level level, size_t line_nr, const char *advice,
		   const char *fmt, va_list ap)
{
	char message[MESSAGE_SIZE];
	size_t len;

	if (p->failed || !p->options->report)
		return;
	len = vsnprintf(message, sizeof(message), fmt, ap);
	if (len < sizeof(message))
		snprintf(message + len, sizeof(message) - len, "%s", advice);
	p->options->report(p->options->arg, level, line_nr, message);
}

void parser_warn(struct parser *p, size_t line_nr, const char *fmt, ...)
{
	va_list ap;

	va_start(ap, fmt);
	report(p, PARSE_WARNING, line_nr, "", fmt, ap);
	va_end(ap);
}

bool parser_fail(struct parser *p, size_t line_nr, const char *fmt, ...)
{
	bool comment = line_nr == p->row.line_nr && p->row.nr && row_is_comment(&p->row);
	va_list ap;

	va_start(ap, fmt);
	report(p, PARSE_ERROR, line_nr, comment ? "; if this is a comment, add --comments" : "",
	       fmt, ap);
	va_end(ap);
	p->failed = true;
	return false;
}
