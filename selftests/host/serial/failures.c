// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Fail the first, second, ... allocation of every operation that allocates.
 */
#include "../common.h"
#include "resize/slice.h"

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
		settle();
		verify(&table, keys, 0, 500);
		require(!err || live_bytes < 100000);

		for (; i < (err ? before : 10000); i++)
			require(!chtable_insert(&table, &keys[i], CHTABLE_NOALLOC));
		chtable_destroy(&table);
		rcu_barrier();
		require(!live_bytes);
	}
}

static DEFINE_CHTABLE(reserving, &plain_params);
static u64 refused_key;

static void be_refused(void)
{
	reclaim = NULL;
	require(chtable_insert(&reserving, &refused_key, CHTABLE_NOALLOC) == -ENOBUFS);
}

/* A reservation that fails leaves room for an insert that was refused while it ran. */
static void refusal_in_a_reservation(void)
{
	reclaim = be_refused;
	fail_countdown = 1;
	require(chtable_reserve(&reserving, 1000, GFP_KERNEL) == -ENOMEM && !reclaim);
	settle();
	require(!chtable_insert(&reserving, &refused_key, CHTABLE_NOALLOC));
	chtable_destroy(&reserving);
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
		settle();
		verify(&table, keys, 0, i);
		require(!chtable_insert(&table, &keys[i++], CHTABLE_NOALLOC));
	}
	chtable_destroy(&table);
	rcu_barrier();
	require(!live_bytes);
}

static long marks_of(struct chtable *table)
{
	return atomic_long_read(&table->chores[CHTABLE_GROW].marks);
}

/* Insert without allocating, until that asks to grow one more zone. */
static u64 *mark_a_zone(struct chtable *table, u64 *key)
{
	long marked = marks_of(table);

	while (marks_of(table) == marked)
		require(!chtable_insert(table, key++, CHTABLE_NOALLOC));
	return key;
}

/* Returns the next key. No resize is under way afterwards. */
static u64 *fill_quietly(struct chtable *table, u64 *key, unsigned long nr)
{
	chtable_set_seed(table, (siphash_key_t){ { 0x243f6a8885a308d3, 0x13198a2e03707344 } });
	while (nr--)
		require(!chtable_insert(table, key++, GFP_KERNEL));
	settle();
	return key;
}

static void finish(struct chtable *table)
{
	chtable_destroy(table);
	settle();
}

/* What the shared worker cannot allocate, a helper does, with no wait for the timer. */
static void growth_with_reclaim(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	require(!chtable_reserve(&table, 1, GFP_KERNEL));
	fail_atomic = true;
	for (i = 0; i < 20000; i++) {
		require(!chtable_insert(&table, &keys[i], CHTABLE_NOALLOC));
		run_ready_workers();
	}
	require(!marks_of(&table));
	while (i)
		require(!chtable_remove(&table, &keys[--i]));
	settle();
	require(live_bytes == CHTABLE_SMALL_BYTES(0));
	fail_atomic = false;
	finish(&table);
}

/* A zone that lacks memory keeps neither later zones nor a new request waiting. */
static void growth_beside_a_failure(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *key = fill_quietly(&table, keys, 20000);
	long marked;

	key = mark_a_zone(&table, mark_a_zone(&table, key));
	marked = marks_of(&table);
	fail_atomic = true;
	/* The first two are for helpers. */
	fail_countdown = 3;
	require(run_ready_workers() && !spared());
	fail_atomic = false;
	require(marks_of(&table) == (marked & -marked));

	mark_a_zone(&table, key);
	require(run_ready_workers() && !marks_of(&table));
	finish(&table);
}

static struct chtable large, small;
static unsigned long merges_before_small;

static void watch_small(void)
{
	if (rcu_access_pointer(small.root))
		merges_before_small = atomic_long_read(&large.merges);
}

/* A small table does not wait for a large one that asked first. */
static void shrinking_in_turn(u64 *keys)
{
	unsigned long i;

	require(!chtable_init(&large, &plain_params) && !chtable_init(&small, &plain_params));
	fill_quietly(&large, keys, KEYS);
	fill_quietly(&small, keys, 1000);
	for (i = 0; i < KEYS; i++)
		require(!chtable_remove(&large, &keys[i]));
	for (i = 0; i < 1000; i++)
		require(!chtable_remove(&small, &keys[i]));

	reclaim = watch_small;
	settle();
	reclaim = NULL;
	require(!live_bytes && merges_before_small <= CHTABLE_TURN_PLANS);
	require(stats_of(&large).merges > 8 * CHTABLE_TURN_PLANS);
	finish(&large);
	finish(&small);
}

/* A table that asks again keeps its place in the queue. */
static void growth_in_turn(u64 *keys)
{
	struct chtable tables[2];
	u64 *next[2];
	unsigned int i;

	for (i = 0; i < 2; i++) {
		require(!chtable_init(&tables[i], &plain_params));
		next[i] = fill_quietly(&tables[i], keys, 20000);
	}
	for (i = 0; i < 3; i++)
		next[i % 2] = mark_a_zone(&tables[i % 2], next[i % 2]);
	require(chtable_background.ready[CHTABLE_GROW].next ==
		&tables[0].chores[CHTABLE_GROW].list);
	for (i = 0; i < 2; i++)
		finish(&tables[i]);
}

/* Stop after each step of a reservation, a split and a merge in turn, and destroy the table. */
static void destroy_in_mid_resize(u64 *keys, enum chtable_motive motive, unsigned long entries)
{
	DEFINE_CHTABLE(table, &plain_params);
	struct chtable_plan plan = { .motive = motive };
	unsigned long i, steps;
	bool more = true;

	for (steps = 0; more; steps++) {
		fill_quietly(&table, keys, entries);
		for (i = 0; motive == CHTABLE_TIDY && i < entries - 20; i++)
			require(!chtable_remove(&table, &keys[i]));
		if (motive != CHTABLE_TIDY)
			table.floor = CHTABLE_LARGE + CHTABLE_ROOT_BITS + 1 - CHTABLE_NO_SHAPE;
		for (i = 0; i < steps && (more = chtable_plan_make(&table, &plan)); i++)
			require(!chtable_plan_run(&table, &plan, GFP_KERNEL));
		require_sound(&table);
		finish(&table);
		require(!live_bytes);
	}
	require(steps > CHTABLE_LARGE_LINES / CHTABLE_SLICE_BUCKETS);
}

/* A merge gets past the other half's lone successor, whichever half it was planned from. */
static void merge_beside_a_split(u64 *keys, u32 half)
{
	DEFINE_CHTABLE(table, &plain_params);
	struct chtable_plan plan = { .motive = CHTABLE_TIDY, .hash = half ^ BIT(31) };
	unsigned long i, steps = 0;

	fill_quietly(&table, keys, 300);
	for (i = 300; !__chtable_descend(table.root, half).seg->successors[0]; i++) {
		if (chtable_hash_of(&table, &keys[i]) >> 31 == half >> 31)
			require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	}
	while (i > 10)
		chtable_remove(&table, &keys[--i]);
	while (chtable_plan_make(&table, &plan))
		require(++steps < 100 && !chtable_plan_run(&table, &plan, GFP_KERNEL));
	require(!stats_of(&table).depth);
	finish(&table);
}

/* A split that an insert has begun and left is not worth trying again and again. */
static void idle_split_without_memory(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *key = fill_quietly(&table, keys, chtable_threshold(CHTABLE_LARGE_LINES));

	require(!chtable_insert(&table, key, GFP_KERNEL));
	reset_counts();
	fail_atomic = true;
	settle();
	fail_atomic = false;
	require(counts.allocations == 1);
	finish(&table);
}

static u64 any_score(const void *obj)
{
	return 0;
}

/* An insert that would fail for lack of memory evicts instead. */
static void evict_without_memory(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *key = fill_quietly(&table, keys, chtable_threshold(CHTABLE_LARGE_LINES));
	void *evicted;

	fail_countdown = 1;
	require(!chtable_insert_or_evict(&table, key, GFP_KERNEL, any_score, &evicted) && evicted);
	require(!find(&table, *(u64 *)evicted) && find(&table, *key));
	require(!chtable_insert_or_evict(&table, evicted, GFP_KERNEL, any_score, &evicted));
	require(!evicted && !stats_of(&table).failures);
	finish(&table);
}

/* A request to grow that has come too late leaves an empty table empty. */
/* Each allocation of each prepare fails in turn, and the commits then need none. */
static void prepared_without_memory(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i, nth;
	int err;

	for (i = 0; i < 3000; i++) {
		for (nth = 1;; nth++) {
			fail_countdown = nth;
			err = chtable_prepare(&table, &keys[i], GFP_KERNEL);
			if (spared())
				break;
			require(err == -ENOMEM && table.prepared.counter == i);
			require(chtable_cancel(&table, &keys[i]) == -ENOENT);
			verify(&table, keys, 0, 0);
		}
		require(!err);
	}
	reset_counts();
	for (i = 0; i < 3000; i++)
		require(!chtable_commit(&table, &keys[i]));
	require(!counts.allocations);
	verify(&table, keys, 0, 3000);
	finish(&table);
}

static void stale_request(void)
{
	DEFINE_CHTABLE(table, &plain_params);

	chtable_ask(&table, CHTABLE_GROW, 1);
	settle();
	require(!live_bytes);
	finish(&table);
}

/* A write that is held up before its slice, as many may be at once. */
static void write_and_mirror(struct chtable *table, u64 *key, bool insert)
{
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);

	chts_lock_object(&state, key);
	if (chts_load_twin(&state, key) && !insert)
		chts_erase(&state);
	else
		require(insert && !chts_insert(&state, key));
	chtable_mirror(chtable_view_of(state.hold.seg), state.hold.hash);
	chts_unlock_unchanged(&state);
}

/* A successor that has run out of slots is given up, even if all would fit it again. */
static void overflow_and_back(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	struct chtable_plan plan = { .motive = CHTABLE_TIDY };
	unsigned long i;

	fill_quietly(&table, keys, 200);
	for (i = 2; i < 200; i++)
		require(!chtable_remove(&table, &keys[i]));
	for (i = 0; i < CHTABLE_LARGE_LINES / CHTABLE_SLICE_BUCKETS; i++)
		require(chtable_plan_make(&table, &plan) &&
			!chtable_plan_run(&table, &plan, GFP_KERNEL));
	for (i = 2; i < 40; i++)
		write_and_mirror(&table, &keys[i], true);
	for (i = 0; i < 38; i++)
		write_and_mirror(&table, &keys[i], false);
	settle();
	require(chtable_count(&table) == 2 && find(&table, 38) && find(&table, 39));
	finish(&table);
}

static struct chtable *victim;

static void retry_in_vain(void)
{
	static u64 key;

	require(chtable_insert(victim, &key, CHTABLE_NOALLOC) == -ENOBUFS);
}

/* A writer that retries while the shared worker fails does not keep the helper away. */
static void growth_beside_retries(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);

	victim = &table;
	retry_in_vain();
	reclaim = retry_in_vain;
	fail_atomic = true;
	require(run_ready_workers());
	fail_atomic = false;
	reclaim = NULL;
	victim = NULL;

	require(!chtable_insert(&table, keys, CHTABLE_NOALLOC));
	finish(&table);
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

/* Each allocation of any worker in turn reclaims the very table that it is for. */
static void destroy_from_reclaim(u64 *keys, bool grow)
{
	unsigned long i, nth;

	for (nth = 1; !victim; nth++) {
		victim = malloc(sizeof(*victim));
		require(victim && !chtable_init(victim, &plain_params));
		i = fill_quietly(victim, keys, 1000) - keys;
		while (grow && !chtable_insert(victim, &keys[i], CHTABLE_NOALLOC))
			i++;
		while (!grow && i)
			require(!chtable_remove(victim, &keys[--i]));

		reclaim_countdown = nth;
		reclaim = destroy_victim;
		require(run_background());
		reclaim = NULL;
		settle();
		require(victim || !live_bytes);
	}
	require(nth > 2);
	reclaim_countdown = 1;
	destroy_victim();
	require(!live_bytes);
}

static struct chtable_health health_of(struct chtable *table)
{
	struct chtable_health health;

	chtable_get_health(table, &health);
	return health;
}

static void fail_every_allocation(void)
{
	fail_countdown = 1;
}

/* A segment counts as starved from a failed allocation, whoever made it, until it gets memory. */
static void starvation(u64 *keys, gfp_t gfp)
{
	bool by_worker = gfp == CHTABLE_NOALLOC;
	unsigned long i, threshold = chtable_shape_threshold(CHTABLE_LARGE);
	DEFINE_CHTABLE(table, &plain_params);

	require(!chtable_reserve(&table, threshold / 2, GFP_KERNEL));
	for (i = 0; i < threshold; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	require(!health_of(&table).starved);

	reclaim = fail_every_allocation;
	if (by_worker) {
		require(!chtable_insert(&table, &keys[threshold], CHTABLE_NOALLOC));
		require(!health_of(&table).starved);
		run_background();
	} else {
		require(chtable_insert(&table, &keys[threshold], gfp) == -ENOMEM);
	}
	reclaim = NULL;
	require(health_of(&table).starved == 1 && !health_of(&table).resizing);
	require(health_of(&table).refused_nomem == !by_worker);

	settle();
	require(!health_of(&table).starved && stats_of(&table).segments == 2);
	/* Reading takes one lock, the table's for the retired bytes, and no segment's. */
	reset_counts();
	health_of(&table);
	stats_of(&table);
	require(counts.locks == 1);
	chtable_destroy(&table);
}

/* The segment falls below its threshold before the worker comes, and fills up to it again. */
static void starvation_that_has_ended(u64 *keys)
{
	unsigned long i, threshold = chtable_shape_threshold(CHTABLE_LARGE);
	DEFINE_CHTABLE(table, &plain_params);

	for (i = 0; i < threshold; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	fail_countdown = 1;
	require(chtable_insert(&table, &keys[threshold], GFP_KERNEL) == -ENOMEM);
	require(health_of(&table).starved == 1 && !chtable_remove(&table, keys));
	settle();
	require(!chtable_insert(&table, keys, GFP_KERNEL));
	require(!health_of(&table).starved && stats_of(&table).segments == 1);
	chtable_destroy(&table);
}

int main(void)
{
	u64 *keys = new_keys(KEYS);

	start_module();
	merge_beside_a_split(keys, 0);
	merge_beside_a_split(keys, BIT(31));
	inserts_and_shrinking(keys, &plain_params);
	inserts_and_shrinking(keys, &colliding_params);
	reservations(keys, 0);
	reservations(keys, 1000);
	background_growth(keys);
	growth_with_reclaim(keys);
	growth_beside_a_failure(keys);
	shrinking_in_turn(keys);
	destroy_in_mid_resize(keys, CHTABLE_RESERVE, 200);
	destroy_in_mid_resize(keys, CHTABLE_GROW, 200);
	destroy_in_mid_resize(keys, CHTABLE_TIDY, 600);
	idle_split_without_memory(keys);
	evict_without_memory(keys);
	starvation(keys, GFP_ATOMIC);
	starvation(keys, GFP_KERNEL);
	starvation(keys, CHTABLE_NOALLOC);
	starvation_that_has_ended(keys);
	prepared_without_memory(keys);
	stale_request();
	refusal_in_a_reservation();
	overflow_and_back(keys);
	growth_in_turn(keys);
	growth_beside_retries(keys);
	destroy_from_reclaim(keys, true);
	destroy_from_reclaim(keys, false);
	fail_atomic = true;
	destroy_from_reclaim(keys, true);
	destroy_from_reclaim(keys, false);
	printf("%lu allocations failed, one at a time\n", failures);
	free(keys);
	return 0;
}
