// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Growing ahead of time: who asks for it, how often, and whom it must not keep waiting.
 */
#include "../common.h"

#define KEYS		1000000
#define THRESHOLD	chtable_shape_threshold(CHTABLE_LARGE)
#define ASK		(THRESHOLD - CHTABLE_LEAD)
/* About 100 are seen in a fill of a million. */
#define MOST_REQUESTS	150

static bool woken(void)
{
	return chtable_background.shared.work.pending;
}

static bool asked(struct chtable *table)
{
	return table->chores[CHTABLE_GROW].state != CHTABLE_IDLE;
}

static struct chtable_segment *segment_at(struct chtable *table, u32 hash)
{
	return __chtable_descend(table->root, hash).seg;
}

/* Fill the segment of @hash up to @count, with the keys from @key on that fall into it. */
static u64 *fill_segment(struct chtable *table, u64 *key, u32 hash, unsigned int count, gfp_t gfp)
{
	struct chtable_segment *seg = segment_at(table, hash);

	for (; seg->count < count; key++) {
		if (segment_at(table, chtable_hash_of(table, key)) == seg)
			require(!chtable_insert(table, key, gfp));
	}
	return key;
}

static u64 *fill(struct chtable *table, u64 *key, unsigned long nr)
{
	while (nr--)
		require(!chtable_insert(table, key++, GFP_KERNEL));
	settle();
	return key;
}

static void finish(struct chtable *table)
{
	require_sound(table);
	chtable_destroy(table);
	settle();
	require(!live_bytes);
}

static void worker_keeps_up(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i, requests = 0;
	bool has_directory;

	for (i = 0; i < KEYS; i++) {
		has_directory = table.root && __chtable_is_branch(table.root);
		reset_counts();
		require(!chtable_insert(&table, &keys[i], GFP_ATOMIC));
		/* The second lock is that of the workers' queues. */
		require(!has_directory || (!counts.allocations && counts.locks <= 2));
		requests += asked(&table);
		run_ready_workers();
	}
	printf("a fill of %lu made %lu requests\n", i, requests);
	require(requests <= MOST_REQUESTS);
	finish(&table);
}

static void worker_never_comes(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i, wakeups = 0;

	for (i = 0; i < KEYS / 10; i++) {
		require(!chtable_insert(&table, &keys[i], GFP_ATOMIC));
		wakeups += woken();
		chtable_background.shared.work.pending = false;
	}
	/* One for each chore. */
	require(wakeups == 2 && stats_of(&table).splits > KEYS / 10 / THRESHOLD);
	finish(&table);
}

static void sleepers_never_ask(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < KEYS / 10; i++) {
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
		require(!asked(&table));
		run_workers();
	}
	finish(&table);
}

static void a_reservation_asks_at_the_threshold(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);

	require(!chtable_reserve(&table, 1000, GFP_KERNEL));
	keys = fill_segment(&table, keys, 0, THRESHOLD, GFP_ATOMIC);
	require(!asked(&table));
	keys = fill_segment(&table, keys, U32_MAX, THRESHOLD - 1, GFP_ATOMIC);
	fill_segment(&table, keys, 0, THRESHOLD + 1, GFP_ATOMIC);
	require(asked(&table));
	settle();
	require(stats_of(&table).splits == stats_of(&table).segments - 1);
	require(segment_at(&table, U32_MAX)->count == THRESHOLD - 1);
	finish(&table);
}

/* One entry comes and goes at each count up to the threshold. */
static void hovering(u64 *keys, bool without_memory)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned int i, count, requests = 0;

	fill(&table, keys, ASK - 1);
	fail_atomic = without_memory;
	for (count = ASK - 1; count < THRESHOLD; count++) {
		for (i = 0; i < 100; i++) {
			require(!chtable_insert(&table, &keys[count], CHTABLE_NOALLOC));
			require(!chtable_remove(&table, &keys[count]));
			requests += woken();
			settle();
		}
		require(!chtable_insert(&table, &keys[count], CHTABLE_NOALLOC));
	}
	require(requests == 1 && stats_of(&table).splits == !without_memory);
	fail_atomic = false;
	finish(&table);
}

/* The second successor gets no memory. */
static void half_begun(u64 *keys)
{
	DEFINE_CHTABLE(table, &plain_params);

	keys = fill(&table, keys, ASK);
	require(!chtable_insert(&table, keys, CHTABLE_NOALLOC));
	fail_countdown = 2;
	settle();
	require(!fail_countdown && !chtable_is_resizing(segment_at(&table, 0)));
	require(stats_of(&table).bytes == CHTABLE_LARGE_BYTES && live_bytes == CHTABLE_LARGE_BYTES);
	finish(&table);
}

/* A worker is preempted after it has begun a split. */
static void writers_take_over_at_the_threshold(u64 *keys)
{
	struct chtable_plan plan = { .motive = CHTABLE_AHEAD };
	DEFINE_CHTABLE(table, &plain_params);
	struct chtable_segment *seg;

	keys = fill(&table, keys, ASK);
	seg = segment_at(&table, 0);
	while (!chtable_is_copying(seg))
		require(chtable_plan_make(&table, &plan) &&
			!chtable_plan_run(&table, &plan, GFP_NOWAIT));
	keys = fill_segment(&table, keys, 0, THRESHOLD, CHTABLE_NOALLOC);
	require(!seg->copied);
	while (!table.splits.counter)
		require(!chtable_insert(&table, keys++, CHTABLE_NOALLOC));
	finish(&table);
}

static struct chtable large, small;
static unsigned long splits_before_last, splits_before_small;
static u64 *next_key;

/* While the sweep is at its start, the last segment and another table run into their spares. */
static void meddle(void)
{
	static struct chtable_segment *last;

	if (!last) {
		last = segment_at(&large, U32_MAX);
		/* Inserts that may sleep do not ask for a second sweep. */
		next_key = fill_segment(&large, next_key, U32_MAX, THRESHOLD, GFP_KERNEL);
		next_key = fill_segment(&large, next_key, U32_MAX, THRESHOLD + 1, CHTABLE_NOALLOC);
		fill_segment(&small, next_key, 0, THRESHOLD + 1, CHTABLE_NOALLOC);
	}
	if (segment_at(&large, U32_MAX) == last)
		splits_before_last = large.splits.counter;
	if (!small.splits.counter)
		splits_before_small = large.splits.counter;
}

static void spares_come_first(u64 *keys)
{
	unsigned long before, due = 0;
	u64 hash;

	require(!chtable_init(&large, &plain_params) && !chtable_init(&small, &plain_params));
	fill(&small, keys, ASK);
	next_key = fill(&large, keys, 1024 * (ASK - CHTABLE_LEAD));
	require(segment_at(&large, U32_MAX)->shape == CHTABLE_LARGE + 10);
	while (!asked(&large))
		require(!chtable_insert(&large, next_key++, CHTABLE_NOALLOC));
	before = large.splits.counter;

	reclaim = meddle;
	run_ready_workers();
	reclaim = NULL;
	printf("of %lu splits, %lu came before the last zone's, and %lu before another table's\n",
	       large.splits.counter - before, splits_before_last - before,
	       splits_before_small - before);
	require(splits_before_last - before < 20 && splits_before_small - before < 20);
	/* The sweep has gone on after the interruption. */
	for (hash = 0; hash < CHTABLE_END_HASH; hash += BIT(20))
		due += segment_at(&large, hash)->count >= ASK - CHTABLE_LEAD;
	require(!due);
	require(large.splits.counter - before > 300);
	chtable_destroy(&small);
	finish(&large);
}

int main(void)
{
	u64 *keys = new_keys(KEYS);

	start_module();
	worker_keeps_up(keys);
	worker_never_comes(keys);
	sleepers_never_ask(keys);
	a_reservation_asks_at_the_threshold(keys);
	hovering(keys, false);
	hovering(keys, true);
	half_begun(keys);
	writers_take_over_at_the_threshold(keys);
	spares_come_first(keys);
	free(keys);
	return 0;
}
