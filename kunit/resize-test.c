// SPDX-License-Identifier: GPL-2.0
/*
 * Growth and shrinkage, also in the orders that are hardest for them.
 */
#include "core/ahead.h"
#include "fixture.h"

#define MILLION	1000000

static void memory_stays_level_and_comes_back(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, MILLION);
	unsigned long n, chunk, bytes, last;
	struct chtable_stats stats;

	insert_items(test, table, items, 10000);
	settle(table);
	last = stats_of(table).bytes;
	for (n = 10000; n < MILLION; n += chunk) {
		chunk = min(n / 50, MILLION - n);
		insert_items(test, table, items + n, chunk);
		settle(table);
		bytes = stats_of(table).bytes;
		KUNIT_ASSERT_LE_MSG(test, bytes, 24 * (n + chunk), "at %lu entries", n + chunk);
		KUNIT_ASSERT_LE_MSG(test, bytes, last * 9 / 8, "at %lu entries", n + chunk);
		last = bytes;
	}
	assert_found(test, table, items, MILLION);
	assert_sound(test, table);

	for (; n > 10; n /= 10) {
		remove_items(test, table, items + n / 10, n - n / 10);
		settle(table);
		KUNIT_EXPECT_LE(test, stats_of(table).bytes, 100 * (n / 10) + 256);
		assert_found(test, table, items, n / 10);
		assert_sound(test, table);
	}
	remove_items(test, table, items, n);
	settle(table);
	stats = stats_of(table);
	KUNIT_EXPECT_EQ(test, stats.bytes, 0);
	KUNIT_EXPECT_EQ(test, stats.merges, stats.splits);
	KUNIT_EXPECT_NULL(test, rcu_access_pointer(table->counters));
}

static void churn_at_a_split_does_not_thrash(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 2);
	struct item *items = new_items(test, 1000);
	unsigned int n, round;

	for (n = 0; !stats_of(table).splits; n++)
		insert_items(test, table, items + n, 1);
	for (round = 0; round < 10; round++) {
		remove_items(test, table, items, n / 3);
		set_bit(0, &table->sparse_zones);
		chtable_kick(table);
		settle(table);
		insert_items(test, table, items, n / 3);
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).splits, 1);
	KUNIT_EXPECT_EQ(test, stats_of(table).merges, 0);
}

/* How many of 100,000 inserts copy a segment, if the worker runs once in @period. */
static unsigned int copying_inserts(struct kunit *test, gfp_t gfp, unsigned int period)
{
	struct chtable *table = new_seeded_table(test, &item_params, 7);
	struct item *items = new_items(test, 100000);
	unsigned int i, copies = 0;
	void *before;
	u32 hash;

	insert_items(test, table, items, 1);
	for (i = 1; i < 100000; i++) {
		hash = __chtable_hash(table, &items[i].key, &item_params);
		before = view_of(table, hash).seg;
		KUNIT_ASSERT_EQ(test, chtable_insert(table, &items[i], gfp), 0);
		copies += view_of(table, hash).seg != before;
		if (i % period == 0)
			flush_work(&table->refill_work);
	}
	assert_found(test, table, items, 100000);
	assert_sound(test, table);
	return copies;
}

static void workers_grow_segments_ahead(struct kunit *test)
{
	KUNIT_EXPECT_LT(test, copying_inserts(test, GFP_KERNEL, 1), 200);
	KUNIT_EXPECT_LT(test, copying_inserts(test, GFP_ATOMIC, 1), 200);
	/* Late for many, which must not cut the others off. */
	KUNIT_EXPECT_LT(test, copying_inserts(test, GFP_KERNEL, 2000), 600);
	/* Not for a caller whose memory is charged, or who allows no wakeup. */
	KUNIT_EXPECT_GT(test, copying_inserts(test, GFP_KERNEL_ACCOUNT, 1), 700);
	KUNIT_EXPECT_GT(test, copying_inserts(test, __GFP_HIGH, 1), 700);
}

static void a_stale_request_grows_nothing(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 8);
	struct item *items = new_items(test, 20000);
	unsigned int n = 0, requested = 0;
	unsigned long splits;
	u32 hash;

	/* Keeps the worker from the requests until their segments are empty. */
	insert_items(test, table, items, 1);
	disable_work_sync(&table->refill_work);
	while (++n < 20000 && requested < 100) {
		insert_items(test, table, items + n, 1);
		hash = __chtable_hash(table, &items[n].key, &item_params);
		requested += view_of(table, hash).seg->requested &&
			     view_of(table, hash).shape->size == CHTABLE_LARGE;
	}
	KUNIT_EXPECT_EQ(test, requested, 100);
	disable_delayed_work_sync(&table->shrink_work);
	remove_items(test, table, items, n);

	splits = stats_of(table).splits;
	chtable_ahead_grow(table);
	KUNIT_EXPECT_EQ(test, stats_of(table).splits, splits);
}

/* Insert a walk of one table into another, and return the slots written per entry. */
static unsigned long copy_walk(struct kunit *test, struct item *order, u64 seed, bool reverse)
{
	struct chtable *table = new_seeded_table(test, &item_params, seed);
	unsigned long i, writes = 0;
	struct chtable_view before;
	struct chtable_stats stats;
	struct item *item;
	u32 hash, moves;

	for (i = 0; i < MILLION; i++) {
		item = &order[reverse ? MILLION - 1 - i : i];
		hash = __chtable_hash(table, &item->key, &item_params);
		before = i ? view_of(table, hash) : (struct chtable_view){ };
		moves = i ? before.seg->moves : 0;
		insert_items(test, table, item, 1);
		writes += view_of(table, hash).seg->moves -
			  (view_of(table, hash).seg == before.seg ? moves : 0);
	}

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
	struct chtable_cursor cursor = { };
	unsigned long i;

	insert_items(test, source, items, MILLION);
	for (i = 0; i < MILLION && (item = step(source, &cursor)); i++)
		order[i].key = item->key;
	KUNIT_ASSERT_EQ(test, i, MILLION);

	KUNIT_EXPECT_LE(test, copy_walk(test, order, 4, false), 6);
	KUNIT_EXPECT_LE(test, copy_walk(test, order, 4, true), 6);
	KUNIT_EXPECT_LE(test, copy_walk(test, order, 3, false), 6);
	KUNIT_EXPECT_LE(test, copy_walk(test, order, 3, true), 18);
}

static void entries_just_below_a_split_point_fit(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 5);
	struct item *items = new_items(test, 2000);
	bool skewed = false;
	unsigned int i;

	aim_items(table, items, 2000, BIT(31) - BIT(24), BIT(31) - 1);
	for (i = 0; i < 2000; i++) {
		insert_items(test, table, items + i, 1);
		skewed |= view_of(table, BIT(31) - 1).shape->size == CHTABLE_SKEWED;
	}
	KUNIT_EXPECT_TRUE(test, skewed);
	assert_found(test, table, items, 2000);
	assert_sound(test, table);

	/* A merge of these can fail as well; it must be made up for later. */
	for (i = 0; i < 2000; i += 50) {
		remove_items(test, table, items + i, 50);
		settle(table);
		assert_found(test, table, items + i + 50, 1950 - i);
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static void splitting_ends_at_the_deepest_segment(struct kunit *test)
{
	const unsigned int nr = round_up(CHTABLE_LARGE_LIMIT + 1, CHTABLE_MAX_COLLISIONS);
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
	settle(table);
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(memory_stays_level_and_comes_back),
	KUNIT_CASE(churn_at_a_split_does_not_thrash),
	KUNIT_CASE_SLOW(workers_grow_segments_ahead),
	KUNIT_CASE(a_stale_request_grows_nothing),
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
