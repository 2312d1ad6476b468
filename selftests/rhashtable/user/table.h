/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#include <linux/rhashtable.h>

struct thing {
	u32 key;
	struct rhash_head node;
};

static const struct rhashtable_params thing_params = {
	.key_len = sizeof(u32),
	.head_offset = offsetof(struct thing, node),
};

/* An inline function in a private header must be switched too. */
static inline struct thing *thing_find(struct rhashtable *ht, u32 key)
{
	return rhashtable_lookup_fast(ht, &key, thing_params);
}

int thing_add(struct rhashtable *ht, struct thing *thing);
