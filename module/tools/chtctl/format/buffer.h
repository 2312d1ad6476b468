/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_BUFFER_H
#define CHTCTL_BUFFER_H

#include <stdbool.h>
#include <stdlib.h>

/* Bytes on the heap that grow at the end. All zero is empty. */
struct buffer {
	char *data;
	size_t len;
	size_t size;
};

/* Make room for @more bytes after the last. False if memory has run out. */
static inline bool buffer_reserve(struct buffer *buf, size_t more)
{
	size_t size;
	char *data;

	if (buf->data && more <= buf->size - buf->len)
		return true;

	size = buf->len + buf->len / 2 + more + 4096;
	data = realloc(buf->data, size);
	if (!data)
		return false;
	buf->data = data;
	buf->size = size;
	return true;
}

static inline bool buffer_add(struct buffer *buf, char c)
{
	if (buf->len == buf->size && !buffer_reserve(buf, 1))
		return false;
	buf->data[buf->len++] = c;
	return true;
}

#endif
