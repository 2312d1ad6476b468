// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Tables on a machine that has run out of memory. A case takes all free pages, and a shrinker
 * then acts inside the allocations that the case is about.
 */
#include <linux/gfp.h>
#include <linux/shrinker.h>
#include <linux/swap.h>

#include "fixture.h"

#define GFP_MAY_FAIL	(GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN)

#define NR		1000000
/* Growing so many takes far more memory than the allocators keep in their caches. */
#define SEGMENTS	1024

struct shortage {
	struct chtable *table;
	struct item *items;
	unsigned long removed;
	/* Called once, in the reclaim of @task, or of a worker if that is NULL. */
	void (*act)(struct shortage *s);
	struct task_struct *task;
	struct completion acted;
	struct shrinker *shrinker;
	/* Guards @hoard. */
	spinlock_t lock;
	struct list_head hoard;
};

static void give_back(struct shortage *s, unsigned long nr)
{
	struct page *page;

	guard(spinlock)(&s->lock);
	while (nr-- && (page = list_first_entry_or_null(&s->hoard, struct page, lru))) {
		list_del(&page->lru);
		__free_page(page);
	}
}

static void give_all_back(struct shortage *s)
{
	give_back(s, ULONG_MAX);
}

static unsigned long shortage_count(struct shrinker *shrinker, struct shrink_control *sc)
{
	return current_is_kswapd() ? 0 : SZ_1M;
}

static unsigned long shortage_scan(struct shrinker *shrinker, struct shrink_control *sc)
{
	struct shortage *s = shrinker->private_data;
	bool may_fail = sc->gfp_mask & __GFP_NORETRY;
	typeof(s->act) act;

	if (s->task ? current == s->task : may_fail && current_work()) {
		act = xchg(&s->act, NULL);
		if (act) {
			act(s);
			complete(&s->acted);
		}
	} else if (!may_fail) {
		/* The rest of the kernel gets what it needs, or it would call the OOM killer. */
		give_back(s, SWAP_CLUSTER_MAX);
	}
	/* Only after some progress does the allocator take the pages that CPUs have cached. */
	mm_account_reclaimed_pages(SWAP_CLUSTER_MAX);
	return SHRINK_STOP;
}

static void take_all_memory(struct shortage *s, void (*act)(struct shortage *s))
{
	struct page *page;

	/* Retired segments would come back later. */
	rcu_barrier();
	shrinker_register(s->shrinker);
	while ((page = alloc_page(GFP_MAY_FAIL))) {
		scoped_guard(spinlock, &s->lock)
			list_add(&page->lru, &s->hoard);
	}
	WRITE_ONCE(s->act, act);
}

static void writer_is_refused_and_can_retry(struct kunit *test)
{
	struct shortage *s = test->priv;
	unsigned long nr;
	int err = 0;

	insert_items(test, s->table, s->items, 1000);
	pause_worker(test);
	take_all_memory(s, NULL);
	for (nr = 1000; nr < NR && !err; nr += !err)
		err = chtable_insert(s->table, &s->items[nr], GFP_NOWAIT | __GFP_NOWARN);
	give_all_back(s);

	KUNIT_ASSERT_EQ(test, err, -ENOMEM);
	KUNIT_EXPECT_EQ(test, health_of(s->table).refused_nomem, 1);
	KUNIT_EXPECT_EQ(test, health_of(s->table).starved, 1);
	KUNIT_EXPECT_EQ(test, chtable_count(s->table), nr);
	assert_found(test, s->table, s->items, nr);
	assert_sound(test, s->table);

	run_worker(test);
	KUNIT_EXPECT_EQ(test, health_of(s->table).starved, 0);
	KUNIT_EXPECT_EQ(test, chtable_insert(s->table, &s->items[nr], CHTABLE_NOALLOC), 0);
}

static void failed_reservation_leaves_the_last(struct kunit *test)
{
	struct shortage *s = test->priv;
	unsigned long bytes;

	/* From a single segment, so that the new ones are built as one tree. */
	KUNIT_ASSERT_EQ(test, chtable_reserve(s->table, 100, GFP_MAY_FAIL), 0);
	insert_items(test, s->table, s->items, 50);
	bytes = stats_of(s->table).bytes;
	take_all_memory(s, NULL);
	/* Enough to build a part of the tree. */
	give_back(s, SZ_1M / PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, chtable_reserve(s->table, 10 * NR, GFP_MAY_FAIL), -ENOMEM);
	give_all_back(s);

	KUNIT_EXPECT_EQ(test, health_of(s->table).reserved, 100);
	assert_found(test, s->table, s->items, 50);
	/* The table shrinks as far as the old reservation lets it, and no further. */
	insert_items(test, s->table, s->items + 50, 950);
	remove_items(test, s->table, s->items, 1000);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(s->table).bytes, bytes);
}

static void empty_the_table(struct shortage *s)
{
	struct chtable_cursor cursor;
	struct item *item;

	rcu_read_lock();
	chtable_for_each(s->table, &cursor, item)
		s->removed += !chtable_remove(s->table, item);
	rcu_read_unlock();
	give_all_back(s);
}

static void shrinker_empties_a_table_that_is_allocating(struct kunit *test)
{
	struct shortage *s = test->priv;
	unsigned long n = 1000;
	int err = 0;

	insert_items(test, s->table, s->items, n);
	s->task = current;
	take_all_memory(s, empty_the_table);
	while (!err && !s->removed && n < NR)
		err = chtable_insert(s->table, &s->items[n++], GFP_KERNEL);
	give_all_back(s);

	KUNIT_EXPECT_EQ(test, err, 0);
	KUNIT_EXPECT_EQ(test, s->removed, n - 1);
	KUNIT_EXPECT_EQ(test, chtable_count(s->table), 1);
	assert_found(test, s->table, &s->items[n - 1], 1);
	assert_sound(test, s->table);
}

/* Ask the worker to grow every segment without memory, and wait until a helper has reclaimed. */
static unsigned long starve_worker(struct kunit *test, void (*act)(struct shortage *s))
{
	struct shortage *s = test->priv;
	unsigned long i, entries = 0;

	pause_worker(test);
	KUNIT_ASSERT_EQ(test, chtable_reserve(s->table, THRESHOLD * 2 / 3 * SEGMENTS, GFP_KERNEL),
			0);
	/* Nearly every segment fills up, and refuses what comes after that. */
	for (i = 0; i < 400 * SEGMENTS; i++) {
		entries += !chtable_insert(s->table, &s->items[i], CHTABLE_NOALLOC);
		cond_resched();
	}
	take_all_memory(s, act);
	resume_worker(test);
	KUNIT_ASSERT_TRUE_MSG(test, wait_for_completion_timeout(&s->acted, PATIENCE),
			      "no helper has reclaimed");
	return entries;
}

static void expect_grown(struct kunit *test, struct chtable *table, unsigned long entries)
{
	settle();
	KUNIT_EXPECT_EQ(test, health_of(table).starved, 0);
	KUNIT_EXPECT_LT(test, health_of(table).fullest, 750);
	KUNIT_EXPECT_EQ(test, chtable_count(table), entries);
	assert_sound(test, table);
}

static void helper_reclaims_for_the_worker(struct kunit *test)
{
	struct shortage *s = test->priv;

	expect_grown(test, s->table, starve_worker(test, give_all_back));
}

static void give_nothing(struct shortage *s)
{
}

static void worker_tries_again_by_itself(struct kunit *test)
{
	struct shortage *s = test->priv;
	unsigned long entries = starve_worker(test, give_nothing);
	unsigned long deadline = jiffies + PATIENCE;

	/* Until the helper has given up, and the timer is set. */
	while (!delayed_work_pending(&chtable_background.timer)) {
		KUNIT_ASSERT_TRUE(test, time_before(jiffies, deadline));
		schedule_timeout_uninterruptible(1);
	}
	KUNIT_EXPECT_GT(test, health_of(s->table).starved, 0);
	give_all_back(s);
	expect_grown(test, s->table, entries);
}

static void destroy_the_table(struct shortage *s)
{
	chtable_destroy(s->table);
	give_all_back(s);
}

static void reclaim_destroys_the_table_that_it_runs_for(struct kunit *test)
{
	struct shortage *s = test->priv;

	starve_worker(test, destroy_the_table);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(s->table).bytes, 0);
	insert_items(test, s->table, s->items, 1000);
	assert_sound(test, s->table);
}

static void end_shortage(void *arg)
{
	struct shortage *s = arg;

	give_all_back(s);
	shrinker_free(s->shrinker);
}

static int shortage_init(struct kunit *test)
{
	struct shortage *s = kunit_kzalloc(test, sizeof(*s), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, s);
	s->items = new_items(test, NR);
	s->table = new_seeded_table(test, &item_params, 1);
	init_completion(&s->acted);
	spin_lock_init(&s->lock);
	INIT_LIST_HEAD(&s->hoard);
	s->shrinker = shrinker_alloc(0, "chtable-test");
	KUNIT_ASSERT_NOT_NULL(test, s->shrinker);
	s->shrinker->count_objects = shortage_count;
	s->shrinker->scan_objects = shortage_scan;
	s->shrinker->private_data = s;
	test->priv = s;
	return kunit_add_action_or_reset(test, end_shortage, s);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(writer_is_refused_and_can_retry),
	KUNIT_CASE(failed_reservation_leaves_the_last),
	KUNIT_CASE(shrinker_empties_a_table_that_is_allocating),
	KUNIT_CASE_SLOW(helper_reclaims_for_the_worker),
	KUNIT_CASE_SLOW(worker_tries_again_by_itself),
	KUNIT_CASE_SLOW(reclaim_destroys_the_table_that_it_runs_for),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-shortage",
	.init = shortage_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
