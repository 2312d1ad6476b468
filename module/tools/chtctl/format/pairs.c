// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Keys and values held in memory, so that bad input changes no table. */
#include <string.h>

#include "format.h"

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
	pair->line_nr = line_nr;
	pair->key_len = key_len;
	pair->value_len = value_len;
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
