/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_READER_H
#define CHTCTL_READER_H

#include <linux/chtable.h>

#include "field.h"
#include "text.h"

/* The longest line that a dump can have. */
#define LINE_LEN_MAX	(FIELD_SIZE(CHTABLE_KEY_MAX) + 1 + FIELD_SIZE(CHTABLE_VALUE_MAX))

struct reader {
	struct text *text;
	size_t line_nr;		/* of the next character, from 1 */
	const char *error;	/* why the last read gave EOF, if not at the end */

	/* Private. */
	int line_end;		/* '\n' or '\r', once a line has ended */
	size_t nr_crs;		/* lone CRs that are read but not yet returned */
};

void reader_start(struct reader *r, struct text *text);
int reader_char(struct reader *r);
int reader_quoted_char(struct reader *r);
bool reader_line(struct reader *r, struct buffer *line);

#endif
