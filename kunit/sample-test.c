// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Picking entries at random.
 */
#include "fixture.h"

/* Enough that chance alone keeps each count well within the promised factors. */
#define FAIR	100

static struct item *sample(struct chtable *table, u32 random)
{
	guard(rcu)();
	return chtable_sample(table, random);
}

static void empty_table_gives_nothing(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *item = new_items(test, 1);
	u32 random;

	KUNIT_EXPECT_NULL(test, sample(table, 0));
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 10000, GFP_KERNEL), 0);
	KUNIT_EXPECT_NULL(test, sample(table, U32_MAX));
	insert_items(test, table, item, 1);
	/* Some of these draw nothing but blanks. */
	for (random = 0; random < 20000; random++)
		KUNIT_ASSERT_PTR_EQ(test, sample(table, random * 0x61c88647), item);
}

static void every_entry_has_its_chance(struct kunit *test)
{
	/* Small, of mixed sizes and depths, and with most segments empty. */
	static const struct { unsigned int entries, reserved; } tables[] = {
		{ 2 }, { 4 }, { 50 }, { 1000 }, { 2000 }, { 2900 },
		{ 100, 80000 }, { 700, 80000 }, { 3000, 80000 },
	};
	unsigned int t, i, nr;
	struct chtable *table;
	struct rnd_state rnd;
	struct item *items;

	/* A resize that the worker ended at a time of its own would change the draws. */
	pause_worker(test);
	prandom_seed_state(&rnd, 1);
	for (t = 0; t < ARRAY_SIZE(tables); t++) {
		nr = tables[t].entries;
		items = new_items(test, nr);
		table = new_seeded_table(test, &item_params, t);
		KUNIT_ASSERT_EQ(test, chtable_reserve(table, tables[t].reserved, GFP_KERNEL), 0);
		insert_items(test, table, items, nr);
		for (i = 0; i < FAIR * nr; i++) {
			sample(table, prandom_u32_state(&rnd))->seen++;
			cond_resched();
		}
		for (i = 0; i < nr; i++) {
			KUNIT_ASSERT_GT_MSG(test, 3 * items[i].seen, FAIR, "table %u", t);
			KUNIT_ASSERT_LT_MSG(test, 2 * items[i].seen, 5 * FAIR, "table %u", t);
		}
		chtable_destroy(table);
	}
}

/* Draws that ran out would fall back on the first entry in hash order. */
static void prepared_slots_favour_no_entry(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 2);
	u64 key;
	u32 i;

	insert_items(test, table, items, 2);
	for (key = 2; key < 130; key++)
		KUNIT_ASSERT_EQ(test, chtable_prepare(table, &key, GFP_KERNEL), 0);
	settle();
	for (i = 0; i < 2000; i++)
		sample(table, i)->seen++;
	KUNIT_EXPECT_GT(test, items[0].seen, 850);
	KUNIT_EXPECT_GT(test, items[1].seen, 850);
}

/* The draws nearly all fall in the large, empty segments beside them, and run out. */
static void entries_in_a_narrow_range_are_found(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *item, *items = new_items(test, 1000);
	u32 random;

	aim_items(table, items, 1000, BIT(31), BIT(31) + BIT(22));
	insert_items(test, table, items, 1000);
	for (random = 0; random < 1000; random++) {
		item = sample(table, random);
		KUNIT_ASSERT_TRUE(test, item >= items && item < items + 1000);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(empty_table_gives_nothing),
	KUNIT_CASE_SLOW(every_entry_has_its_chance),
	KUNIT_CASE(prepared_slots_favour_no_entry),
	KUNIT_CASE(entries_in_a_narrow_range_are_found),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-sample",
	.test_cases = cases,
};

kunit_test_suite(suite);
