// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Finds a file's pairs by key. It shares no code with the module, so verify can check that. */
#include <string.h>

#include "index.h"
#include "output.h"

/* The slot that holds @key, or the empty one where it belongs. */
static const struct pair **find_slot(const struct index *index, const char *key, size_t len)
{
	__u64 hash = 0xcbf29ce484222325;	/* FNV-1a */
	size_t i;

	for (i = 0; i < len; i++)
		hash = (hash ^ (unsigned char)key[i]) * 0x100000001b3;

	for (i = hash ^ hash >> 32; ; i++) {
		const struct pair **slot = &index->slots[i & index->mask];

		if (!*slot || ((*slot)->key_len == len && !memcmp((*slot)->key, key, len)))
			return slot;
	}
}

const struct pair *index_find(const struct index *index, const char *key, size_t len)
{
	return *find_slot(index, key, len);
}

void index_build(struct index *index, const struct pairs *pairs)
{
	const struct pair *pair = NULL, **slot;
	size_t size = 1;

	while (size < 2 * pairs->nr)
		size *= 2;
	*index = (struct index){ .slots = xcalloc(size, sizeof(*slot)), .mask = size - 1 };

	while ((pair = pairs_next(pairs, pair))) {
		slot = find_slot(index, pair->key, pair->key_len);
		if (!*slot) {
			index->nr++;
		} else if (!index->repeat_line) {
			index->repeat_line = pair->line_nr;
			index->repeated_line = (*slot)->line_nr;
		}
		*slot = pair;
	}
}

void index_free(struct index *index)
{
	free(index->slots);
}
