/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_TEXT_H
#define CHTCTL_TEXT_H

#include <stdio.h>

#include "encoding.h"

/* A stream, converted to UTF-8. */
struct text {
	struct buffer buf;
	size_t pos;		/* of the next byte in @buf */
	bool keep;		/* discard nothing, so that the caller can set @pos back */
	const char *error;	/* why the text ended early, once text_peek() gives EOF */

	/* Private. */
	FILE *in;
	struct decoder decoder;
	bool started, ended;
	char raw[4096];
	size_t raw_len;
};

bool text_open(struct text *text, FILE *in, const char *encoding);
void text_borrow(struct text *text, struct buffer buf);
bool text_fill(struct text *text);
void text_close(struct text *text);

static inline int text_peek(struct text *text)
{
	if (text->pos == text->buf.len && !text_fill(text))
		return EOF;
	return (unsigned char)text->buf.data[text->pos];
}

#endif
