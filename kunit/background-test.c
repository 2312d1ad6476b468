// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The workers: what they do for a table, and what they cost it.
 */
#include <linux/debug_locks.h>
#include <linux/sched/mm.h>

#include "fixture.h"

static void refusal_starts_growth(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 100000);
	unsigned long more, refusals = 0, n = 0;
	int err;

	/* The table has no segment and no seed yet. */
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items, CHTABLE_NOALLOC | __GFP_NOWARN),
			-ENOBUFS);
	do {
		settle();
		more = insert_locked(table, items + n, 100000 - n, &err);
		KUNIT_ASSERT_GT(test, more, 0);
		KUNIT_ASSERT_TRUE(test, !err || err == -ENOBUFS);
		n += more;
		refusals++;
	} while (err);
	assert_found(test, table, items, n);
	assert_sound(test, table);
	KUNIT_EXPECT_EQ(test, stats_of(table).failures, refusals);
}

static void every_refused_insert_can_be_retried(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	struct item *items = new_items(test, 60000);
	unsigned long i, refused = 0;

	insert_items(test, table, items, 20000);
	pause_worker(test);
	for (i = 20000; i < 60000 && refused < 500; i++) {
		items[i].seen = !!chtable_insert(table, &items[i], CHTABLE_NOALLOC);
		refused += items[i].seen;
	}
	resume_worker(test);
	settle();

	KUNIT_EXPECT_EQ(test, refused, 500);
	while (i--) {
		if (items[i].seen)
			KUNIT_ASSERT_EQ(test, chtable_insert(table, &items[i], CHTABLE_NOALLOC), 0);
	}
}

static void shrinking_leaves_room_for_the_retry(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 100);
	unsigned long n;
	int err;

	insert_items(test, table, items, 1);
	settle();
	n = 1 + insert_locked(table, items + 1, 99, &err);
	KUNIT_ASSERT_EQ(test, err, -ENOBUFS);
	remove_items(test, table, items, n);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, FIRST_BYTES);
	KUNIT_EXPECT_EQ(test, chtable_insert(table, items + n, CHTABLE_NOALLOC), 0);

	remove_items(test, table, items + n, 1);
	KUNIT_EXPECT_EQ(test, chtable_reserve(table, 0, GFP_KERNEL), 0);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

/*
 * Tiny RCU's grace periods need no sleep, but none ends unless this task asks for it. With
 * other kinds, one can end by itself at any time, but a wait for it sleeps.
 */
static unsigned long rcu_waits(void)
{
	return IS_ENABLED(CONFIG_TINY_RCU) ? get_state_synchronize_rcu() : current->nvcsw;
}

static void destroy_waits_for_no_grace_period(struct kunit *test)
{
	struct item *item = new_items(test, 1);
	struct chtable *table;
	unsigned long before;
	unsigned int i;

	if (IS_ENABLED(CONFIG_TINY_RCU) && !IS_ENABLED(CONFIG_PREEMPT_NONE))
		kunit_skip(test, "any preemption ends a grace period of tiny RCU");

	/* A destroy would sleep for the step of a worker on another CPU. */
	pause_worker(test);
	for (i = 0; i < 200; i++) {
		table = new_table(test, &item_params);
		insert_items(test, table, item, 1);
		remove_items(test, table, item, 1);
		if (i % 20 == 0)
			run_worker(test);
		before = rcu_waits();
		chtable_destroy(table);
		KUNIT_ASSERT_EQ(test, rcu_waits(), before);
	}
}

static void a_zeroed_table_can_be_destroyed(struct kunit *test)
{
	struct chtable table = { };

	chtable_destroy(&table);
	KUNIT_EXPECT_EQ(test, chtable_insert(&table, new_items(test, 1), GFP_KERNEL), -EINVAL);
}

/* Reclaim takes this, as it takes a filesystem's locks. */
static DEFINE_MUTEX(fs_lock);

static void reclaim_and_its_locks_may_use_tables(struct kunit *test)
{
	struct chtable *a = new_table(test, &item_params), *b = new_table(test, &item_params);
	struct item *items = new_items(test, 1000);
	unsigned long nr;
	int err;

	if (!IS_ENABLED(CONFIG_PROVE_LOCKING))
		kunit_skip(test, "needs lockdep");

	/* Let lockdep see the worker allocate for a table that allows all reclaim. */
	KUNIT_ASSERT_EQ(test, chtable_reserve(a, 100, GFP_KERNEL), 0);
	nr = insert_locked(a, items, 1000, &err);
	settle();
	KUNIT_ASSERT_GT(test, stats_of(a).splits, 0);
	remove_items(test, a, items, nr);
	settle();

	mutex_lock(&fs_lock);
	KUNIT_EXPECT_EQ(test, chtable_reserve(b, 1000, GFP_NOFS), 0);
	mutex_unlock(&fs_lock);

	fs_reclaim_acquire(GFP_KERNEL);
	mutex_lock(&fs_lock);
	chtable_destroy(a);
	mutex_unlock(&fs_lock);
	fs_reclaim_release(GFP_KERNEL);
	KUNIT_EXPECT_TRUE(test, debug_locks);
}

static void retired_memory_shows_until_it_is_freed(struct kunit *test)
{
	struct chtable *table = new_seeded_table(test, &item_params, 1);
	unsigned int i, shape, errors = 0, nr = THRESHOLD * 3 / 2;
	struct item *items = new_items(test, nr);
	size_t expected = 0, retired;
	unsigned long cookie, deadline;

	pause_worker(test);
	/* No grace period can end while the table passes every size and splits. */
	rcu_read_lock();
	for (i = 0; i < nr; i++)
		errors += !!chtable_insert(table, &items[i], GFP_ATOMIC);
	retired = chtable_retired_bytes(table);
	rcu_read_unlock();

	for (shape = CHTABLE_FIRST_SHAPE; shape <= CHTABLE_LARGE; shape++)
		expected += __chtable_shape_bytes(shape);
	KUNIT_EXPECT_EQ(test, errors, 0);
	KUNIT_EXPECT_EQ(test, retired, expected);
	KUNIT_EXPECT_LE(test, stats_of(table).retired_bytes, expected);

	/* During boot these are expedited, and polling misses one that overlaps a normal one. */
	cookie = get_state_synchronize_rcu();
	deadline = jiffies + PATIENCE;
	while (!poll_state_synchronize_rcu(cookie)) {
		KUNIT_ASSERT_TRUE(test, time_before(jiffies, deadline));
		synchronize_rcu();
	}
	KUNIT_EXPECT_EQ(test, stats_of(table).retired_bytes, 0);
}

static void emptying_a_table_raises_one_interrupt(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 20000);
	unsigned int i, kicks = 0;

	insert_items(test, table, items, 20000);
	pause_worker(test);
	for (i = 0; i < 20000; i++) {
		local_irq_disable();
		chtable_remove(table, &items[i]);
		kicks += take_kick();
		local_irq_enable();
	}
	resume_worker(test);
	KUNIT_EXPECT_EQ(test, kicks, 1);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(table).bytes, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(refusal_starts_growth),
	KUNIT_CASE(every_refused_insert_can_be_retried),
	KUNIT_CASE(shrinking_leaves_room_for_the_retry),
	KUNIT_CASE(destroy_waits_for_no_grace_period),
	KUNIT_CASE(a_zeroed_table_can_be_destroyed),
	KUNIT_CASE(reclaim_and_its_locks_may_use_tables),
	KUNIT_CASE(retired_memory_shows_until_it_is_freed),
	KUNIT_CASE(emptying_a_table_raises_one_interrupt),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-background",
	.test_cases = cases,
};

kunit_test_suite(suite);
