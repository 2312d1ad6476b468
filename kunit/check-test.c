// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The checker must see damage to a table, or no other test can rely on it.
 */
#include "fixture.h"

static struct chtable *filled(struct kunit *test, const struct chtable_params *params)
{
	struct chtable *table = new_table(test, params);

	test->priv = new_items(test, 1000);
	insert_items(test, table, test->priv, 1000);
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

static void wrong_total(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);

	atomic_long_inc(&rcu_dereference_raw(table->counters)->entries);
	expect_fault(test, table, "the table's count is wrong");
}

static void stray_reference(struct kunit *test)
{
	struct chtable *table = filled(test, &item_params);
	void **root = __chtable_root(table);

	root[1] = root[BIT(CHTABLE_ROOT_BITS) - 1];
	expect_fault(test, table, "the directory does not cover a segment");
	root[1] = root[0];
}

static struct kunit_case cases[] = {
	KUNIT_CASE(changed_key),
	KUNIT_CASE(duplicate_key),
	KUNIT_CASE(wrong_total),
	KUNIT_CASE(stray_reference),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-check",
	.test_cases = cases,
};

kunit_test_suite(suite);
