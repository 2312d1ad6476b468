// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Fail the first, second, ... allocation of every operation that allocates.
 */
#include "../common.h"

/* Enough for a second level in the directory. */
#define KEYS	140000

static unsigned long failures;

/* True if the allocation that was to fail never came. */
static bool spared(void)
{
	bool unused = fail_countdown;

	fail_countdown = 0;
	failures += !unused;
	return unused;
}

/* The table has keys[@first] to keys[@end - 1], and accounts for all memory. */
static void verify(struct chtable *table, u64 *keys, unsigned long first, unsigned long end)
{
	unsigned long i;

	rcu_barrier();
	require(chtable_count(table) == end - first);
	require(stats_of(table).bytes == live_bytes);
	require(!find(table, end));
	/* In a large table, looking at everything every time would take hours. */
	if (end - first > 5000 && failures % 128)
		return;
	for (i = first; i < end; i++)
		require(find(table, i) == &keys[i]);
	require_sound(table);
}

static long add(struct chtable *table, u64 *key, unsigned int way)
{
	if (way == 0)
		return chtable_insert(table, key, GFP_ATOMIC);
	if (way == 1)
		return PTR_ERR(chtable_get_or_insert(table, key, GFP_KERNEL));
	return PTR_ERR(chtable_insert_or_replace(table, key, GFP_KERNEL));
}

static void fill(struct chtable *table, u64 *keys, unsigned long first, unsigned long end)
{
	unsigned long i, nth;
	long err;

	for (i = first; i < end; i++) {
		for (nth = 1;; nth++) {
			fail_countdown = nth;
			err = add(table, &keys[i], i % 3);
			if (spared())
				break;
			require(err == -ENOMEM);
			verify(table, keys, 0, i);
		}
		require(!err);
	}
	/* The refusals of GFP_ATOMIC have asked for growth, and have set a floor. */
	run_background();
	require(!chtable_reserve(table, 0, GFP_KERNEL));
}

/* Removes work with no memory at all, and the shrink work tries until it is done. */
static void drain(struct chtable *table, u64 *keys, unsigned long nr)
{
	unsigned long nth, i = 0;

	while (i < nr) {
		reset_counts();
		for (nth = (nr - i + 1) / 2; nth; nth--)
			require(!chtable_remove(table, &keys[i++]));
		require(!counts.allocations && !counts.frees);

		for (nth = 1; fail_countdown = nth, run_background(); nth++) {
			spared();
			verify(table, keys, i, nr);
		}
		spared();
	}
}

static void inserts_and_shrinking(u64 *keys, const struct chtable_params *params)
{
	DEFINE_CHTABLE(table, params);

	fill(&table, keys, 0, KEYS);
	require(stats_of(&table).depth > CHTABLE_ROOT_BITS);
	require(stats_of(&table).failures);
	drain(&table, keys, KEYS);
	require(!live_bytes);
	chtable_destroy(&table);
}

/* Each try starts from the same table, with @before reserved and 500 entries. */
static void reservations(u64 *keys, unsigned long before)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i, nth;
	int err = -ENOMEM;

	for (nth = 1; err; nth++) {
		require(!chtable_reserve(&table, before, GFP_KERNEL));
		for (i = 0; i < 500; i++)
			require(!chtable_insert(&table, &keys[i], GFP_KERNEL));

		fail_countdown = nth;
		err = chtable_reserve(&table, 10000, GFP_KERNEL);
		require(err == (spared() ? 0 : -ENOMEM));
		run_background();
		verify(&table, keys, 0, 500);
		require(!err || live_bytes < 100000);

		for (; i < (err ? before : 10000); i++)
			require(!chtable_insert(&table, &keys[i], CHTABLE_NOALLOC));
		chtable_destroy(&table);
		rcu_barrier();
		require(!live_bytes);
	}
}

/* Background growth that fails is tried again, with no new request. */
static void background_growth(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long nth = 0, i = 0;
	int err;

	require(!chtable_reserve(&table, 1, GFP_KERNEL));
	while (i < KEYS) {
		err = chtable_insert(&table, &keys[i], CHTABLE_NOALLOC);
		if (!err) {
			i++;
			continue;
		}
		require(err == -ENOBUFS);
		fail_countdown = 1 + nth++ % 13;
		require(run_background());
		spared();
		while (run_background())
			;
		verify(&table, keys, 0, i);
		require(!chtable_insert(&table, &keys[i++], CHTABLE_NOALLOC));
	}
	chtable_destroy(&table);
	rcu_barrier();
	require(!live_bytes);
}

/* Insert without allocating, until that asks to grow one more zone. */
static u64 *mark_a_zone(struct chtable *table, u64 *key)
{
	long marked = atomic_long_read(&table->full_zones);

	while (atomic_long_read(&table->full_zones) == marked)
		require(!chtable_insert(table, key++, CHTABLE_NOALLOC));
	return key;
}

/* A zone that waits for memory does not keep the grower from the others. */
static void growth_beside_a_failure(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *key = keys;

	set_seed(&table, (siphash_key_t){ { 0x243f6a8885a308d3, 0x13198a2e03707344 } });
	while (key < keys + 20000)
		require(!chtable_insert(&table, key++, GFP_KERNEL));
	key = mark_a_zone(&table, key);
	fail_countdown = 1;
	require(run_work(&chtable_background.grower.work) && !spared());

	mark_a_zone(&table, key);
	require(run_work(&chtable_background.grower.work));
	require(!atomic_long_read(&table.full_zones));
	chtable_destroy(&table);
	run_background();
	rcu_barrier();
}

/* A table that asks again keeps its place in the grower's queue. */
static void growth_in_turn(u64 *keys)
{
	struct chtable tables[2];
	u64 *key = keys;
	unsigned int i;

	for (i = 0; i < 2; i++) {
		require(!chtable_init(&tables[i], &plain_params));
		while (key < keys + 40000 * i + 20000)
			require(!chtable_insert(&tables[i], key++, GFP_KERNEL));
		key = mark_a_zone(&tables[i], key);
	}
	mark_a_zone(&tables[0], key);
	require(chtable_background.grower.queue.next == &tables[0].pending);
	for (i = 0; i < 2; i++)
		chtable_destroy(&tables[i]);
	run_background();
	rcu_barrier();
}

static struct chtable *victim;

static void retry_in_vain(void)
{
	static u64 key;

	require(chtable_insert(victim, &key, CHTABLE_NOALLOC) == -ENOBUFS);
}

/* A writer that retries while the grower fails does not keep the shrinker away. */
static void growth_beside_retries(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);

	victim = &table;
	retry_in_vain();
	reclaim = retry_in_vain;
	fail_countdown = 1;
	require(run_work(&chtable_background.grower.work) && !spared());
	reclaim = NULL;
	victim = NULL;

	require(run_work(&chtable_background.shrinker.work));
	require(!chtable_insert(&table, keys, CHTABLE_NOALLOC));
	chtable_destroy(&table);
	run_background();
	rcu_barrier();
}

static unsigned long reclaim_countdown;

static void destroy_victim(void)
{
	if (--reclaim_countdown)
		return;
	chtable_destroy(victim);
	free(victim);
	victim = NULL;
}

/* Each allocation of either worker in turn reclaims the very table that it is for. */
static void destroy_from_reclaim(u64 *keys, bool grow)
{
	unsigned long i, nth;

	for (nth = 1; !victim; nth++) {
		victim = malloc(sizeof(*victim));
		require(victim && !chtable_init(victim, &plain_params));
		for (i = 0; i < 1000; i++)
			require(!chtable_insert(victim, &keys[i], GFP_KERNEL));
		while (grow && !chtable_insert(victim, &keys[i], CHTABLE_NOALLOC))
			i++;
		while (!grow && i)
			require(!chtable_remove(victim, &keys[--i]));

		reclaim_countdown = nth;
		reclaim = destroy_victim;
		require(run_background());
		reclaim = NULL;
		require(victim || !live_bytes);
	}
	require(nth > 2);
	reclaim_countdown = 1;
	destroy_victim();
	require(!live_bytes);
}

int main(void)
{
	u64 *keys = new_keys(KEYS);

	require(!chtable_segment_cache_init());
	inserts_and_shrinking(keys, &plain_params);
	inserts_and_shrinking(keys, &colliding_params);
	reservations(keys, 0);
	reservations(keys, 1000);
	background_growth(keys);
	growth_beside_a_failure(keys);
	growth_in_turn(keys);
	growth_beside_retries(keys);
	destroy_from_reclaim(keys, true);
	destroy_from_reclaim(keys, false);
	printf("%lu allocations failed, one at a time\n", failures);
	free(keys);
	return 0;
}
