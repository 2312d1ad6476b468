// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The insert that evicts, and a limit that changes.
 */
#include "fixture.h"

#define LIMIT	1000

static const struct chtable_params limited_params = {
	.key_offset = offsetof(struct item, key),
	.key_len = sizeof(u64),
	.max_entries = LIMIT,
};

static unsigned int scored;

static u64 by_key(const void *item)
{
	scored++;
	return ((const struct item *)item)->key;
}

static u64 pinned(const void *item)
{
	scored++;
	return U64_MAX;
}

/* As in a hard interrupt. Returns the victim, or an error. */
static struct item *add(struct chtable *table, struct item *item, u64 (*score)(const void *item))
{
	void *victim = item;
	int err;

	scored = 0;
	scoped_guard(irqsave)
		err = chtable_insert_or_evict(table, item, CHTABLE_NOALLOC, score, &victim);
	WARN_ON(err && victim);
	return err ? ERR_PTR(err) : victim;
}

static void evicts_only_at_the_limit(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &limited_params, 1);
	struct item *victim, *items = new_items(test, 5 * LIMIT);
	struct chtable_stats before;
	unsigned long i, ages = 0;

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, LIMIT, GFP_KERNEL), 0);
	before = stats_of(table);
	for (i = 0; i < LIMIT; i++)
		KUNIT_ASSERT_NULL(test, add(table, &items[i], by_key));
	for (; i < 5 * LIMIT; i++) {
		victim = add(table, &items[i], by_key);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, victim);
		KUNIT_ASSERT_EQ(test, scored, 8);
		KUNIT_ASSERT_NULL(test, find_item(table, victim->key));
		KUNIT_ASSERT_PTR_EQ(test, find_item(table, i), &items[i]);
		KUNIT_ASSERT_EQ(test, chtable_count(table), LIMIT);
		ages += i - victim->key < LIMIT / 4;
	}
	/* The lowest of eight is seldom among the newest quarter. */
	KUNIT_EXPECT_LT(test, ages, LIMIT / 10);

	KUNIT_EXPECT_PTR_EQ(test, add(table, &items[i - 1], by_key), ERR_PTR(-EEXIST));
	KUNIT_EXPECT_EQ(test, scored, 0);
	KUNIT_EXPECT_PTR_EQ(test, add(table, NULL, by_key), ERR_PTR(-EINVAL));
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).splits, before.splits);
	KUNIT_EXPECT_EQ(test, stats_of(table).merges, 0);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 0);
	KUNIT_EXPECT_EQ(test, health_of(table).evictions, 4 * LIMIT);
	assert_sound(test, table);
}

static void pinned_entries_stay(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &limited_params, 1);
	struct item *items = new_items(test, LIMIT + 1);

	insert_items(test, table, items, LIMIT);
	KUNIT_EXPECT_PTR_EQ(test, add(table, &items[LIMIT], pinned), ERR_PTR(-E2BIG));
	KUNIT_EXPECT_EQ(test, scored, 32);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 1);
	assert_found(test, table, items, LIMIT);
	KUNIT_EXPECT_NULL(test, find_item(table, LIMIT));
}

static void evicts_for_lack_of_slots(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 100);
	unsigned long nr;
	int err;

	pause_worker(test);
	KUNIT_EXPECT_PTR_EQ(test, add(table, items, by_key), ERR_PTR(-ENOBUFS));
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 1, GFP_KERNEL), 0);
	nr = insert_locked(table, items, 100, &err);
	KUNIT_ASSERT_EQ(test, err, -ENOBUFS);

	KUNIT_EXPECT_PTR_EQ(test, add(table, &items[nr], pinned), ERR_PTR(-ENOBUFS));
	KUNIT_EXPECT_PTR_EQ(test, add(table, &items[nr], by_key), &items[0]);
	assert_found(test, table, items + 1, nr);
	assert_sound(test, table);
	chtable_destroy(table);
}

static void limit_can_change(struct kunit *test)
{
	struct chtable *table = new_table(test, &limited_params);
	struct item *victim, *items = new_items(test, LIMIT + 1);

	KUNIT_EXPECT_EQ(test, chtable_set_max_entries(table, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, chtable_set_max_entries(table, LIMIT + 1), -EINVAL);

	/* Before the first insert, too. */
	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, 100), 0);
	insert_items(test, table, items, 100);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, &items[100], GFP_KERNEL), -E2BIG);

	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, 50), 0);
	assert_found(test, table, items, 100);
	remove_items(test, table, items, 10);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, GFP_KERNEL), -E2BIG);
	victim = add(table, items, by_key);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, victim);
	KUNIT_EXPECT_EQ(test, chtable_count(table), 90);

	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, LIMIT), 0);
	insert_items(test, table, items + 100, LIMIT - 100);
	insert_items(test, table, items + 1, 9);
	insert_items(test, table, victim, 1);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, &items[LIMIT], GFP_KERNEL), -E2BIG);
}

static void limit_can_come_before_the_first_use(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 4);

	KUNIT_EXPECT_EQ(test, chtable_set_max_entries(table, CHTABLE_MAX_ENTRIES + 1), -EINVAL);
	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, 2), 0);
	insert_items(test, table, items, 2);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, &items[2], GFP_KERNEL), -E2BIG);
	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, 3), 0);
	insert_items(test, table, &items[2], 1);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, &items[3], GFP_KERNEL), -E2BIG);

	/* Destroying the table ends the limit. Each kind of first use then forbids one. */
	chtable_destroy(table);
	insert_items(test, table, items, 4);
	KUNIT_EXPECT_EQ(test, chtable_set_max_entries(table, 5), -EINVAL);
	chtable_destroy(table);
	KUNIT_ASSERT_EQ(test, chtable_prepare(table, &items->key, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, chtable_set_max_entries(table, 5), -EINVAL);
	chtable_destroy(table);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 4, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, chtable_set_max_entries(table, 5), -EINVAL);
	KUNIT_EXPECT_EQ(test, health_of(table).max_entries, 0);
}

static void victims_stay_out_after_a_resize(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &limited_params, 1);
	struct item *victim, *items = new_items(test, LIMIT);
	unsigned long i, nr;

	pause_worker(test);
	nr = start_split(test, table, items);
	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, nr), 0);
	/* Each of these copies a slice, and some evict an entry that has its copy already. */
	for (i = nr; health_of(table).resizing; i++) {
		KUNIT_ASSERT_LT(test, i, LIMIT);
		victim = add(table, &items[i], by_key);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, victim);
		victim->seen = 1;
		assert_sound(test, table);
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).splits, 1);
	KUNIT_EXPECT_EQ(test, chtable_count(table), nr);
	while (i--)
		KUNIT_ASSERT_PTR_EQ(test, find_item(table, i), items[i].seen ? NULL : &items[i]);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(evicts_only_at_the_limit),
	KUNIT_CASE(pinned_entries_stay),
	KUNIT_CASE(evicts_for_lack_of_slots),
	KUNIT_CASE(limit_can_change),
	KUNIT_CASE(limit_can_come_before_the_first_use),
	KUNIT_CASE(victims_stay_out_after_a_resize),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-evict",
	.test_cases = cases,
};

kunit_test_suite(suite);
