// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The very code that measures rhashtable, switched to chtable.
 */
#include <linux/kernel.h>

#include <linux/chtable-rhashtable.h>

#define LINK	switched
#define PARAMS	.key_len = sizeof(u64)
#include "rhashtable-user.h"

static int init(size_t entries)
{
	struct rhashtable_params sized = params;

	require(entries <= U16_MAX);
	sized.nelem_hint = entries;
	sized.automatic_shrinking = !entries;
	return rhashtable_init(&table, &sized);
}

#ifdef MODULE
#define PRIVATE	.settle = NULL
#else
#include "chtable-private.h"

static void fix_seed(void)
{
	set_seed(__chtable_rht_table(&table));
}

#define PRIVATE	.settle = settle, .fix_seed = fix_seed
#endif

static size_t bytes(size_t entries)
{
	struct chtable_stats stats;

	require(atomic_read(&table.nelems) == entries);
	chtable_get_stats(__chtable_rht_table(&table), &stats);
	return stats.bytes + entries * sizeof(struct rhash_head);
}

#ifdef MODULE
#include "rhashtable-cases.h"
#endif

const struct contender bench_chtable_rhashtable = {
	.name = "chtable-rhashtable", .init = init, .bytes = bytes, .destroy = destroy,
	.batch = lookup, .walk = walk, .walk_batch = walk, .shared = true, PRIVATE, LOOPS, CASES
};
