// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Segments in the middle of a resize. The worker is paused unless a test says otherwise, so
 * only the test's own writes copy slices.
 */
#include <linux/mm.h>

#include "resize/slice.h"
#include "fixture.h"

#define KEYS	4000
#define SLICES	DIV_ROUND_UP(CHTABLE_LARGE_LINES, CHTABLE_SLICE_BUCKETS)

struct resize {
	struct kunit *test;
	struct chtable *table;
	/* Each key has two objects, and @present says which of them the table has. */
	struct item *items, *twins;
	struct item **present;
};

enum write { INSERT, REMOVE, REPLACE, NR_OPS };

/* Where a hash lies: not yet copied, about to be, or copied already. */
enum place { LAST_SLICE, NEXT_SLICE, COPIED, NR_PLACES };

static u32 hash_of(struct resize *r, u64 key)
{
	return __chtable_hash(r->table, &key, &item_params);
}

static bool is_resizing(struct resize *r)
{
	return chtable_is_resizing(view_of(r->table, 0).seg) ||
	       chtable_is_resizing(view_of(r->table, U32_MAX).seg);
}

static bool is_copied(struct resize *r, u32 hash)
{
	return hash < view_of(r->table, hash).seg->copied;
}

static void note_present(struct resize *r, unsigned long nr)
{
	while (nr--)
		r->present[nr] = &r->items[nr];
}

static void assert_contents(struct resize *r)
{
	unsigned long key, count = 0;

	for (key = 0; key < KEYS; key++) {
		KUNIT_ASSERT_PTR_EQ(r->test, find_item(r->table, key), r->present[key]);
		count += !!r->present[key];
	}
	KUNIT_ASSERT_EQ(r->test, chtable_count(r->table), count);
	assert_sound(r->test, r->table);
}

/* As the checker does, but against the test's own record. */
static void assert_successors(struct resize *r)
{
	struct chtable_view to;
	struct item *copy;
	u32 hash;
	u64 key;

	for (key = 0; key < KEYS; key++) {
		hash = hash_of(r, key);
		to = chtable_successor(view_of(r->table, hash), hash);
		copy = chtable_object_in(chtable_find_key(r->table, to.seg, hash, &key));
		KUNIT_ASSERT_PTR_EQ(r->test, copy, is_copied(r, hash) ? r->present[key] : NULL);
	}
}

/* Of the keys that are @present or not, the lowest or highest on one side of the copy. */
static unsigned long pick_key(struct resize *r, bool present, enum place place)
{
	bool copied = place == COPIED, lowest = place == NEXT_SLICE;
	unsigned long key, best = KEYS;
	u32 hash;

	for (key = 0; key < KEYS; key++) {
		hash = hash_of(r, key);
		if (!!r->present[key] != present || is_copied(r, hash) != copied)
			continue;
		if (best == KEYS || (lowest ? hash < hash_of(r, best) : hash > hash_of(r, best)))
			best = key;
	}
	KUNIT_ASSERT_LT(r->test, best, KEYS);
	return best;
}

static void write_key(struct resize *r, enum write op, unsigned long key)
{
	struct item *old = r->present[key];
	struct item *new = old == &r->items[key] ? &r->twins[key] : &r->items[key];

	if (op == INSERT)
		insert_items(r->test, r->table, new, 1);
	else if (op == REMOVE)
		remove_items(r->test, r->table, old, 1);
	else
		KUNIT_ASSERT_EQ(r->test, chtable_replace(r->table, old, new), 0);
	r->present[key] = op == REMOVE ? NULL : new;
}

/* Each kind of write in each place, and then more until the resize ends. Returns how many. */
static unsigned int write_through_resize(struct resize *r)
{
	void *root = __chtable_root(r->table);
	unsigned int writes;
	enum place place;
	enum write op;

	for (writes = 0; is_resizing(r); writes++) {
		KUNIT_ASSERT_LT(r->test, writes, KEYS);
		KUNIT_ASSERT_PTR_EQ(r->test, __chtable_root(r->table), root);
		assert_successors(r);
		op = writes % NR_OPS;
		place = min_t(unsigned int, writes / NR_OPS, COPIED);
		write_key(r, op, pick_key(r, op != INSERT, place));
		assert_contents(r);
	}
	KUNIT_EXPECT_GE(r->test, writes, NR_OPS * NR_PLACES);
	return writes;
}

static void split_takes_one_slice_per_write(struct kunit *test)
{
	struct resize *r = test->priv;

	note_present(r, start_split(test, r->table, r->items));
	/* The last of those inserts has copied the first. */
	KUNIT_EXPECT_EQ(test, write_through_resize(r), SLICES - 1);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).splits, 1);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).segments, 2);
}

static void merge_takes_one_slice_per_write(struct kunit *test)
{
	struct resize *r = test->priv;

	note_present(r, start_merge(test, r->table, r->items));
	/* The halves share one successor. */
	KUNIT_EXPECT_EQ(test, stats_of(r->table).bytes, 3 * CHTABLE_LARGE_BYTES +
			chtable_branch_bytes(0) + chtable_counters_bytes());
	KUNIT_EXPECT_EQ(test, write_through_resize(r), 2 * SLICES);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).merges, 1);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).bytes, CHTABLE_LARGE_BYTES);
}

static void expect_merge_given_up(struct resize *r, struct chtable_segment *lower)
{
	struct chtable_stats stats = stats_of(r->table);

	KUNIT_EXPECT_FALSE(r->test, is_resizing(r));
	KUNIT_EXPECT_PTR_EQ(r->test, view_of(r->table, 0).seg, lower);
	KUNIT_EXPECT_EQ(r->test, stats.merges, 0);
	KUNIT_EXPECT_EQ(r->test, stats.splits, 1);
	KUNIT_EXPECT_EQ(r->test, stats.bytes, 2 * CHTABLE_LARGE_BYTES + chtable_branch_bytes(0) +
			chtable_counters_bytes());
	assert_sound(r->test, r->table);
}

static void merge_is_given_up_when_its_halves_outgrow_it(struct kunit *test)
{
	struct resize *r = test->priv;
	struct chtable_segment *lower;
	unsigned long nr;

	/* A crowded slice is copied a hash at a time. Any other merge ends too soon for this. */
	aim_items(r->table, r->items, THRESHOLD, 0, BIT(31) / CHTABLE_LARGE_LINES);
	nr = start_merge(test, r->table, r->items);
	lower = view_of(r->table, 0).seg;
	for (; nr < THRESHOLD; nr++) {
		KUNIT_ASSERT_TRUE_MSG(test, is_resizing(r), "at %lu entries", nr);
		insert_items(test, r->table, r->items + nr, 1);
		assert_sound(test, r->table);
	}
	expect_merge_given_up(r, lower);
	assert_found(test, r->table, r->items, nr);

	/* Nothing is left that would hinder the next merge. */
	remove_items(test, r->table, r->items, nr);
	resume_worker(test);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(r->table).bytes, 0);
}

static void merge_is_given_up_when_the_floor_rises(struct kunit *test)
{
	struct resize *r = test->priv;
	struct chtable_segment *lower;
	unsigned int i;

	note_present(r, start_merge(test, r->table, r->items));
	lower = view_of(r->table, 0).seg;
	/* Up to the last slice. */
	for (i = 1; i < 2 * SLICES; i++)
		write_key(r, REPLACE, i);
	KUNIT_ASSERT_TRUE(test, is_resizing(r));

	KUNIT_ASSERT_EQ(test, chtable_reserve(r->table, THRESHOLD, GFP_KERNEL), 0);
	expect_merge_given_up(r, lower);
	resume_worker(test);
	settle();
	expect_merge_given_up(r, lower);
	assert_contents(r);
}

/* A worker allocates between a plan and its use, and anything can happen meanwhile. */
static void stale_plan_starts_no_merge(struct kunit *test)
{
	struct chtable_plan first = { .motive = CHTABLE_TIDY }, second, third;
	struct resize *r = test->priv;
	unsigned long bytes;

	KUNIT_ASSERT_EQ(test, chtable_reserve(r->table, THRESHOLD, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, chtable_reserve(r->table, 0, GFP_KERNEL), 0);
	KUNIT_ASSERT_TRUE(test, chtable_plan_make(r->table, &first));
	second = first;
	third = first;

	/* The halves have become too full. */
	insert_items(test, r->table, r->items, THRESHOLD);
	KUNIT_EXPECT_EQ(test, chtable_plan_run(r->table, &first, GFP_KERNEL), 0);
	KUNIT_EXPECT_FALSE(test, is_resizing(r));

	/* Another worker has started the same merge. */
	remove_items(test, r->table, r->items + 10, THRESHOLD - 10);
	note_present(r, 10);
	KUNIT_EXPECT_EQ(test, chtable_plan_run(r->table, &second, GFP_KERNEL), 0);
	KUNIT_ASSERT_TRUE(test, is_resizing(r));
	bytes = stats_of(r->table).bytes;
	KUNIT_EXPECT_EQ(test, chtable_plan_run(r->table, &third, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).bytes, bytes);
	KUNIT_EXPECT_FALSE(test, is_copied(r, 0) || is_copied(r, BIT(31)));

	run_worker(test);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).merges, 1);
	assert_contents(r);
}

static void worker_finishes_idle_splits_with_one_wakeup(struct kunit *test)
{
	unsigned int t, i, kicks = 0, errors = 0, started = 0;
	struct resize *r = test->priv;
	struct chtable *tables[8];

	resume_worker(test);
	for (t = 0; t < ARRAY_SIZE(tables); t++) {
		tables[t] = new_seeded_table(test, &item_params, t);
		insert_items(test, tables[t], r->items, THRESHOLD);
	}
	settle();

	/* Unlike the end of a pause, the end of this does not wake the worker. */
	mutex_lock(&chtable_background.mutex);
	for (t = 0; t < ARRAY_SIZE(tables); t++) {
		for (i = THRESHOLD; i < THRESHOLD + 2; i++) {
			local_irq_disable();
			errors += !!chtable_insert(tables[t], &r->items[i], GFP_ATOMIC);
			kicks += take_kick();
			local_irq_enable();
		}
		started += !!view_of(tables[t], 0).seg->successors[1];
	}
	mutex_unlock(&chtable_background.mutex);
	KUNIT_ASSERT_EQ(test, errors, 0);
	KUNIT_ASSERT_EQ(test, started, ARRAY_SIZE(tables));
	KUNIT_EXPECT_EQ(test, kicks, 1);

	settle();
	for (t = 0; t < ARRAY_SIZE(tables); t++) {
		KUNIT_EXPECT_EQ(test, stats_of(tables[t]).segments, 2);
		assert_found(test, tables[t], r->items, THRESHOLD + 2);
		assert_sound(test, tables[t]);
	}
}

static void worker_ends_a_split_that_has_one_successor(struct kunit *test)
{
	struct chtable *needless = new_seeded_table(test, &item_params, 2);
	struct resize *r = test->priv;

	insert_items(test, r->table, r->items, THRESHOLD + 1);
	insert_items(test, needless, r->items, THRESHOLD + 1);
	remove_items(test, needless, r->items, 2);
	KUNIT_ASSERT_EQ(test, stats_of(r->table).bytes, 2 * CHTABLE_LARGE_BYTES);
	KUNIT_ASSERT_EQ(test, stats_of(needless).bytes, 2 * CHTABLE_LARGE_BYTES);

	resume_worker(test);
	settle();
	KUNIT_EXPECT_EQ(test, stats_of(r->table).segments, 2);
	KUNIT_EXPECT_EQ(test, stats_of(needless).bytes, CHTABLE_LARGE_BYTES);
	assert_found(test, r->table, r->items, THRESHOLD + 1);
	assert_found(test, needless, r->items + 2, THRESHOLD - 1);
}

static unsigned long start_first_half(struct kunit *test, struct chtable *table, struct item *items)
{
	insert_items(test, table, items, THRESHOLD + 1);
	return THRESHOLD + 1;
}

static unsigned long start_growth(struct kunit *test, struct chtable *table, struct item *items)
{
	unsigned long nr = chtable_shape_threshold(CHTABLE_LARGE - 1) + 1;

	insert_items(test, table, items, nr);
	return nr;
}

/* This split needs no branch. */
static unsigned long start_second_split(struct kunit *test, struct chtable *table,
					struct item *items)
{
	unsigned long nr;

	KUNIT_ASSERT_EQ(test, chtable_reserve(table, THRESHOLD, GFP_KERNEL), 0);
	for (nr = 0; nr < KEYS && !view_of(table, 0).seg->successors[1]; nr++)
		insert_items(test, table, items + nr, 1);
	return nr;
}

static const struct stage {
	const char *name;
	unsigned long (*start)(struct kunit *test, struct chtable *table, struct item *items);
} stages[] = {
	{ "growth", start_growth },
	{ "one successor", start_first_half },
	{ "first split", start_split },
	{ "second split", start_second_split },
	{ "merge", start_merge },
};

KUNIT_ARRAY_PARAM_DESC(stage, stages, name);

static void count_object(void *obj, void *arg)
{
	((struct item *)obj)->seen++;
}

static long slab_bytes(void)
{
	rcu_barrier();
	return global_node_page_state_pages(NR_SLAB_UNRECLAIMABLE_B) * PAGE_SIZE;
}

static void destroy_in_mid_resize(struct kunit *test)
{
	/* Enough that a leaked successor outweighs the slabs that the allocator keeps. */
	const long rounds = 1000, before = slab_bytes();
	const struct stage *stage = test->param_value;
	struct resize *r = test->priv;
	unsigned long round, key, nr;

	for (round = 0; round < rounds; round++) {
		nr = stage->start(test, r->table, r->items);
		KUNIT_ASSERT_TRUE(test, is_resizing(r));
		/* Now the successors, if complete, have some of the objects too. */
		chtable_advance(r->table, 0);
		KUNIT_ASSERT_TRUE(test, is_resizing(r));
		chtable_free_and_destroy(r->table, count_object, NULL);
		for (key = 0; key < nr; key++)
			KUNIT_ASSERT_EQ(test, xchg(&r->items[key].seen, 0), 1);
	}
	KUNIT_EXPECT_LT(test, slab_bytes() - before, rounds * CHTABLE_LARGE_BYTES / 2);

	/* The table had asked for the worker, which must not find it in a queue. */
	resume_worker(test);
	settle();
	KUNIT_EXPECT_TRUE(test, list_empty(&chtable_background.later[CHTABLE_TIDY]));
	KUNIT_EXPECT_EQ(test, stats_of(r->table).bytes, 0);
}

static int resize_init(struct kunit *test)
{
	struct resize *r = kunit_kzalloc(test, sizeof(*r), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, r);
	r->test = test;
	r->items = new_items(test, KEYS);
	r->twins = new_items(test, KEYS);
	r->present = kunit_kcalloc(test, KEYS, sizeof(*r->present), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, r->present);
	r->table = new_seeded_table(test, &item_params, 1);
	pause_worker(test);
	test->priv = r;
	return 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(split_takes_one_slice_per_write),
	KUNIT_CASE(merge_takes_one_slice_per_write),
	KUNIT_CASE(merge_is_given_up_when_its_halves_outgrow_it),
	KUNIT_CASE(merge_is_given_up_when_the_floor_rises),
	KUNIT_CASE(stale_plan_starts_no_merge),
	KUNIT_CASE(worker_finishes_idle_splits_with_one_wakeup),
	KUNIT_CASE(worker_ends_a_split_that_has_one_successor),
	KUNIT_CASE_PARAM_ATTR(destroy_in_mid_resize, stage_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-slice",
	.init = resize_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
