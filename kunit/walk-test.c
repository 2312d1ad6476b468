// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks beside changes, and chtable_remove_if().
 */
#include "fixture.h"

static void loop_may_remove_and_pause(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *item, *items = new_items(test, 3000);
	struct chtable_cursor cursor = { 12345 }, copy;
	unsigned int n = 0;

	insert_items(test, table, items, 3000);
	rcu_read_lock();
	chtable_for_each(table, &cursor, item) {
		n += !chtable_remove(table, item);
		if (n == 2000)
			break;
	}
	rcu_read_unlock();
	settle();

	copy = cursor;
	rcu_read_lock();
	chtable_for_each_continue(table, &copy, item)
		n++;
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, n, 3000);

	/* The end stays the end, and so does any value past it. */
	chtable_destroy(table);
	insert_items(test, table, items, 3000);
	KUNIT_EXPECT_NULL(test, step(table, &copy));
	copy.pos = U64_MAX;
	KUNIT_EXPECT_NULL(test, step(table, &copy));
}

static void bounded_step_sees_one_segment(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	unsigned long found = 0, empty = 0;
	struct chtable_cursor cursor = { };

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 100000, GFP_KERNEL), 0);
	insert_items(test, table, new_items(test, 10), 10);
	rcu_read_lock();
	while (!chtable_cursor_done(&cursor)) {
		if (chtable_try_next(table, &cursor))
			found++;
		else
			empty++;
	}
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, found, 10);
	KUNIT_EXPECT_EQ(test, empty, stats_of(table).segments << CHTABLE_PASS_BITS);
}

static void batches_take_the_same_steps(struct kunit *test)
{
	static const unsigned int sizes[] = { 1, 2, 5, 31, 32, 33, 100 };
	const struct chtable_params *params[] = { &item_params, &colliding_params };
	void **objs = kunit_kcalloc(test, 100, sizeof(*objs), GFP_KERNEL);
	struct item *items = new_items(test, 3000);
	struct chtable_cursor cursor, single;
	unsigned int p, s, i, nr, seen;
	struct chtable *table;

	KUNIT_ASSERT_NOT_NULL(test, objs);
	for (p = 0; p < 4; p++) {
		table = new_seeded_table(test, params[p % 2], p);
		/* Most segments of these two are empty. */
		KUNIT_ASSERT_EQ(test, chtable_reserve(table, p / 2 * 1000000, GFP_KERNEL), 0);
		insert_items(test, table, items, 3000);
		for (s = 0; s < ARRAY_SIZE(sizes); s++) {
			cursor.pos = 0;
			single.pos = 0;
			seen = 0;
			do {
				rcu_read_lock();
				nr = chtable_next_batch(table, &cursor, objs, 0);
				nr += chtable_next_batch(table, &cursor, objs, sizes[s]);
				rcu_read_unlock();
				for (i = 0; i < nr; i++)
					KUNIT_ASSERT_PTR_EQ(test, objs[i], step(table, &single));
				seen += nr;
			} while (nr == sizes[s]);
			KUNIT_EXPECT_EQ(test, seen, 3000);
			KUNIT_EXPECT_TRUE(test, chtable_cursor_done(&cursor));
		}
		chtable_destroy(table);
	}
}

/* It needs no read section, which lockdep would report, and it changes nothing. */
static void prefetch_works_on_any_table(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 1000);
	unsigned int i;

	for (i = 0; i < 1000; i++) {
		chtable_prefetch(table, &items[i].key, &item_params);
		KUNIT_ASSERT_NULL(test, find_item(table, i));
		insert_items(test, table, items + i, 1);
	}
	assert_sound(test, table);
}

#define KEYS	4000
#define FILLERS	60000

struct walk {
	struct kunit *test;
	struct chtable *table;
	struct item *items, *twins;
	bool removed[KEYS];
	struct rnd_state rnd;
};

/* Remove, replace or leave the entry with @item's key. */
static void meddle(struct walk *w, struct item *item)
{
	if (!item || item->key >= KEYS || w->removed[item->key])
		return;

	switch (prandom_u32_state(&w->rnd) % 8) {
	case 0:
		KUNIT_ASSERT_NOT_NULL(w->test, chtable_remove_key(w->table, &item->key));
		w->removed[item->key] = true;
		break;
	case 1 ... 4:
		item = find_item(w->table, item->key);
		KUNIT_ASSERT_EQ(w->test, 0,
				chtable_replace(w->table, item, item == &w->items[item->key] ?
						&w->twins[item->key] : &w->items[item->key]));
		break;
	}
}

static void walk_beside_changes(struct kunit *test, const struct chtable_params *params)
{
	struct walk *w = kunit_kzalloc(test, sizeof(*w), GFP_KERNEL);
	struct item *item, *earlier = NULL, *fillers;
	struct chtable_cursor cursor = { }, ahead;
	unsigned long key, visits = 0;

	KUNIT_ASSERT_NOT_NULL(test, w);
	w->test = test;
	w->table = new_seeded_table(test, params, 1);
	w->items = new_items(test, KEYS + FILLERS);
	w->twins = new_items(test, KEYS);
	fillers = w->items + KEYS;
	prandom_seed_state(&w->rnd, 1);
	insert_items(test, w->table, w->items, KEYS);

	while ((item = step(w->table, &cursor))) {
		if (item->key >= KEYS)
			continue;
		KUNIT_ASSERT_FALSE(test, w->removed[item->key]);
		KUNIT_ASSERT_EQ(test, w->items[item->key].seen++, 0);

		ahead = cursor;
		meddle(w, step(w->table, &ahead));
		meddle(w, item);
		meddle(w, earlier);
		earlier = item;

		if (++visits % 1001 == 300) {
			insert_items(test, w->table, fillers, FILLERS);
		} else if (visits % 1001 == 603) {
			remove_items(test, w->table, fillers, FILLERS);
			settle();
		}
	}

	for (key = 0; key < KEYS; key++)
		KUNIT_ASSERT_TRUE(test, w->removed[key] || w->items[key].seen == 1);
	KUNIT_EXPECT_GT(test, stats_of(w->table).merges, 500);
}

static void exact_beside_changes(struct kunit *test)
{
	walk_beside_changes(test, &item_params);
}

static void exact_between_equal_hashes(struct kunit *test)
{
	walk_beside_changes(test, &colliding_params);
}

static void walk_gets_cheaper_as_the_table_shrinks(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *item, *items = new_items(test, 1000);
	struct chtable_cursor cursor = { };
	unsigned long i, steps, most;

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 100000, GFP_KERNEL), 0);
	insert_items(test, table, items, 1000);
	for (i = 0; i < 300; i++)
		((struct item *)step(table, &cursor))->seen++;
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 0, GFP_KERNEL), 0);
	settle();

	/* A step for each entry, and an empty one for each segment that is left, in each pass. */
	most = 700 + (stats_of(table).segments << CHTABLE_PASS_BITS);
	for (steps = 0; !chtable_cursor_done(&cursor); steps++) {
		KUNIT_ASSERT_LT(test, steps, most);
		scoped_guard(rcu)
			item = chtable_try_next(table, &cursor);
		if (item)
			item->seen++;
	}
	for (i = 0; i < 1000; i++)
		KUNIT_ASSERT_EQ(test, items[i].seen, 1);
}

struct expiry {
	struct kunit *test;
	struct chtable *table;
	struct item *others;
	unsigned long released;
};

static bool odd_is_due(void *obj, void *arg)
{
	struct item *item = obj;

	item->seen++;
	return item->key % 2;
}

static void count_release(void *obj, void *arg)
{
	struct item *item = obj;
	struct expiry *e = arg;

	might_sleep();
	KUNIT_EXPECT_EQ(e->test, rcu_preempt_depth(), 0);
	KUNIT_EXPECT_NULL(e->test, find_item(e->table, item->key));
	item->seen += 10;
	e->released++;
}

static void remove_if_takes_what_is_due(struct kunit *test)
{
	const struct chtable_params *params[] = { &item_params, &colliding_params };
	struct expiry e = { .test = test };
	struct item *items;
	unsigned int p, i;
	u64 key = 5001;

	for (p = 0; p < ARRAY_SIZE(params); p++) {
		items = new_items(test, 3000);
		e.table = new_seeded_table(test, params[p], 1);
		KUNIT_EXPECT_EQ(test, chtable_remove_if(e.table, odd_is_due, count_release, &e), 0);

		insert_items(test, e.table, items, 3000);
		KUNIT_ASSERT_EQ(test, chtable_prepare(e.table, &key, GFP_KERNEL), 0);
		KUNIT_EXPECT_EQ(test, chtable_remove_if(e.table, odd_is_due, count_release, &e),
				1500);
		for (i = 0; i < 3000; i++) {
			KUNIT_ASSERT_EQ(test, items[i].seen, i % 2 ? 11 : 1);
			KUNIT_ASSERT_PTR_EQ(test, find_item(e.table, i), i % 2 ? NULL : &items[i]);
		}
		KUNIT_EXPECT_EQ(test, chtable_cancel(e.table, &key), 0);

		insert_items(test, e.table, &items[1], 1);
		KUNIT_EXPECT_EQ(test, chtable_remove_if(e.table, odd_is_due, NULL, NULL), 1);
		KUNIT_EXPECT_EQ(test, chtable_count(e.table), 1500);
		assert_sound(test, e.table);
	}
}

/* Play a writer that removes or replaces two objects in three before the caller can. */
static bool due_but_outrun(void *obj, void *arg)
{
	struct item *item = obj;
	struct expiry *e = arg;

	if ((u32)item->key % 3 == 1)
		KUNIT_EXPECT_EQ(e->test, chtable_remove(e->table, item), 0);
	if ((u32)item->key % 3 == 2)
		KUNIT_EXPECT_EQ(e->test, chtable_replace(e->table, item, &e->others[item->key]), 0);
	return true;
}

static void remove_if_releases_only_its_own(struct kunit *test)
{
	struct expiry e = { .test = test, .others = new_items(test, 3000) };
	struct item *items = new_items(test, 3000);
	unsigned int i;

	e.table = new_table(test, &item_params);
	insert_items(test, e.table, items, 3000);
	KUNIT_EXPECT_EQ(test, chtable_remove_if(e.table, due_but_outrun, count_release, &e), 1000);
	for (i = 0; i < 3000; i++) {
		KUNIT_ASSERT_EQ(test, items[i].seen, i % 3 ? 0 : 10);
		KUNIT_ASSERT_PTR_EQ(test, find_item(e.table, i), i % 3 == 2 ? &e.others[i] : NULL);
	}
}

static bool due_under_another_key(void *obj, void *key)
{
	((struct item *)obj)->key = *(u64 *)key;
	return true;
}

/*
 * An object that is being reused can be hashed under one key and stand under another. In a table
 * of one line, only the tag and the rest of the hash tell the two apart.
 */
static void remove_if_is_not_fooled_by_a_tag(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *item = new_items(test, 1);
	u64 key;

	insert_items(test, table, item, 1);
	for (key = 1; key < 5000; key++) {
		KUNIT_ASSERT_EQ(test, 0,
				chtable_remove_if(table, due_under_another_key, NULL, &key));
		item->key = 0;
	}
	assert_found(test, table, item, 1);
}

static bool due_unless_filler(void *obj, void *arg)
{
	return ((struct item *)obj)->key < KEYS;
}

static void release_and_resize(void *obj, void *arg)
{
	struct expiry *e = arg;

	count_release(obj, arg);
	if (e->released % 2000 == 300) {
		insert_items(e->test, e->table, e->others, FILLERS);
	} else if (e->released % 2000 == 1300) {
		remove_items(e->test, e->table, e->others, FILLERS);
		settle();
		synchronize_rcu();
	}
}

static void release_may_sleep_and_resize(struct kunit *test)
{
	struct item *items = new_items(test, KEYS + FILLERS);
	struct expiry e = { .test = test, .others = items + KEYS };
	unsigned int i;

	e.table = new_table(test, &item_params);
	insert_items(test, e.table, items, KEYS);
	KUNIT_EXPECT_EQ(test, KEYS,
			chtable_remove_if(e.table, due_unless_filler, release_and_resize, &e));
	for (i = 0; i < KEYS; i++)
		KUNIT_ASSERT_EQ(test, items[i].seen, 10);
	KUNIT_EXPECT_EQ(test, chtable_count(e.table), 0);
	KUNIT_EXPECT_GT(test, stats_of(e.table).merges, 200);
}

struct grace {
	struct work_struct work;
	bool asked, ended, seen;
};

static void await_grace(struct work_struct *work)
{
	synchronize_rcu_expedited();
	WRITE_ONCE(container_of(work, struct grace, work)->ended, true);
}

/* A grace period that begins in one call can end before another only if the section has. */
static bool watch_grace(void *obj, void *arg)
{
	struct grace *grace = arg;

	grace->seen = READ_ONCE(grace->ended);
	if (!grace->asked)
		queue_work(system_highpri_wq, &grace->work);
	grace->asked = true;
	return false;
}

static void grace_periods_end_amid_empty_segments(struct kunit *test)
{
	struct grace *grace = kunit_kzalloc(test, sizeof(*grace), GFP_KERNEL);
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	unsigned long deadline = jiffies + PATIENCE;

	KUNIT_ASSERT_NOT_NULL(test, grace);
	INIT_WORK(&grace->work, await_grace);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 1000000, GFP_KERNEL), 0);
	insert_items(test, table, new_items(test, 8), 8);
	/* The work may come too late for one walk. */
	while (!grace->seen && time_before(jiffies, deadline)) {
		grace->asked = false;
		grace->ended = false;
		KUNIT_EXPECT_EQ(test, chtable_remove_if(table, watch_grace, NULL, grace), 0);
		flush_work(&grace->work);
	}
	KUNIT_EXPECT_TRUE(test, grace->seen);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(loop_may_remove_and_pause),
	KUNIT_CASE(bounded_step_sees_one_segment),
	KUNIT_CASE(batches_take_the_same_steps),
	KUNIT_CASE(prefetch_works_on_any_table),
	KUNIT_CASE(exact_beside_changes),
	KUNIT_CASE(exact_between_equal_hashes),
	KUNIT_CASE(walk_gets_cheaper_as_the_table_shrinks),
	KUNIT_CASE(remove_if_takes_what_is_due),
	KUNIT_CASE(remove_if_releases_only_its_own),
	KUNIT_CASE(remove_if_is_not_fooled_by_a_tag),
	KUNIT_CASE(release_may_sleep_and_resize),
	KUNIT_CASE(grace_periods_end_amid_empty_segments),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-walk",
	.test_cases = cases,
};

kunit_test_suite(suite);
