// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Growth and shrinkage, also in the orders that are hardest for them.
 */
#include "fixture.h"

#define MILLION	1000000

static void memory_stays_level_and_comes_back(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, MILLION);
	unsigned long n, chunk, bytes, last;
	struct chtable_stats stats;

	insert_items(test, table, items, 10000);
	settle();
	last = stats_of(table).bytes;
	for (n = 10000; n < MILLION; n += chunk) {
		chunk = min(n / 50, MILLION - n);
		insert_items(test, table, items + n, chunk);
		settle();
		bytes = stats_of(table).bytes;
		/* Segments split in waves. If all did so at once, this would reach 35. */
		KUNIT_ASSERT_LE_MSG(test, bytes, 33 * (n + chunk), "at %lu entries", n + chunk);
		KUNIT_ASSERT_LE_MSG(test, bytes, last * 9 / 8, "at %lu entries", n + chunk);
		last = bytes;
	}
	assert_found(test, table, items, MILLION);
	assert_sound(test, table);

	for (; n > 10; n /= 10) {
		remove_items(test, table, items + n / 10, n - n / 10);
		settle();
		KUNIT_EXPECT_LE(test, stats_of(table).bytes, 100 * (n / 10) + 256);
		assert_found(test, table, items, n / 10);
		assert_sound(test, table);
	}
	remove_items(test, table, items, n);
	settle();
	stats = stats_of(table);
	KUNIT_EXPECT_EQ(test, stats.bytes, 0);
	KUNIT_EXPECT_EQ(test, stats.merges, stats.splits);
	KUNIT_EXPECT_NULL(test, rcu_access_pointer(table->counters));
}

/* Let the worker look at every segment, and not only where writers have asked. */
static void settle_everywhere(struct chtable *table)
{
	chtable_ask(table, CHTABLE_TIDY, ~0UL);
	settle();
}

static void churn_at_a_split_does_not_thrash(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 2);
	struct item *items = new_items(test, 1000);
	unsigned int n, round;

	for (n = 0; !stats_of(table).splits; n++) {
		KUNIT_ASSERT_LT(test, n, 1000);
		insert_items(test, table, items + n, 1);
	}
	for (round = 0; round < 10; round++) {
		remove_items(test, table, items, n / 3);
		settle_everywhere(table);
		insert_items(test, table, items, n / 3);
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).splits, 1);
	KUNIT_EXPECT_EQ(test, stats_of(table).merges, 0);
}

/* The table has the first @low items, and goes up to @high and back. */
static void hover(struct kunit *test, struct chtable *table, struct item *items, unsigned int low,
		  unsigned int high)
{
	struct chtable_stats first, top, bottom;
	unsigned int round;

	for (round = 0; round < 3; round++) {
		insert_items(test, table, items + low, high - low);
		settle_everywhere(table);
		top = stats_of(table);
		remove_items(test, table, items + low, high - low);
		settle_everywhere(table);
		bottom = stats_of(table);
		/* The first round may resize, once, a segment that was about to. */
		if (!round) {
			first = bottom;
			continue;
		}
		KUNIT_ASSERT_EQ_MSG(test, top.bytes, first.bytes, "at %u entries", high);
		KUNIT_ASSERT_EQ_MSG(test, bottom.bytes, first.bytes, "at %u entries", low);
		KUNIT_ASSERT_EQ(test, bottom.splits, first.splits);
		KUNIT_ASSERT_EQ(test, bottom.merges, first.merges);
	}
}

static void hovering_at_any_threshold_does_not_thrash(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 2);
	unsigned int n, swing, grown = 0, shrunk = 0, nr = 3 * THRESHOLD;
	struct item *items = new_items(test, 2 * nr);
	unsigned long bytes;

	insert_items(test, table, items, 1);
	for (n = 2; n <= nr; n++) {
		bytes = stats_of(table).bytes;
		insert_items(test, table, items + n - 1, 1);
		settle();
		if (stats_of(table).bytes == bytes)
			continue;
		swing = DIV_ROUND_UP(n, 4);
		remove_items(test, table, items + n - swing, swing);
		hover(test, table, items, n - swing, n);
		insert_items(test, table, items + n - swing, swing);
		grown++;
	}
	for (n = nr - 1; n; n--) {
		bytes = stats_of(table).bytes;
		remove_items(test, table, items + n, 1);
		settle();
		if (stats_of(table).bytes == bytes)
			continue;
		hover(test, table, items, n, n + DIV_ROUND_UP(n, 2));
		shrunk++;
	}
	/* To four segments and back; with lock debugging, two of the small sizes are equal. */
	KUNIT_EXPECT_GE(test, grown, CHTABLE_SMALL_SIZES - 1 + 3);
	KUNIT_EXPECT_GE(test, shrunk, CHTABLE_SMALL_SIZES - 1);
	KUNIT_EXPECT_EQ(test, stats_of(table).splits, 3);
	KUNIT_EXPECT_EQ(test, stats_of(table).merges, 3);
}

/* Insert a walk of one table into another, and return the rises of the move counter per entry. */
static unsigned long copy_walk(struct kunit *test, struct item *order, u64 seed, bool reverse)
{
	struct chtable *table = new_seeded_table(test, &item_params, seed);
	unsigned long i, writes = 0;
	struct chtable_view before;
	struct chtable_stats stats;
	struct item *item;
	u32 hash, moves;

	pause_worker(test);
	for (i = 0; i < MILLION; i++) {
		item = &order[reverse ? MILLION - 1 - i : i];
		hash = __chtable_hash(table, &item->key, &item_params);
		before = i ? view_of(table, hash) : (struct chtable_view){ };
		moves = i ? before.seg->moves : 0;
		insert_items(test, table, item, 1);
		writes += view_of(table, hash).seg->moves -
			  (view_of(table, hash).seg == before.seg ? moves : 0);
	}
	resume_worker(test);
	settle();

	assert_sound(test, table);
	stats = stats_of(table);
	KUNIT_EXPECT_EQ(test, stats.entries, MILLION);
	KUNIT_EXPECT_LE(test, stats.splits, MILLION / 100);
	KUNIT_EXPECT_LE(test, stats.bytes, 36 * MILLION);
	chtable_destroy(table);
	return writes / MILLION;
}

static void copying_a_walk_stays_linear(struct kunit *test)
{
	struct chtable *source = new_seeded_table(test, &item_params, 3);
	struct item *item, *items = new_items(test, MILLION), *order = new_items(test, MILLION);
	const unsigned int lines = CHTABLE_LARGE_BYTES / CHTABLE_LINE_BYTES;
	struct chtable_cursor cursor = { };
	unsigned long i;

	insert_items(test, source, items, MILLION);
	for (i = 0; i < MILLION && (item = step(source, &cursor)); i++)
		order[i].key = item->key;
	KUNIT_ASSERT_EQ(test, i, MILLION);

	KUNIT_EXPECT_LE(test, copy_walk(test, order, 4, false), 6);
	KUNIT_EXPECT_LE(test, copy_walk(test, order, 4, true), 6);
	KUNIT_EXPECT_LE(test, copy_walk(test, order, 3, false), 6);
	/*
	 * With the source's seed, each insert pushes an entry out of every line of one long
	 * run. That run crowds its slices, so it grows past the threshold before the split ends.
	 */
	KUNIT_EXPECT_LE(test, copy_walk(test, order, 3, true), lines / 3);
}

static void entries_just_below_a_split_point_fit(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 5);
	struct item *items = new_items(test, 2000);
	unsigned int i;

	aim_items(table, items, 2000, BIT(31) - BIT(24), BIT(31) - 1);
	insert_items(test, table, items, 2000);
	/* Each of the first eight splits has left its lower or upper half empty. */
	KUNIT_EXPECT_GT(test, stats_of(table).depth, 8);
	assert_found(test, table, items, 2000);
	assert_sound(test, table);

	for (i = 0; i < 2000; i += 50) {
		remove_items(test, table, items + i, 50);
		settle();
		assert_found(test, table, items + i + 50, 1950 - i);
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static void splitting_ends_at_the_deepest_segment(struct kunit *test)
{
	const unsigned int nr = round_up(CHTABLE_LARGE_LINES * CHTABLE_SLOTS + 1,
					 CHTABLE_MAX_COLLISIONS);
	struct chtable *table = new_seeded_table(test, &colliding_params, 6);
	struct item *items = new_items(test, nr);
	DECLARE_BITMAP(taken, BIT(32 - CHTABLE_MAX_DEPTH)) = { };
	unsigned int i, n = 0;
	int err = 0;
	u32 hash;
	u64 key;

	for (key = 0; n < nr; key += CHTABLE_MAX_COLLISIONS) {
		hash = __chtable_hash(table, &key, &colliding_params);
		if (hash >> (32 - CHTABLE_MAX_DEPTH) || __test_and_set_bit(hash, taken))
			continue;
		for (i = 0; i < CHTABLE_MAX_COLLISIONS; i++)
			items[n++].key = key + i;
		cond_resched();
	}

	for (n = 0; n < nr && !err; n += !err)
		err = chtable_insert(table, items + n, GFP_KERNEL);
	KUNIT_EXPECT_EQ(test, err, -EOVERFLOW);
	KUNIT_EXPECT_EQ(test, stats_of(table).depth, CHTABLE_MAX_DEPTH);
	KUNIT_EXPECT_EQ(test, stats_of(table).segments, CHTABLE_MAX_DEPTH + 1);
	assert_found(test, table, items, n);
	assert_sound(test, table);

	remove_items(test, table, items, n);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(memory_stays_level_and_comes_back),
	KUNIT_CASE(churn_at_a_split_does_not_thrash),
	KUNIT_CASE_SLOW(hovering_at_any_threshold_does_not_thrash),
	KUNIT_CASE_SLOW(copying_a_walk_stays_linear),
	KUNIT_CASE(entries_just_below_a_split_point_fit),
	KUNIT_CASE_SLOW(splitting_ends_at_the_deepest_segment),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-resize",
	.test_cases = cases,
};

kunit_test_suite(suite);
