// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The figures of chtable_get_health(). Those that need an allocation to fail are tested in
 * shortage-test.c.
 */
#include "fixture.h"

/* The value of "fullest" at which the manual says to act. */
#define ALARM	900

static void id_is_unique_and_lasts(struct kunit *test)
{
	static DEFINE_CHTABLE(fixed, &item_params);
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 1000);
	u32 id = health_of(table).id, fixed_id = health_of(&fixed).id;

	KUNIT_EXPECT_NE(test, id, 0);
	KUNIT_EXPECT_NE(test, fixed_id, 0);
	KUNIT_EXPECT_NE(test, fixed_id, id);
	insert_items(test, table, items, 1000);
	remove_items(test, table, items, 1000);
	settle();
	KUNIT_EXPECT_EQ(test, health_of(table).id, id);
	KUNIT_EXPECT_EQ(test, health_of(&fixed).id, fixed_id);

	chtable_destroy(table);
	KUNIT_EXPECT_NE(test, health_of(table).id, id);
}

static void fullest_rises_before_the_first_refusal(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 5000);
	unsigned int fullest = 0, warnings = 0, i;
	int err = 0;

	KUNIT_EXPECT_EQ(test, health_of(table).fullest, 0);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 1000, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, health_of(table).reserved, 1000);
	pause_worker(test);
	for (i = 0; !err && i < 5000; i++) {
		KUNIT_ASSERT_GE(test, health_of(table).fullest, fullest);
		fullest = health_of(table).fullest;
		warnings += fullest >= ALARM && fullest < CHTABLE_FULL;
		err = chtable_insert(table, &items[i], CHTABLE_NOALLOC);
	}
	KUNIT_EXPECT_EQ(test, err, -ENOBUFS);
	KUNIT_EXPECT_EQ(test, fullest, CHTABLE_FULL);
	KUNIT_EXPECT_GE(test, warnings, CHTABLE_LARGE_LINES * CHTABLE_SLOTS / 10);

	resume_worker(test);
	settle();
	KUNIT_EXPECT_LT(test, health_of(table).fullest, 750);
}

/* A lone small segment is left out: it has so few slots that each is a large step. */
static void ordinary_growth_raises_no_alarm(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 3000);
	unsigned int i;

	pause_worker(test);
	insert_items(test, table, items, 100);
	for (i = 100; i < 3000; i++) {
		insert_items(test, table, items + i, 1);
		KUNIT_ASSERT_LT(test, health_of(table).fullest, ALARM);
	}
}

static void each_refusal_counts_under_its_cause(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key),
		.key_len = sizeof(u64),
		.max_entries = 2,
	};
	struct chtable *table = new_table(test, &params);
	struct item *items = new_items(test, 3);
	struct chtable_health health;

	KUNIT_EXPECT_EQ(test, health_of(table).max_entries, 2);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, CHTABLE_NOALLOC), -ENOBUFS);
	insert_items(test, table, items, 2);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items + 2, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items + 2, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, GFP_KERNEL), -EEXIST);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, NULL, GFP_KERNEL), -EINVAL);

	health = health_of(table);
	KUNIT_EXPECT_EQ(test, health.max_entries, 2);
	KUNIT_EXPECT_EQ(test, health.refused_nobufs, 1);
	KUNIT_EXPECT_EQ(test, health.refused_limit, 2);
	KUNIT_EXPECT_EQ(test, health.refused_nomem, 0);
	KUNIT_EXPECT_EQ(test, health.refused_collisions, 0);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 3);
}

static u64 one_hash(const void *key, const siphash_key_t *seed)
{
	return 0;
}

static void a_poor_hash_counts_as_collisions(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key),
		.key_len = sizeof(u64),
		.hash = one_hash,
	};
	struct item *items = new_items(test, CHTABLE_MAX_COLLISIONS + 1);
	struct chtable *table = new_table(test, &params);

	insert_items(test, table, items + 1, CHTABLE_MAX_COLLISIONS);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, GFP_KERNEL), -EOVERFLOW);
	KUNIT_EXPECT_EQ(test, health_of(table).refused_collisions, 1);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 1);
}

static void an_unfinished_resize_counts_once(struct kunit *test)
{
	struct chtable *splitting = new_seeded_table(test, &item_params, 1);
	struct chtable *merging = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 1000);

	pause_worker(test);
	start_split(test, splitting, items);
	start_merge(test, merging, items);
	KUNIT_EXPECT_EQ(test, health_of(splitting).resizing, 1);
	KUNIT_EXPECT_EQ(test, health_of(merging).resizing, 1);
	KUNIT_EXPECT_EQ(test, health_of(splitting).starved, 0);

	resume_worker(test);
	settle();
	KUNIT_EXPECT_EQ(test, health_of(splitting).resizing, 0);
	KUNIT_EXPECT_EQ(test, health_of(merging).resizing, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(id_is_unique_and_lasts),
	KUNIT_CASE(fullest_rises_before_the_first_refusal),
	KUNIT_CASE(ordinary_growth_raises_no_alarm),
	KUNIT_CASE(each_refusal_counts_under_its_cause),
	KUNIT_CASE(a_poor_hash_counts_as_collisions),
	KUNIT_CASE(an_unfinished_resize_counts_once),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-health",
	.test_cases = cases,
};

kunit_test_suite(suite);
