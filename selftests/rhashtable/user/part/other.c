// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#include "../table.h"

int thing_add(struct rhashtable *ht, struct thing *thing)
{
#ifdef REACH_INTO_BUCKETS
	struct rhash_head *node;

	rht_for_each(node, rht_dereference(ht->tbl, ht), 0)
		return -EEXIST;
#endif
	return rhashtable_insert_fast(ht, &thing->node, thing_params);
}
