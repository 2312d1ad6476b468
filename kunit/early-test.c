// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A table that is used from an early initcall, before chtable's own has run.
 */
#include "fixture.h"

#define NR	2000

static DEFINE_CHTABLE(early, &item_params);
static struct item items[NR];
static unsigned int errors;
static int ran, tested;

/* Through every size of segment, a request to shrink, and a reservation. */
static int __init use_early(void)
{
	unsigned int i;

	for (i = 0; i < NR; i++) {
		items[i].key = i;
		errors += !!chtable_insert(&early, &items[i], GFP_KERNEL);
	}
	for (i = NR / 10; i < NR; i++)
		errors += find_item(&early, i) != &items[i] || chtable_remove(&early, &items[i]);
	/* Small enough to leave merges, whatever the seed. */
	errors += !!chtable_reserve(&early, NR / 10, GFP_KERNEL);
	errors += !!chtable_debugfs_register(&early, "early");
	ran = 1;
	return 0;
}
early_initcall(use_early);

static DEFINE_CHTABLE(earliest, &item_params);
static struct item first_item;
static int first_result;

/* Consoles start before any workqueue runs. The refusal asks the worker for a segment. */
static int __init ask_before_workqueues(void)
{
	first_result = chtable_insert(&earliest, &first_item, CHTABLE_NOALLOC);
	return 0;
}
console_initcall(ask_before_workqueues);

static void early_table_lives_on(struct kunit *test)
{
	KUNIT_ASSERT_TRUE(test, ran);
	/* debugfs can run a suite again, but not the boot. */
	if (xchg(&tested, 1))
		kunit_skip(test, "runs once for each boot");

	KUNIT_EXPECT_EQ(test, errors, 0);
	settle();
	KUNIT_EXPECT_GT(test, stats_of(&early).merges, 0);
	insert_items(test, &early, items + NR / 10, NR - NR / 10);
	assert_found(test, &early, items, NR);
	assert_sound(test, &early);
	chtable_destroy(&early);

	KUNIT_EXPECT_EQ(test, first_result, -ENOBUFS);
	KUNIT_EXPECT_EQ(test, chtable_insert(&earliest, &first_item, CHTABLE_NOALLOC), 0);
	chtable_destroy(&earliest);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(early_table_lives_on),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-early",
	.test_cases = cases,
};

kunit_test_suite(suite);
