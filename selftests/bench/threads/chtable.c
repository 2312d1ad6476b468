// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include "../../host/common.h"
#include "bench.h"

static DEFINE_CHTABLE(table, &plain_params);

#define table_insert(obj)	(!chtable_insert(&table, obj, GFP_KERNEL))
#define table_remove(obj)	(!chtable_remove(&table, obj))

static __always_inline uint64_t table_index(uint64_t key, uint64_t index)
{
	struct object *obj;

	rcu_read_lock();
	obj = chtable_lookup(&table, &key, &plain_params);
	index = obj->index;
	rcu_read_unlock();
	return index;
}

#include "loop.h"

static void create(struct object **objs, size_t nr)
{
	while (nr--)
		require(table_insert(objs[nr]));
	rcu_barrier();
}

static void destroy(void)
{
	chtable_destroy(&table);
}

const struct contender bench_chtable = { "chtable", 2, true, create, run, destroy };
