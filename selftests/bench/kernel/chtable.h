/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * chtable, with the includer's PARAMS.
 */
#include <linux/chtable.h>

#include "bench.h"

static const struct chtable_params params = { PARAMS };

static DEFINE_CHTABLE(table, &params);

#define table_insert(obj)	chtable_insert(&table, obj, GFP_KERNEL)
#define table_insert_atomic(obj)	chtable_insert(&table, obj, GFP_ATOMIC | __GFP_NOWARN)
#define table_insert_reserved(obj)	chtable_insert(&table, obj, CHTABLE_NOALLOC)
#define table_remove(obj)	chtable_remove(&table, obj)
#define table_lookup(key)	((struct object *)chtable_lookup(&table, key, &params))
#define table_prefetch(obj)	chtable_prefetch(&table, obj, &params)

/* A table with a limit, since that has a counter which the other rows should not pay for. */
static const struct chtable_params cache_params = { PARAMS, .max_entries = CHTABLE_MAX_ENTRIES };

static DEFINE_CHTABLE(cache, &cache_params);

/* Any field of the object will do. */
static u64 score(const void *obj)
{
	return ((const struct object *)obj)->next >> 1;
}

static int call_evict(struct object *obj)
{
	void *victim;

	return chtable_insert_or_evict(&cache, obj, CHTABLE_NOALLOC, score, &victim);
}

#define TABLE_EVICT	call_evict

#include "loops.h"

static u64 batch(const u64 *keys, size_t nr)
{
	const void *pointers[BENCH_BATCH];
	struct object *objs[BENCH_BATCH];
	unsigned int i;
	u64 sum = 0;

	rcu_read_lock();
	for (; nr; nr -= BENCH_BATCH) {
		for (i = 0; i < BENCH_BATCH; i++)
			pointers[i] = keys++;
		chtable_lookup_batch(&table, pointers, (void **)objs, BENCH_BATCH, &params);
		for (i = 0; i < BENCH_BATCH; i++) {
			if (objs[i])
				sum += objs[i]->next;
		}
	}
	rcu_read_unlock();
	return sum;
}

static u64 walk(void)
{
	struct chtable_cursor cursor;
	struct object *obj;
	u64 sum = 0;

	rcu_read_lock();
	chtable_for_each(&table, &cursor, obj)
		sum += obj->next;
	rcu_read_unlock();
	return sum;
}

static u64 walk_batch(void)
{
	struct object *objs[BENCH_WALK_BATCH];
	struct chtable_cursor cursor = { };
	unsigned int i, nr;
	u64 sum = 0;

	rcu_read_lock();
	while ((nr = chtable_next_batch(&table, &cursor, (void **)objs, BENCH_WALK_BATCH))) {
		for (i = 0; i < nr; i++)
			sum += objs[i]->next;
	}
	rcu_read_unlock();
	return sum;
}

static void destroy(void)
{
	chtable_destroy(&table);
	chtable_destroy(&cache);
}

static int init(size_t entries)
{
	int err = chtable_reserve(&table, entries, GFP_KERNEL);

	/* Only the module has a phase that evicts. */
	if (!err && entries && __is_defined(MODULE))
		err = chtable_set_max_entries(&cache, entries) ?:
		      chtable_reserve(&cache, entries, GFP_KERNEL);
	if (err)
		destroy();
	return err;
}

/* A module has only the public calls. */
#ifdef MODULE
#define PRIVATE	.settle = NULL
#else
#include "chtable-private.h"

static void fix_seed(void)
{
	set_seed(&table);
}

#define PRIVATE	.settle = settle, .fix_seed = fix_seed
#endif

static size_t bytes(size_t entries)
{
	struct chtable_stats stats;

	chtable_get_stats(&table, &stats);
	require(stats.entries == entries);
	return stats.bytes;
}

#define CHTABLE	.name = "chtable", .init = init, .bytes = bytes, .destroy = destroy, \
		.batch = batch, .walk = walk, .walk_batch = walk_batch, .shared = true, \
		PRIVATE, LOOPS
