// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Slots that are set aside for a key, and the inserts that use them.
 */
#include "fixture.h"

#define NR	1000

static const struct chtable_params limited_params = {
	.key_offset = offsetof(struct item, key),
	.key_len = sizeof(u64),
	.max_entries = 2 * NR,
};

static void prepare_items(struct kunit *test, struct chtable *table, struct item *items,
			  unsigned long nr)
{
	while (nr--)
		KUNIT_ASSERT_EQ(test, chtable_prepare(table, &items++->key, GFP_KERNEL), 0);
}

static void *commit(struct chtable *table, struct item *item)
{
	guard(irqsave)();
	return chtable_commit(table, item);
}

static void count_freed(void *item, void *nr)
{
	((struct item *)item)->seen++;
	++*(unsigned int *)nr;
}

static void nobody_sees_a_slot(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, NR + 1);
	struct chtable_cursor cursor = { };
	unsigned int i, freed = 0;
	const void *keys[] = { &items[0].key };
	void *objs[8];

	prepare_items(test, table, items, NR);
	KUNIT_EXPECT_EQ(test, chtable_count(table), 0);
	KUNIT_EXPECT_EQ(test, health_of(table).prepared, NR);
	KUNIT_EXPECT_NULL(test, find_item(table, 0));
	KUNIT_EXPECT_NULL(test, chtable_remove_key(table, &items[0].key));
	KUNIT_EXPECT_EQ(test, chtable_remove(table, items), -ENOENT);
	KUNIT_EXPECT_NULL(test, step(table, &cursor));

	insert_items(test, table, items + NR, 1);
	cursor = (struct chtable_cursor){ };
	scoped_guard(rcu) {
		KUNIT_EXPECT_EQ(test, chtable_lookup_batch(table, keys, objs, 1, &item_params), 0);
		KUNIT_EXPECT_EQ(test, chtable_next_batch(table, &cursor, objs, 8), 1);
		for (i = 0; i < 100; i++)
			KUNIT_EXPECT_PTR_EQ(test, chtable_sample(table, i), items + NR);
	}
	assert_sound(test, table);
	chtable_free_and_destroy(table, count_freed, &freed);
	KUNIT_EXPECT_EQ(test, freed, 1);
	KUNIT_EXPECT_EQ(test, health_of(table).prepared, 0);
	KUNIT_EXPECT_EQ(test, chtable_cancel(table, &items[0].key), -ENOENT);
}

static void a_slot_is_used_once(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 3);

	KUNIT_EXPECT_EQ(test, PTR_ERR(commit(table, items)), -ENOENT);
	prepare_items(test, table, items, 2);
	KUNIT_EXPECT_EQ(test, PTR_ERR(commit(table, items + 2)), -ENOENT);
	KUNIT_EXPECT_EQ(test, chtable_cancel(table, &items[2].key), -ENOENT);
	KUNIT_EXPECT_EQ(test, PTR_ERR(commit(table, NULL)), -EINVAL);
	KUNIT_EXPECT_EQ(test, health_of(table).prepared, 2);

	KUNIT_EXPECT_NULL(test, commit(table, items));
	KUNIT_EXPECT_EQ(test, PTR_ERR(commit(table, items)), -ENOENT);
	KUNIT_EXPECT_EQ(test, chtable_cancel(table, &items[1].key), 0);
	KUNIT_EXPECT_EQ(test, chtable_cancel(table, &items[1].key), -ENOENT);
	assert_found(test, table, items, 1);
	remove_items(test, table, items, 1);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static u64 by_key(const void *item)
{
	return ((const struct item *)item)->key;
}

static void slots_outlast_everything(struct kunit *test)
{
	struct chtable *table = new_table(test, &limited_params);
	struct item *items = new_items(test, 20 * NR), *item;
	struct chtable_cursor cursor = { };
	unsigned int i;
	void *victim;

	prepare_items(test, table, items, NR / 10);
	insert_items(test, table, items + NR, 2 * NR - NR / 10);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items + NR / 10, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, chtable_prepare(table, &items[0].key, GFP_KERNEL), -E2BIG);
	for (i = 3 * NR; i < 20 * NR; i++)
		KUNIT_ASSERT_EQ(test, chtable_insert_or_evict(table, &items[i], GFP_KERNEL, by_key,
							      &victim), 0);
	while ((item = step(table, &cursor)))
		remove_items(test, table, item, 1);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).segments, 1);
	assert_sound(test, table);

	KUNIT_ASSERT_EQ(test, chtable_set_max_entries(table, 1), 0);
	for (i = 0; i < NR / 10; i++)
		KUNIT_ASSERT_NULL(test, commit(table, &items[i]));
	assert_found(test, table, items, NR / 10);
	KUNIT_EXPECT_EQ(test, chtable_count(table), NR / 10);
}

static void a_full_segment_takes_its_commits(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 100);
	int err;

	pause_worker(test);
	prepare_items(test, table, items, 2);
	insert_locked(table, items + 3, 97, &err);
	KUNIT_ASSERT_EQ(test, err, -ENOBUFS);
	KUNIT_EXPECT_EQ(test, chtable_prepare(table, &items[2].key, CHTABLE_NOALLOC), -ENOBUFS);
	KUNIT_EXPECT_NULL(test, commit(table, items));
	KUNIT_EXPECT_NULL(test, commit(table, items + 1));
	assert_found(test, table, items, 2);
}

static void many_may_prepare_one_key(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, NR), *rivals = new_items(test, CHTABLE_MAX_PREPARED);
	unsigned int i;

	for (i = 0; i < CHTABLE_MAX_PREPARED; i++) {
		rivals[i].key = NR;
		prepare_items(test, table, &rivals[i], 1);
	}
	KUNIT_EXPECT_EQ(test, chtable_prepare(table, &rivals->key, GFP_KERNEL), -EOVERFLOW);
	insert_items(test, table, items, NR);
	assert_sound(test, table);
	for (i = 0; i < CHTABLE_MAX_PREPARED; i++)
		KUNIT_ASSERT_PTR_EQ(test, commit(table, &rivals[i]), i ? (void *)rivals : NULL);
	KUNIT_EXPECT_EQ(test, health_of(table).prepared, 0);
	KUNIT_EXPECT_EQ(test, chtable_count(table), NR + 1);
}

static u64 one_hash(const void *key, const siphash_key_t *seed)
{
	return 0;
}

static void only_other_keys_of_its_hash_stop_a_commit(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key), .key_len = sizeof(u64), .hash = one_hash,
	};
	struct chtable *table = new_table(test, &params);
	unsigned int i, nr = CHTABLE_MAX_COLLISIONS;
	struct item *items = new_items(test, nr + 1);

	prepare_items(test, table, items, nr + 1);
	for (i = 0; i < nr; i++)
		KUNIT_ASSERT_NULL(test, commit(table, &items[i]));
	KUNIT_EXPECT_EQ(test, PTR_ERR(commit(table, &items[nr])), -EOVERFLOW);
	KUNIT_EXPECT_EQ(test, health_of(table).prepared, 0);
	KUNIT_EXPECT_EQ(test, health_of(table).refused_collisions, 1);
	assert_found(test, table, items, nr);
	assert_sound(test, table);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(nobody_sees_a_slot),
	KUNIT_CASE(a_slot_is_used_once),
	KUNIT_CASE(slots_outlast_everything),
	KUNIT_CASE(a_full_segment_takes_its_commits),
	KUNIT_CASE(many_may_prepare_one_key),
	KUNIT_CASE(only_other_keys_of_its_hash_stop_a_commit),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-prepare",
	.test_cases = cases,
};

kunit_test_suite(suite);
