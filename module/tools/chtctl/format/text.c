// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Reads a stream in blocks and decodes it. A pipe's start can be read twice, like a file's. */
#include <errno.h>
#include <string.h>

#include "text.h"

/* Return false if @encoding is unknown. */
bool text_open(struct text *text, FILE *in, const char *encoding)
{
	*text = (struct text){ .in = in };
	return decoder_open(&text->decoder, encoding);
}

/* Read UTF-8 that is in memory already. It stays the caller's, so do not close @text. */
void text_borrow(struct text *text, struct buffer buf)
{
	*text = (struct text){ .buf = buf, .keep = true, .ended = true };
}

static void read_block(struct text *text)
{
	size_t mark, left = text->raw_len;
	char *next = text->raw;

	left += fread(next + left, 1, sizeof(text->raw) - left, text->in);
	if (ferror(text->in)) {
		text->error = strerror(errno);
		return;
	}
	text->ended = feof(text->in);

	if (!text->started) {
		text->started = true;
		mark = decoder_follow_mark(&text->decoder, next, left);
		next += mark;
		left -= mark;
	}
	text->error = decoder_run(&text->decoder, &next, &left, text->ended, &text->buf);

	/* The block may end inside a character. */
	memmove(text->raw, next, left);
	text->raw_len = left;
}

/* Call this when all of the buffer is read. Return false at the end of the text. */
bool text_fill(struct text *text)
{
	if (!text->keep) {
		text->buf.len = 0;
		text->pos = 0;
	}
	while (text->pos == text->buf.len && !text->ended && !text->error)
		read_block(text);
	return text->pos < text->buf.len;
}

void text_close(struct text *text)
{
	decoder_close(&text->decoder);
	free(text->buf.data);
}
