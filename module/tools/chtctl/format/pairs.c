// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Keys and values held in memory, so that bad input changes no table. */
#include "format.h"

/* Make room for @more bytes after the last. False if memory has run out. */
bool buffer_reserve(struct buffer *buf, size_t more)
{
	size_t size = buf->len + buf->len / 2 + more + 4096;
	char *data;

	if (buf->data && more <= buf->size - buf->len)
		return true;
	data = realloc(buf->data, size);
	if (!data)
		return false;
	buf->data = data;
	buf->size = size;
	return true;
}

static size_t pair_size(size_t key_len, size_t value_len)
{
	size_t align = __alignof__(struct pair);

	return (sizeof(struct pair) + key_len + value_len + align - 1) / align * align;
}

/* Append a pair, which may move the others. False if memory has run out. */
bool pairs_add(struct pairs *pairs, size_t line_nr, const char *key, size_t key_len,
	       const char *value, size_t value_len)
{
	size_t size = pair_size(key_len, value_len);
	struct pair *pair;

	if (!buffer_reserve(&pairs->buf, size))
		return false;

	pair = (struct pair *)(pairs->buf.data + pairs->buf.len);
	*pair = (struct pair){ .line_nr = line_nr, .key_len = key_len, .value_len = value_len };
	memcpy(pair->key, key, key_len);
	memcpy(pair->key + key_len, value, value_len);
	pairs->buf.len += size;
	pairs->nr++;
	return true;
}

/* The pair after @prev, or the first if that is NULL; NULL after the last. */
const struct pair *pairs_next(const struct pairs *pairs, const struct pair *prev)
{
	size_t pos = 0;

	if (prev)
		pos = (const char *)prev - pairs->buf.data +
		      pair_size(prev->key_len, prev->value_len);
	return pos < pairs->buf.len ? (const struct pair *)(pairs->buf.data + pos) : NULL;
}

void pairs_free(struct pairs *pairs)
{
	free(pairs->buf.data);
	*pairs = (struct pairs){};
}
