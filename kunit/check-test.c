// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The checker must see damage to a table, or no other test can rely on it.
 */
#include "resize/slice.h"
#include "fixture.h"

static struct chtable *filled(struct kunit *test, const struct chtable_params *params)
{
	struct chtable *table = new_seeded_table(test, params, 1);

	test->priv = new_items(test, 1000);
	insert_items(test, table, test->priv, 1000);
	settle();
	assert_sound(test, table);
	return table;
}

static void expect_fault(struct kunit *test, struct chtable *table, const char *fault)
{
	KUNIT_EXPECT_STREQ(test, chtable_check(table) ?: "none", fault);
}

static void changed_key(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);
	struct item *items = test->priv;

	items[500].key = 5000;
	expect_fault(test, table, "a key has changed since its insert");
}

static void duplicate_key(struct kunit *test)
{
	struct chtable *table = filled(test, &colliding_params);
	struct item *items = test->priv;

	items[2].key = items[0].key;
	expect_fault(test, table, "two entries have one key");
}

static void duplicate_rank(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);
	struct item *twin = new_items(test, 1);
	u32 hash = __chtable_hash(table, &twin->key, &item_params);
	struct chtable_view view = view_of(table, hash);

	chtable_segment_insert(view.seg, __chtable_home(view, hash), hash, twin);
	expect_fault(test, table, "two entries have one hash and one rank");
}

static void wrong_total(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);

	atomic_long_inc(&rcu_dereference_raw(table->counters)->entries);
	expect_fault(test, table, "the table's count is wrong");
}

static void wrong_count_of_prepared_slots(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);

	atomic_inc(&table->prepared);
	expect_fault(test, table, "the count of prepared slots is wrong");
}

static void stray_reference(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);
	void **root = __chtable_root(table);

	root[1] = root[BIT(CHTABLE_ROOT_BITS) - 1];
	expect_fault(test, table, "the directory does not cover a segment");
	root[1] = root[0];
}

/* The resize has copied some of the table's entries, and not all. */
static void spoil_successor(struct kunit *test, struct chtable *table)
{
	struct chtable_view to = chtable_successor(view_of(table, 0), 0);
	struct item *stranger = new_items(test, 1);
	struct chtable_slot slot = { };
	void *entry;
	u32 hash;

	assert_sound(test, table);
	KUNIT_ASSERT_TRUE(test, chtable_next_used(to, &slot));
	hash = chtable_slot_hash(slot);
	entry = chtable_entry(slot);

	to.seg->count++;
	expect_fault(test, table, "a segment's count is wrong");
	to.seg->count--;

	chtable_segment_remove(to.seg, slot);
	expect_fault(test, table, "a successor lacks an entry");
	/* As after a replace that was not mirrored. */
	chtable_segment_insert(to.seg, __chtable_home(to, hash), hash, stranger);
	expect_fault(test, table, "a successor lacks an entry");
	/* As after a remove that was not. */
	chtable_segment_insert(to.seg, __chtable_home(to, hash), hash, entry);
	expect_fault(test, table, "a successor has an entry too many");

	scoped_guard(raw_spinlock_irqsave, &view_of(table, 0).seg->lock)
		chtable_mirror(view_of(table, 0), hash);
	assert_sound(test, table);

	/* The last successor, at a hash that the copy has not reached. */
	to = chtable_successor(view_of(table, U32_MAX), U32_MAX);
	chtable_segment_insert(to.seg, __chtable_home(to, U32_MAX), U32_MAX, stranger);
	expect_fault(test, table, "a successor has an entry too many");
}

static void wrong_successor_of_a_split(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);

	pause_worker(test);
	start_split(test, table, new_items(test, 1000));
	spoil_successor(test, table);
	chtable_destroy(table);
}

static void wrong_successor_of_a_merge(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	int slices;

	pause_worker(test);
	start_merge(test, table, new_items(test, 1000));
	for (slices = 0; slices < 8; slices++)
		chtable_advance(table, 0);
	spoil_successor(test, table);
	chtable_destroy(table);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(changed_key),
	KUNIT_CASE(duplicate_key),
	KUNIT_CASE(duplicate_rank),
	KUNIT_CASE(wrong_total),
	KUNIT_CASE(wrong_count_of_prepared_slots),
	KUNIT_CASE(stray_reference),
	KUNIT_CASE(wrong_successor_of_a_split),
	KUNIT_CASE(wrong_successor_of_a_merge),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-check",
	.test_cases = cases,
};

kunit_test_suite(suite);
