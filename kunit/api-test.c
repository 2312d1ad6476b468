// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What each call returns.
 */
#include "fixture.h"

static DEFINE_CHTABLE(static_table, &item_params);

static void static_table_works_and_is_reusable(struct kunit *test)
{
	struct item *items = new_items(test, 1000);
	int round;

	for (round = 0; round < 2; round++) {
		KUNIT_EXPECT_NULL(test, find_item(&static_table, 0));
		insert_items(test, &static_table, items, 1000);
		assert_found(test, &static_table, items, 1000);
		remove_items(test, &static_table, items, 990);
		chtable_destroy(&static_table);
		KUNIT_EXPECT_EQ(test, chtable_count(&static_table), 0);
	}
}

static void empty_table_answers_and_holds_nothing(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 1);
	struct chtable_cursor cursor = { };

	KUNIT_EXPECT_NULL(test, find_item(table, 0));
	KUNIT_EXPECT_NULL(test, chtable_remove_key(table, &items->key));
	KUNIT_EXPECT_EQ(test, chtable_remove(table, items), -ENOENT);
	KUNIT_EXPECT_EQ(test, chtable_replace(table, items, items), -ENOENT);
	KUNIT_EXPECT_NULL(test, step(table, &cursor));
	KUNIT_EXPECT_NULL(test, rcu_access_pointer(table->root));
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
	assert_sound(test, table);
}

static void four_entries_take_128_bytes(struct kunit *test)
{
	/* Lock debugging makes the header larger than the slots. */
	const size_t bytes = sizeof(raw_spinlock_t) > 8 ? 256 : 128;
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 4);

	insert_items(test, table, items, 4);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, bytes);
	KUNIT_EXPECT_EQ(test, ksize(view_of(table, 0).seg), bytes);
	KUNIT_EXPECT_NULL(test, view_of(table, 0).seg->successors[0]);
	KUNIT_EXPECT_NULL(test, rcu_access_pointer(table->counters));

	remove_items(test, table, items, 4);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
	KUNIT_EXPECT_NULL(test, rcu_access_pointer(table->root));
}

static void writers_tell_objects_with_one_key_apart(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *a = new_items(test, 3), *b = a + 1, *other = a + 2;

	b->key = a->key;
	KUNIT_EXPECT_NULL(test, chtable_get_or_insert(table, a, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, chtable_insert(table, a, GFP_KERNEL), -EEXIST);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, b, GFP_KERNEL), -EEXIST);
	KUNIT_EXPECT_PTR_EQ(test, chtable_get_or_insert(table, b, GFP_KERNEL), (void *)a);
	KUNIT_EXPECT_EQ(test, chtable_remove(table, b), -ENOENT);
	KUNIT_EXPECT_EQ(test, chtable_replace(table, b, a), -ENOENT);
	KUNIT_EXPECT_EQ(test, chtable_replace(table, a, other), -EINVAL);
	assert_found(test, table, a, 1);

	KUNIT_EXPECT_EQ(test, chtable_replace(table, a, b), 0);
	assert_found(test, table, b, 1);
	KUNIT_EXPECT_PTR_EQ(test, chtable_insert_or_replace(table, a, GFP_KERNEL), (void *)b);
	KUNIT_EXPECT_NULL(test, chtable_insert_or_replace(table, other, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, chtable_count(table), 2);
	KUNIT_EXPECT_PTR_EQ(test, chtable_remove_key(table, &b->key), (void *)a);
	KUNIT_EXPECT_NULL(test, chtable_remove_key(table, &b->key));
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 0);
}

static void bad_objects_are_refused(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 2);
	void *bad[] = { NULL, (void *)items + 2, ERR_PTR(-ENOEXEC) };
	unsigned int i;

	insert_items(test, table, items, 1);
	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		KUNIT_EXPECT_EQ(test, chtable_insert(table, bad[i], GFP_KERNEL), -EINVAL);
		KUNIT_EXPECT_EQ(test, chtable_replace(table, items, bad[i]), -EINVAL);
		KUNIT_EXPECT_EQ(test, chtable_replace(table, bad[i], items), -EINVAL);
		KUNIT_EXPECT_EQ(test, chtable_remove(table, bad[i]), -EINVAL);
	}
	assert_found(test, table, items, 1);
}

static bool any_equal(const void *key, const void *obj)
{
	return true;
}

static const void *any_key(const void *obj, void *buf)
{
	return obj;
}

static void bad_parameters_are_refused(struct kunit *test)
{
	typeof(colliding_params.hash) hash = colliding_params.hash;
	const struct chtable_params bad[] = {
		{ },
		{ .key_len = 8, .flags = BIT(1) },
		{ .key_len = 8, .max_entries = CHTABLE_MAX_ENTRIES + 1 },
		{ .key_len = 8, .hash = hash, .flags = CHTABLE_SIPHASH },
		{ .key_len = 8, .equal = any_equal },
		{ .key_len = 8, .hash = hash, .equal = any_equal },
		{ .key_len = 8, .hash = hash, .obj_key = any_key },
		{ .key_offset = 8, .hash = hash, .equal = any_equal, .obj_key = any_key },
		{ .hash = hash },
		{ .equal = any_equal },
	};
	struct item *item = new_items(test, 1);
	struct chtable table;
	unsigned int i;

	KUNIT_EXPECT_EQ(test, chtable_init(&table, NULL), -EINVAL);
	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		KUNIT_EXPECT_EQ_MSG(test, chtable_init(&table, &bad[i]), -EINVAL, "set %u", i);
		/* As a static table would report them. */
		KUNIT_EXPECT_EQ(test, chtable_insert(&table, item, GFP_KERNEL), -EINVAL);
		KUNIT_EXPECT_EQ(test, chtable_reserve(&table, 1, GFP_KERNEL), -EINVAL);
		chtable_destroy(&table);
	}
}

static void limit_is_exact(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key),
		.key_len = sizeof(u64),
		.max_entries = 1000,
	};
	struct chtable *table = new_table(test, &params);
	struct item *items = new_items(test, 1002), *extra = items + 1000, *twin = items + 1001;

	insert_items(test, table, items, 1000);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, extra, GFP_KERNEL), -E2BIG);
	KUNIT_EXPECT_EQ(test, chtable_reserve(table, 1001, GFP_KERNEL), -E2BIG);
	twin->key = items->key;
	KUNIT_EXPECT_EQ(test, chtable_insert(table, twin, GFP_KERNEL), -EEXIST);
	KUNIT_EXPECT_PTR_EQ(test, chtable_insert_or_replace(table, twin, GFP_KERNEL),
			    (void *)items);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, 1);

	remove_items(test, table, twin, 1);
	insert_items(test, table, extra, 1);
	KUNIT_EXPECT_EQ(test, chtable_count(table), 1000);
}

static void batches_of_any_length(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &colliding_params, 1);
	struct item *items = new_items(test, 50);
	unsigned int i, nr, found;
	const void *keys[50];
	void *objs[51];

	for (i = 0; i < 50; i++)
		keys[i] = &items[i].key;
	memset(objs, 0xff, sizeof(objs));
	scoped_guard(rcu)
		found = chtable_lookup_batch(table, keys, objs, 50, &colliding_params);
	KUNIT_EXPECT_EQ(test, found, 0);
	KUNIT_EXPECT_NULL(test, memchr_inv(objs, 0, 50 * sizeof(*objs)));

	for (i = 0; i < 40; i += 2)
		insert_items(test, table, &items[i], 1);
	for (nr = 0; nr <= 50; nr++) {
		objs[nr] = test;
		scoped_guard(rcu)
			found = chtable_lookup_batch(table, keys, objs, nr, &colliding_params);
		KUNIT_EXPECT_EQ(test, found, (min(nr, 40U) + 1) / 2);
		for (i = 0; i < nr; i++)
			KUNIT_EXPECT_PTR_EQ(test, objs[i],
					    i % 2 || i >= 40 ? NULL : (void *)&items[i]);
		KUNIT_EXPECT_PTR_EQ(test, objs[nr], (void *)test);
	}
}

static void mark_freed(void *obj, void *arg)
{
	struct item *item = obj;

	might_sleep();
	item->seen += *(unsigned long *)arg;
}

/* Not full runs: among so many, two could share a hash and overflow it. */
static u64 paired_hash(const void *key, const siphash_key_t *seed)
{
	return *(const u64 *)key >> 1;
}

static void destroy_hands_over_each_object_once(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key),
		.key_len = sizeof(u64),
		.hash = paired_hash,
	};
	struct chtable *table = new_seeded_table(test, &params, 1);
	struct item *items = new_items(test, 200000);
	unsigned long i, mark = 7;

	insert_items(test, table, items, 200000);
	KUNIT_ASSERT_GT(test, stats_of(table).depth, CHTABLE_ROOT_BITS);
	chtable_free_and_destroy(table, mark_freed, &mark);
	for (i = 0; i < 200000; i++)
		KUNIT_ASSERT_EQ(test, items[i].seen, mark);
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static void debugfs_names(struct kunit *test)
{
	static const char *const bad[] = { NULL, "", ".", "..", "-a", "a/b", "a b", "\033[2J" };
	struct chtable *a = new_table(test, &item_params), *b = new_table(test, &item_params);
	char name[65] = "";
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ(test, chtable_debugfs_register(a, bad[i]), -EINVAL);
	memset(name, 'n', 64);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(a, name), -EINVAL);
	name[63] = '\0';
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(a, name), 0);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(a, "second"), -EBUSY);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(b, name), -EEXIST);
	chtable_destroy(a);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(b, name), 0);
}

/* One segment at its threshold, so that many keys lie a line or more past their bucket. */
static void batches_find_keys_that_have_left_their_line(struct kunit *test)
{
	const struct chtable_params *params[] = { &item_params, &colliding_params };
	unsigned int p, i, found, nr = 2 * THRESHOLD;
	const void **keys = kunit_kcalloc(test, nr, sizeof(*keys), GFP_KERNEL);
	void **objs = kunit_kcalloc(test, nr, sizeof(*objs), GFP_KERNEL);
	struct item *items = new_items(test, nr);
	struct chtable *table;

	KUNIT_ASSERT_TRUE(test, keys && objs);
	for (i = 0; i < nr; i++)
		keys[i] = &items[i].key;
	for (p = 0; p < ARRAY_SIZE(params); p++) {
		table = new_seeded_table(test, params[p], 1);
		insert_items(test, table, items, nr / 2);
		scoped_guard(rcu)
			found = chtable_lookup_batch(table, keys, objs, nr, params[p]);
		KUNIT_EXPECT_EQ(test, found, nr / 2);
		for (i = 0; i < nr; i++)
			KUNIT_ASSERT_PTR_EQ(test, objs[i], i < nr / 2 ? (void *)&items[i] : NULL);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(static_table_works_and_is_reusable),
	KUNIT_CASE(empty_table_answers_and_holds_nothing),
	KUNIT_CASE(four_entries_take_128_bytes),
	KUNIT_CASE(writers_tell_objects_with_one_key_apart),
	KUNIT_CASE(bad_objects_are_refused),
	KUNIT_CASE(bad_parameters_are_refused),
	KUNIT_CASE(limit_is_exact),
	KUNIT_CASE(batches_of_any_length),
	KUNIT_CASE(destroy_hands_over_each_object_once),
	KUNIT_CASE(debugfs_names),
	KUNIT_CASE(batches_find_keys_that_have_left_their_line),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-api",
	.test_cases = cases,
};

kunit_test_suite(suite);
