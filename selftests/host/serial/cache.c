// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * cache INSERTS: a cache that evicts by chtable_sample() keeps its size and its depth,
 * and emptying a reserved table by it takes n log n work. Removing at a cursor keeps a
 * reservation whole and samples fair, and an evicting insert comes close to exact LRU.
 */
#include <math.h>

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
		require(stats.bytes <= 8 * CHTABLE_LARGE_BYTES + chtable_branch_bytes(0) +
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

static const siphash_key_t seed = { { 0x243f6a8885a308d3, 0x13198a2e03707344 } };

static void *next_around(struct chtable *table, struct chtable_cursor *cursor)
{
	void *obj;

	rcu_read_lock();
	while (!(obj = chtable_next(table, cursor)))
		*cursor = (struct chtable_cursor){ };
	rcu_read_unlock();
	return obj;
}

/*
 * No worker runs. A cursor takes a step for each insert. It evicts whatever it finds in a full
 * table, or else it expires what is older than two thirds of @nr inserts.
 */
static void remove_at_cursor(unsigned long nr, unsigned long inserts, bool expire)
{
	DEFINE_CHTABLE(table, &plain_params);
	struct chtable_cursor cursor = { };
	u64 *obj, *keys = new_keys(inserts);
	unsigned long i, count = 0;

	chtable_set_seed(&table, seed);
	require(!chtable_reserve(&table, nr, GFP_KERNEL));
	for (i = 0; i < inserts; i++) {
		/* Expiry alone cannot keep up, so a full table makes it hurry. */
		while (count == nr || (expire && count && i % 2)) {
			obj = next_around(&table, &cursor);
			if (!expire || i - *obj > nr * 2 / 3) {
				require(!chtable_remove(&table, obj));
				count--;
			}
			if (count < nr)
				break;
		}
		require(!chtable_insert(&table, &keys[i], CHTABLE_NOALLOC));
		count++;
	}
	chtable_destroy(&table);
	settle();
	free(keys);
}

/* The likeliest of @left entries, over its fair share, after a walk has removed the others. */
static double skew_after_walk(unsigned long left)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i, *picks, most = 0, nr = 64000;
	struct chtable_cursor cursor = { };
	u64 *keys = new_keys(nr);

	picks = calloc(nr, sizeof(*picks));
	chtable_set_seed(&table, seed);
	for (i = 0; i < nr; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	for (i = left; i < nr; i++)
		require(!chtable_remove(&table, next_around(&table, &cursor)));
	rcu_read_lock();
	for (i = 0; i < 200 * left; i++)
		most = max(most, ++picks[*(u64 *)chtable_sample(&table, i)]);
	rcu_read_unlock();
	printf("the likeliest of %lu entries has %.2f times its share\n", left, most / 200.0);
	chtable_destroy(&table);
	settle();
	free(picks);
	free(keys);
	return most / 200.0;
}

/* A cursor that has noted a large depth goes on in what is left of the table. */
static void walk_after_shrinking(void)
{
	DEFINE_CHTABLE(table, &plain_params);
	struct chtable_cursor cursor = { };
	unsigned long i, steps = 0;
	u64 *keys = new_keys(100);

	require(!chtable_reserve(&table, 1000000, GFP_KERNEL));
	for (i = 0; i < 100; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	next_around(&table, &cursor);
	require(!chtable_reserve(&table, 0, GFP_KERNEL));
	settle();

	rcu_read_lock();
	for (i = 1; !chtable_cursor_done(&cursor); steps++)
		i += !!chtable_try_next(&table, &cursor);
	rcu_read_unlock();
	require(i == 100 && steps <= 100 + BIT(CHTABLE_PASS_BITS));
	chtable_destroy(&table);
	free(keys);
}

#define ZIPF_KEYS	200000
#define ZIPF_CACHE	10000
#define ZIPF_USES	1000000

struct cached {
	u64 key, used;
	/* For the exact cache. */
	struct list_head lru;
};

static u64 last_use(const void *obj)
{
	return ((const struct cached *)obj)->used;
}

static unsigned int draw_zipf(const double *sums, u64 *random)
{
	double point = random_u32(random) / (double)BIT_ULL(32) * sums[ZIPF_KEYS - 1];
	unsigned int low = 0, high = ZIPF_KEYS - 1;

	while (low < high) {
		if (sums[(low + high) / 2] > point)
			high = (low + high) / 2;
		else
			low = (low + high) / 2 + 1;
	}
	return low;
}

/* The same uses go to an evicting table and to an exact LRU cache. */
static void beside_lru(double exponent)
{
	static const struct chtable_params params = { .key_len = 8, .max_entries = ZIPF_CACHE };
	static struct cached objs[ZIPF_KEYS];
	static double sums[ZIPF_KEYS];
	DEFINE_CHTABLE(table, &params);
	struct list_head lru = LIST_HEAD_INIT(lru);
	long i, hits = 0, exact = 0, listed = 0;
	struct cached *obj;
	u64 random = 1;
	void *victim;

	for (i = 0; i < ZIPF_KEYS; i++) {
		sums[i] = (i ? sums[i - 1] : 0) + pow(i + 1, -exponent);
		objs[i].key = i;
		INIT_LIST_HEAD(&objs[i].lru);
	}
	chtable_set_seed(&table, seed);
	require(!chtable_reserve(&table, ZIPF_CACHE, GFP_KERNEL));
	reset_counts();
	for (i = 0; i < ZIPF_USES; i++) {
		obj = &objs[draw_zipf(sums, &random)];
		obj->used = i;
		if (find(&table, obj->key))
			hits++;
		else
			require(!chtable_insert_or_evict(&table, obj, GFP_ATOMIC, last_use,
							 &victim));
		require(chtable_count(&table) <= ZIPF_CACHE);

		if (!list_empty(&obj->lru))
			exact++;
		else if (++listed > ZIPF_CACHE)
			list_del_init(lru.next);
		list_move_tail(&obj->lru, &lru);
	}
	printf("Zipf %.2f: %.2f%% hits, and %.2f%% with exact LRU\n", exponent,
	       100.0 * hits / ZIPF_USES, 100.0 * exact / ZIPF_USES);
	require(exact - hits < ZIPF_USES / 100);
	require(!counts.allocations && !run_background());
	require_sound(&table);
	chtable_destroy(&table);
}

static u64 no_preference(const void *obj)
{
	return 0;
}

/* A full cache whose scores are all equal comes to hold the keys that are asked for. */
static void equal_scores(void)
{
	static const struct chtable_params params = { .key_len = 8, .max_entries = 4000 };
	DEFINE_CHTABLE(table, &params);
	unsigned long i, round, hits = 0;
	u64 *keys = new_keys(6000);
	void *victim;

	chtable_set_seed(&table, seed);
	for (i = 0; i < 4000; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	for (round = 0; round < 200 && hits < 2000; round++) {
		for (hits = 0, i = 4000; i < 6000; i++) {
			if (find(&table, i))
				hits++;
			else
				require(!chtable_insert_or_evict(&table, &keys[i], GFP_KERNEL,
								 no_preference, &victim));
		}
	}
	printf("equal scores: %lu of 2000 keys hit in round %lu\n", hits, round);
	require(hits == 2000);
	chtable_destroy(&table);
	settle();
	free(keys);
}

int main(int argc, char **argv)
{
	require(argc == 2);
	start_module();
	/* These counts fill the segments of a reservation as far as any does. */
	remove_at_cursor(154 << 6, 1200000, false);
	remove_at_cursor(154 << 6, 1200000, true);
	remove_at_cursor(154 << 10, 1200000, false);
	remove_at_cursor(154 << 10, 1200000, true);
	remove_at_cursor(10000, 1200000, true);
	require(skew_after_walk(32000) < 2.5 && skew_after_walk(4000) < 2.5);
	/* No entry gets more than a few of a hundred picks, even far beyond the promise. */
	require(skew_after_walk(400) < 8 && skew_after_walk(20) < 5);
	walk_after_shrinking();
	equal_scores();
	beside_lru(0.8);
	beside_lru(0.99);
	/* Were it quadratic, 16 times the entries would cost 16 times as much each. */
	require(drain(RESERVED) < 2 * drain(RESERVED / 16));
	evict(strtoul(argv[1], NULL, 10));
	rcu_barrier();
	return 0;
}
