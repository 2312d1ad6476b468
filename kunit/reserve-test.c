// SPDX-License-Identifier: GPL-2.0
/*
 * Reservation and spares.
 */
#include "fixture.h"

static DEFINE_RAW_SPINLOCK(callers_lock);

/* Interrupts stay off, so no refill runs. Returns how many went in. */
static unsigned long insert_locked(struct chtable *table, struct item *items, unsigned long nr,
				   int *err)
{
	unsigned long i;

	guard(raw_spinlock_irqsave)(&callers_lock);
	for (i = 0, *err = 0; i < nr && !*err; i += !*err)
		*err = chtable_insert(table, &items[i], CHTABLE_NOALLOC);
	return i;
}

static void no_reservation_no_memory(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 100);
	unsigned long n;
	int err;

	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, CHTABLE_NOALLOC), -ENOBUFS);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, CHTABLE_NOALLOC | __GFP_NOWARN),
			-ENOBUFS);
	insert_items(test, table, items, 1);
	n = 1 + insert_locked(table, items + 1, 99, &err);
	KUNIT_EXPECT_EQ(test, err, -ENOBUFS);
	KUNIT_EXPECT_EQ(test, chtable_count(table), n);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 3);
}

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
		settle(table);
		KUNIT_EXPECT_EQ(test, stats_of(table).splits, before.splits);
		KUNIT_EXPECT_EQ(test, stats_of(table).bytes, before.bytes);
	}
}

static void spares_run_out_and_are_refilled(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 200000);
	unsigned long splits, bytes, n = 0;
	int err;

	/* Its first overflow needs a node too. */
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 90000, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, stats_of(table).depth, CHTABLE_ROOT_BITS);
	bytes = stats_of(table).bytes;

	while (n < 120000) {
		splits = stats_of(table).splits;
		n += insert_locked(table, items + n, 200000 - n, &err);
		KUNIT_ASSERT_EQ(test, err, -ENOBUFS);
		KUNIT_ASSERT_EQ(test, atomic_long_read(&table->splits),
				splits + CHTABLE_SPARE_SPLITS);
		KUNIT_ASSERT_NULL(test, find_item(table, n));
		KUNIT_ASSERT_EQ(test, chtable_count(table), n);
		settle(table);
	}
	assert_found(test, table, items, n);
	assert_sound(test, table);

	remove_items(test, table, items, n);
	settle(table);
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
	settle(table);
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, stats_of(small).bytes);

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 0, GFP_KERNEL), 0);
	settle(table);
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(no_reservation_no_memory),
	KUNIT_CASE(reserved_entries_need_no_memory),
	KUNIT_CASE(spares_run_out_and_are_refilled),
	KUNIT_CASE(reservation_can_be_lowered_and_ended),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-reserve",
	.test_cases = cases,
};

kunit_test_suite(suite);
