// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Loading this module makes each typed call, and logs how many results were wrong.
 */
#include <linux/module.h>

#include "tables.h"

#define ITEMS	200

#define expect(condition)	expect_at(condition, __LINE__)

/* In a C file, where most of its calls are unused. */
CHTABLE_TYPE(by_host, struct item, remote.address.host, 0);
static DEFINE_CHTABLE_TYPED(by_host, hosts);

static struct item items[ITEMS];
static unsigned int wrong;

static void expect_at(bool right, int line)
{
	if (!right) {
		pr_err("typed: wrong result in line %d\n", line);
		wrong++;
	}
}

static void test_writes(void)
{
	struct item *item = &items[1], twin = *item;

	expect(!by_index_reserve(&shared, 2, GFP_KERNEL));
	expect(!by_index_insert(&shared, item, CHTABLE_NOALLOC));
	expect(by_index_insert(&shared, &twin, GFP_KERNEL) == -EEXIST);
	expect(by_index_get_or_insert(&shared, &twin, GFP_KERNEL) == item);
	expect(by_index_insert_or_replace(&shared, &twin, GFP_KERNEL) == item);
	expect(!by_index_replace(&shared, &twin, item));
	expect(by_index_remove(&shared, &twin) == -ENOENT);
	expect(by_index_remove_key(&shared, &twin.index) == item);

	expect(!by_index_prepare(&shared, &item->index, GFP_KERNEL));
	expect(!by_index_cancel(&shared, &item->index));
	expect(by_index_commit(&shared, item) == ERR_PTR(-ENOENT));
	expect(!by_index_prepare(&shared, &item->index, GFP_KERNEL));
	expect(!by_index_commit(&shared, item));
	expect(chtable_count(&shared.table) == 1);
	expect(!by_index_remove(&shared, item));
	by_index_free_and_destroy(&shared, NULL, NULL);
}

static void test_reads(void)
{
	u32 absent = ITEMS, present = 7;
	const u32 *keys[] = { &absent, &present };
	struct chtable_cursor cursor;
	struct item *item, *found[8];
	unsigned int seen = 0;

	rcu_read_lock();
	by_index_prefetch(&shared, &present);
	expect(by_index_lookup(&shared, &present) == &items[7]);
	expect(!by_index_lookup(&shared, &absent));
	expect(by_index_lookup_batch(&shared, keys, found, 2) == 1);
	expect(!found[0] && found[1] == &items[7]);

	/* One walk, in four ways. */
	chtable_typed_for_each(by_index, &shared, &cursor, item)
		if (++seen == 10)
			break;
	seen += by_index_next_batch(&shared, &cursor, found, ARRAY_SIZE(found));
	seen += !!by_index_try_next(&shared, &cursor);
	chtable_typed_for_each_continue(by_index, &shared, &cursor, item)
		seen++;
	rcu_read_unlock();
	expect(seen == ITEMS);
}

static bool is_odd(struct item *item, void *sum)
{
	return sum && item->index % 2;
}

static void add_up(struct item *item, void *arg)
{
	unsigned int *sum = arg;

	*sum += item->index;
}

static void test_callbacks(void)
{
	unsigned int sum = 0;

	expect(by_index_remove_if(&shared, is_odd, add_up, &sum) == ITEMS / 2);
	expect(sum == ITEMS * ITEMS / 4);
	expect(!by_index_insert(&shared, &items[1], GFP_KERNEL));
	expect(by_index_remove_if(&shared, is_odd, NULL, &sum) == 1);
	expect(by_index_count(&shared) == ITEMS / 2);
	by_index_free_and_destroy(&shared, add_up, &sum);
	expect(sum == ITEMS * (ITEMS - 1) / 2);
}

/* The keys differ only in their last bytes, so that too short a length would show. */
static void test_keys(void)
{
	struct item *item, copy = items[7];
	struct by_address addresses;
	struct by_secret secrets;
	struct by_parent parents;

	expect(!by_address_init(&addresses));
	expect(!by_secret_init(&secrets));
	expect(!by_parent_init(&parents));
	for (item = items; item < items + ITEMS; item++) {
		expect(!by_address_insert(&addresses, item, GFP_KERNEL));
		expect(!by_secret_insert(&secrets, item, GFP_KERNEL));
		expect(!by_parent_insert(&parents, item, GFP_KERNEL));
	}
	expect(by_address_find(&addresses, &copy.remote.address) == &items[7]);
	expect(by_parent_find(&parents, &copy.parent) == &items[7]);
	expect(other_find(&secrets, copy.remote.secret) == &items[7]);
	by_address_destroy(&addresses);
	by_secret_destroy(&secrets);
	by_parent_destroy(&parents);

	expect(!by_host_insert(&hosts, &items[0], GFP_KERNEL));
	expect(by_host_find(&hosts, &copy.remote.address.host) == &items[0]);
	by_host_destroy(&hosts);
}

static void test_params(void)
{
	static const char *const names[MAX_NAMES + 1] = { "ash", "birch", "cedar", "elm" };
	char name[] = "birch";
	int i;

	for (i = 0; i <= MAX_NAMES; i++) {
		items[i].name = names[i];
		expect(by_name_insert(&nest.names, &items[i], GFP_KERNEL) ==
		       (i < MAX_NAMES ? 0 : -E2BIG));
	}
	expect(by_name_find(&nest.names, name) == &items[1]);
	by_name_destroy(&nest.names);
}

static int __init typed_init(void)
{
	int i;

	for (i = 0; i < ITEMS; i++) {
		items[i].index = i;
		items[i].remote.secret[31] = i;
		items[i].remote.address.zone = htons(i);
		items[i].parent = &items[ITEMS - 1 - i];
	}
	test_writes();
	for (i = 0; i < ITEMS; i++)
		expect(!by_index_insert(&shared, &items[i], GFP_KERNEL));
	test_reads();
	test_callbacks();
	test_keys();
	test_params();
	pr_info("typed: %u results were wrong\n", wrong);
	return 0;
}
module_init(typed_init);

static void __exit typed_exit(void)
{
}
module_exit(typed_exit);

MODULE_DESCRIPTION("A test of typed chtables");
MODULE_LICENSE("GPL");
