// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#define KEY_LEN	BENCH_LONG_KEY
#define PARAMS	.key_len = KEY_LEN
#include "chtable.h"

#define table_get_or_insert(obj)	chtable_get_or_insert(&table, obj, GFP_ATOMIC)
#define table_lookup_batch(keys, objs)	\
	chtable_lookup_batch(&table, keys, (void **)objs, BENCH_BATCH, &params)
#include "flow-loops.h"

static void expire(struct flows *flows)
{
	struct object *objs[BENCH_WALK_BATCH];
	struct chtable_cursor cursor = { };
	unsigned int i, nr;

	rcu_read_lock();
	while ((nr = chtable_next_batch(&table, &cursor, (void **)objs, BENCH_WALK_BATCH))) {
		for (i = 0; i < nr; i++)
			expire_if_idle(flows, objs[i]);
	}
	rcu_read_unlock();
}

const struct contender bench_chtable_flow = { .flows = &flow_loops, CHTABLE };
