// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Reservation, and the spare slots beyond it.
 */
#include "fixture.h"

static void reserved_entries_need_no_memory(struct kunit *test)
{
	/* Some are the most that their depth is chosen for. */
	static const unsigned long sizes[] = { 1, 300, 5000, CHTABLE_LARGE_LIMIT * 2 / 3 << 8 };
	struct item *items = new_items(test, 2 * sizes[3]);
	struct chtable_stats before;
	struct chtable *table;
	unsigned long i, s, n;
	int err;

	for (s = 0; s < ARRAY_SIZE(sizes); s++) {
		n = sizes[s];
		table = new_seeded_table(test, &item_params, s);
		insert_items(test, table, items, n / 2);
		KUNIT_ASSERT_EQ(test, chtable_reserve(table, n, GFP_KERNEL), 0);
		before = stats_of(table);

		KUNIT_ASSERT_EQ(test, insert_locked(table, items + n / 2, n - n / 2, &err),
				n - n / 2);
		for (i = 0; i < n; i++) {
			remove_items(test, table, items + i, 1);
			KUNIT_ASSERT_EQ(test, insert_locked(table, items + n + i, 1, &err), 1);
		}
		remove_items(test, table, items + n, n);
		settle();
		KUNIT_EXPECT_EQ(test, stats_of(table).splits, before.splits);
		KUNIT_EXPECT_EQ(test, stats_of(table).bytes, before.bytes);
	}
}

static void cost_follows_the_reservation(struct kunit *test)
{
	struct item *items = new_items(test, 1000);
	struct chtable *table = new_table(test, &item_params);
	unsigned long n, bytes, counters = chtable_counters_bytes();
	int err;

	for (n = 1; n < 300000; n += n / 8 + 1) {
		KUNIT_ASSERT_EQ(test, chtable_reserve(table, n, GFP_KERNEL), 0);
		bytes = stats_of(table).bytes;
		KUNIT_ASSERT_LE_MSG(test, bytes, 64 * n + 256 + (n > 100) * counters, "for %lu", n);
		if (n >= 2000)
			KUNIT_ASSERT_LE_MSG(test, bytes, 40 * n + counters, "for %lu", n);
		/* One segment takes any keys, until every slot is in use. */
		if (!stats_of(table).depth)
			KUNIT_ASSERT_GE(test, insert_locked(table, items, 1000, &err), n * 15 / 8);
		chtable_destroy(table);
	}
}

static void spares_run_out_and_segments_grow(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 400000);
	/* Its first split needs a node too. */
	unsigned long reserved = CHTABLE_LARGE_LIMIT * 2 / 3 << CHTABLE_ROOT_BITS;
	unsigned long bytes, more, n = 0;
	int err;

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, reserved, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, stats_of(table).depth, CHTABLE_ROOT_BITS);
	bytes = stats_of(table).bytes;

	while (n < 200000) {
		more = insert_locked(table, items + n, 400000 - n, &err);
		KUNIT_ASSERT_EQ(test, err, -ENOBUFS);
		/* The spares of all segments are a good part of the table. */
		KUNIT_ASSERT_GT(test, more, n / 20);
		n += more;
		KUNIT_ASSERT_NULL(test, find_item(table, n));
		KUNIT_ASSERT_EQ(test, chtable_count(table), n);
		settle();
	}
	assert_found(test, table, items, n);
	assert_sound(test, table);

	remove_items(test, table, items, n);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, bytes);
}

static void reservation_can_be_lowered_and_ended(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct chtable *small = new_table(test, &item_params);

	KUNIT_EXPECT_EQ(test, chtable_reserve(table, 10, GFP_ATOMIC), -EINVAL);
	KUNIT_EXPECT_EQ(test, chtable_reserve(table, CHTABLE_MAX_ENTRIES + 1, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, chtable_reserve(table, 0, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 200000, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 1000, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, chtable_reserve(small, 1000, GFP_KERNEL), 0);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, stats_of(small).bytes);

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 0, GFP_KERNEL), 0);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(reserved_entries_need_no_memory),
	KUNIT_CASE(cost_follows_the_reservation),
	KUNIT_CASE(spares_run_out_and_segments_grow),
	KUNIT_CASE(reservation_can_be_lowered_and_ended),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-reserve",
	.test_cases = cases,
};

kunit_test_suite(suite);
