// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * cache INSERTS: a cache that evicts by chtable_sample() keeps its size and its depth,
 * and emptying a reserved table by it takes n log n work.
 */
#include "../common.h"

#define ENTRIES		1000
#define RESERVED	80000

static void evict(unsigned long inserts)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *obj, *keys = new_keys(ENTRIES), random = 1;
	struct chtable_stats stats;
	unsigned long i;

	for (i = 0; i < ENTRIES; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	for (; i < inserts; i++) {
		rcu_read_lock();
		obj = chtable_sample(&table, random_u32(&random));
		rcu_read_unlock();
		require(obj && !chtable_remove(&table, obj));
		*obj = i;
		require(!chtable_insert(&table, obj, GFP_KERNEL));
		if (i % 65536)
			continue;
		settle();
		/* 1,000 entries come to rest in eight segments. */
		stats = stats_of(&table);
		require(stats.entries == ENTRIES && stats.depth <= 3);
		require(stats.bytes <= 8 * CHTABLE_LARGE_BYTES + chtable_node_bytes(0) +
				       chtable_counters_bytes());
	}
	require_sound(&table);
	stats = stats_of(&table);
	printf("%lu inserts: depth %lu, %lu bytes\n", inserts, stats.depth, stats.bytes);
	chtable_destroy(&table);
	free(keys);
}

/* Returns the basic blocks for each entry. */
static unsigned long drain(unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *obj, *keys = new_keys(nr), random = 1;
	unsigned long i;

	require(!chtable_reserve(&table, nr, GFP_KERNEL));
	for (i = 0; i < nr; i++)
		require(!chtable_insert(&table, &keys[i], CHTABLE_NOALLOC));
	reset_counts();
	rcu_read_lock();
	while ((obj = chtable_sample(&table, random_u32(&random)))) {
		require(!chtable_remove(&table, obj));
		i--;
	}
	rcu_read_unlock();
	require(!i);
	i = counts.blocks / nr;
	printf("emptying %lu reserved entries: %lu blocks each\n", nr, i);
	chtable_destroy(&table);
	free(keys);
	return i;
}

int main(int argc, char **argv)
{
	require(argc == 2);
	start_module();
	/* Were it quadratic, 16 times the entries would cost 16 times as much each. */
	require(drain(RESERVED) < 2 * drain(RESERVED / 16));
	evict(strtoul(argv[1], NULL, 10));
	rcu_barrier();
	return 0;
}
