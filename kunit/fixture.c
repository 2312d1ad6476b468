// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What the suites share.
 */
#include <kunit/test-bug.h>
#include <linux/vmalloc.h>

#include "layout/flags.h"
#include "fixture.h"

const struct chtable_params item_params = {
	.key_offset = offsetof(struct item, key),
	.key_len = sizeof(u64),
};

static u64 colliding_hash(const void *key, const siphash_key_t *seed)
{
	return *(const u64 *)key >> ilog2(CHTABLE_MAX_COLLISIONS);
}

const struct chtable_params colliding_params = {
	.key_offset = offsetof(struct item, key),
	.key_len = sizeof(u64),
	.hash = colliding_hash,
};

KUNIT_DEFINE_ACTION_WRAPPER(free_items, vfree, const void *);
KUNIT_DEFINE_ACTION_WRAPPER(destroy_table, chtable_destroy, struct chtable *);

struct item *new_items(struct kunit *test, unsigned long nr)
{
	struct item *items = vcalloc(nr, sizeof(*items));

	KUNIT_ASSERT_NOT_NULL(test, items);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_items, items), 0);
	while (nr--)
		items[nr].key = nr;
	return items;
}

struct chtable *new_table(struct kunit *test, const struct chtable_params *params)
{
	struct chtable *table = kunit_kmalloc(test, sizeof(*table), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, table);
	KUNIT_ASSERT_EQ(test, chtable_init(table, params), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, destroy_table, table), 0);
	return table;
}

void seed_table(struct chtable *table, u64 seed)
{
	struct rnd_state rnd;
	__le64 words[2];

	prandom_seed_state(&rnd, seed);
	prandom_bytes_state(&rnd, words, sizeof(words));
	/* A big-endian machine must get the same seed, or other keys would share a hash. */
	chtable_set_seed(table, (siphash_key_t){{ le64_to_cpu(words[0]), le64_to_cpu(words[1]) }});
}

struct chtable *new_seeded_table(struct kunit *test, const struct chtable_params *params, u64 seed)
{
	struct chtable *table = new_table(test, params);

	seed_table(table, seed);
	return table;
}

void insert_items(struct kunit *test, struct chtable *table, struct item *items, unsigned long nr)
{
	while (nr--) {
		KUNIT_ASSERT_EQ(test, chtable_insert(table, items++, GFP_KERNEL), 0);
		cond_resched();
	}
}

unsigned long insert_locked(struct chtable *table, struct item *items, unsigned long nr, int *err)
{
	static DEFINE_RAW_SPINLOCK(callers_lock);
	unsigned long i;

	guard(raw_spinlock_irqsave)(&callers_lock);
	for (i = 0, *err = 0; i < nr && !*err; i += !*err)
		*err = chtable_insert(table, &items[i], CHTABLE_NOALLOC);
	return i;
}

void remove_items(struct kunit *test, struct chtable *table, struct item *items, unsigned long nr)
{
	while (nr--)
		KUNIT_ASSERT_EQ(test, chtable_remove(table, items++), 0);
}

void assert_found(struct kunit *test, struct chtable *table, struct item *items, unsigned long nr)
{
	for (; nr--; items++)
		KUNIT_ASSERT_PTR_EQ(test, find_item(table, items->key), items);
}

void assert_sound(struct kunit *test, struct chtable *table)
{
	const char *fault = chtable_check(table);

	KUNIT_ASSERT_NULL_MSG(test, fault, "%s", fault);
}

void aim_items(struct chtable *table, struct item *items, unsigned long nr, u32 first, u32 last)
{
	u64 key;
	u32 hash;

	for (key = 0; nr; key++) {
		hash = __chtable_hash(table, &key, table->params);
		if (hash >= first && hash <= last)
			items[--nr].key = key;
	}
}

static DECLARE_COMPLETION(flushed);

/* This starts nothing that was not pending, so a lost wakeup shows as work left undone. */
static void flush_background(struct work_struct *work)
{
	struct chtable_background *bg = &chtable_background;
	bool busy;

	do {
		flush_workqueue(bg->helper_wq);
		busy = irq_work_is_busy(&bg->kick);
		irq_work_sync(&bg->kick);
		busy |= flush_work(&bg->shared.work);
		busy |= flush_work(&bg->hire);
		busy |= flush_delayed_work(&bg->timer);
		busy |= work_busy(&bg->shared.work);
	} while (busy);
	complete(&flushed);
}

/* A flush takes no timeout, so it runs as a work item that the case can give up on. */
void settle(void)
{
	static DECLARE_WORK(flush, flush_background);

	reinit_completion(&flushed);
	queue_work(system_dfl_wq, &flush);
	KUNIT_ASSERT_TRUE_MSG(kunit_get_current_test(),
			      wait_for_completion_timeout(&flushed, PATIENCE),
			      "the background work does not end");
}

static void enable_worker(void *work)
{
	enable_and_queue_work(system_dfl_wq, work);
}

void pause_worker(struct kunit *test)
{
	struct work_struct *work = &chtable_background.shared.work;

	settle();
	disable_work_sync(work);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, enable_worker, work), 0);
}

void resume_worker(struct kunit *test)
{
	kunit_release_action(test, enable_worker, &chtable_background.shared.work);
}

void run_worker(struct kunit *test)
{
	resume_worker(test);
	pause_worker(test);
}

bool take_kick(void)
{
	bool pending = irq_work_is_pending(&chtable_background.kick);

	irq_work_run();
	return pending;
}

unsigned long start_split(struct kunit *test, struct chtable *table, struct item *items)
{
	/* The two inserts past the threshold attach one successor each, and the third copies. */
	unsigned long nr = THRESHOLD + 3;

	insert_items(test, table, items, nr);
	KUNIT_ASSERT_NOT_NULL(test, view_of(table, 0).seg->successors[1]);
	KUNIT_ASSERT_EQ(test, view_of(table, 0).seg->goal, CHTABLE_LARGE + 1);
	return nr;
}

unsigned long start_merge(struct kunit *test, struct chtable *table, struct item *items)
{
	struct chtable_plan plan = { .motive = CHTABLE_TIDY };
	unsigned long nr = THRESHOLD / 2;

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, THRESHOLD, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, stats_of(table).segments, 2);
	insert_items(test, table, items, nr);
	KUNIT_ASSERT_EQ(test, chtable_reserve(table, 0, GFP_KERNEL), 0);
	KUNIT_ASSERT_TRUE(test, chtable_plan_make(table, &plan));
	KUNIT_ASSERT_EQ(test, chtable_plan_run(table, &plan, GFP_KERNEL), 0);
	KUNIT_ASSERT_NOT_NULL(test, view_of(table, 0).seg->successors[1]);
	KUNIT_ASSERT_EQ(test, view_of(table, 0).seg->goal, CHTABLE_LARGE);
	return nr;
}
