// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Reservation, and the spare slots beyond it.
 */
#include "fixture.h"

static void reserved_entries_need_no_memory(struct kunit *test)
{
	/* Some are the most that their depth is chosen for. */
	const unsigned long sizes[] = { 1, 300, 5000, THRESHOLD * 2 / 3 << 8 };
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
	unsigned long n, bytes, directory = chtable_branch_bytes(0) + chtable_counters_bytes();
	int err;

	for (n = 1; n < 300000; n += n / 8 + 1) {
		KUNIT_ASSERT_EQ(test, chtable_reserve(table, n, GFP_KERNEL), 0);
		bytes = stats_of(table).bytes;
		KUNIT_ASSERT_LE_MSG(test, bytes, 64 * n + 256 + (n > 100) * directory, "for %lu",
				    n);
		/* Just past a doubling, a segment is reserved for a quarter of its slots. */
		if (n >= 2000)
			KUNIT_ASSERT_LE_MSG(test, bytes, 56 * n + directory, "for %lu", n);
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
	/* Its first split needs a branch too. */
	unsigned long reserved = THRESHOLD * 2 / 3 << CHTABLE_ROOT_BITS;
	unsigned long bytes, more, n = 0;
	int err;

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, reserved, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, stats_of(table).depth, CHTABLE_ROOT_BITS);
	bytes = stats_of(table).bytes;
	settle();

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

static void final_segments_are_built_at_once(struct kunit *test)
{
	/* From no segment and from each kind of single one, to one level of branches and to two. */
	static const unsigned int depths[] = { 0, 1, 2, CHTABLE_ROOT_BITS, CHTABLE_ROOT_BITS + 2 };
	static const unsigned int counts[] = { 0, 3, 140 };
	struct item *items = new_items(test, 140);
	unsigned long d, c, bytes, entries;
	struct chtable *table;
	u32 *retired;

	for (d = 0; d < ARRAY_SIZE(depths); d++) {
		for (c = 0; c < ARRAY_SIZE(counts); c++) {
			table = new_seeded_table(test, &item_params, d);
			insert_items(test, table, items, counts[c]);
			settle();
			bytes = stats_of(table).bytes ?: FIRST_BYTES;
			/* The statistics would leave out what a grace period has freed. */
			retired = table->retired.longs;
			retired[0] = 0;
			retired[1] = 0;

			entries = THRESHOLD * 2 / 3 << depths[d];
			KUNIT_ASSERT_EQ(test, chtable_reserve(table, entries, GFP_KERNEL), 0);
			KUNIT_EXPECT_EQ(test, stats_of(table).segments, BIT(depths[d]));
			KUNIT_EXPECT_LE_MSG(test, (retired[0] + retired[1]) * sizeof(long), bytes,
					    "%u entries, to depth %u", counts[c], depths[d]);
			assert_found(test, table, items, counts[c]);
			assert_sound(test, table);
			chtable_destroy(table);
		}
	}
}

/* Past the reservation, writers that may allocate would otherwise use up the spares. */
static void spares_are_left_to_writers_that_cannot_allocate(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 2001), *urgent = items + 2000;
	unsigned int i;

	pause_worker(test);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 1, GFP_KERNEL), 0);
	/* The fifth would take the last slot of a segment of 128 bytes. */
	for (i = 0; i < 2000; i++) {
		insert_items(test, table, items + i, 1);
		KUNIT_ASSERT_EQ_MSG(test, chtable_insert(table, urgent, CHTABLE_NOALLOC), 0,
				    "after %u", i + 1);
		remove_items(test, table, urgent, 1);
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 0);
}

static void no_writer_allocates_within_the_reserved_count(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	const unsigned long nr = THRESHOLD + 10;
	struct item *items = new_items(test, nr);
	unsigned long bytes;

	pause_worker(test);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, nr, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, stats_of(table).segments, 2);
	bytes = stats_of(table).bytes;
	/* They all fall to one segment, and take it past its threshold. */
	aim_items(table, items, nr, 0, BIT(31) - 1);
	insert_items(test, table, items, nr);
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, bytes);

	resume_worker(test);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).segments, 3);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(reserved_entries_need_no_memory),
	KUNIT_CASE(cost_follows_the_reservation),
	KUNIT_CASE(spares_run_out_and_segments_grow),
	KUNIT_CASE(reservation_can_be_lowered_and_ended),
	KUNIT_CASE(final_segments_are_built_at_once),
	KUNIT_CASE(spares_are_left_to_writers_that_cannot_allocate),
	KUNIT_CASE(no_writer_allocates_within_the_reserved_count),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-reserve",
	.test_cases = cases,
};

kunit_test_suite(suite);
