// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * One segment of 14 lines or more, in which a key's bucket is its last digit.
 *
 * Most tests put a key in as many times as a line has slots, each time with another
 * hash. A line then acts as one slot, and the segment as classic clustered hashing.
 */
#include <linux/mm.h>

#include "core/search.h"
#include "resize/slice.h"
#include "fixture.h"

/* The lines that the patterns show. Any further ones must be as the last. */
#define SHOWN	14
#define LINES	(b->view.lines)

static const unsigned int example[] = { 10, 11, 12, 17, 21, 22, 27, 32, 37, 47, 50, 61, 73 };

struct bench {
	struct chtable_view view;
	struct item *items;
	/* Added to every bucket, so that clusters wrap around. */
	unsigned int turn;
};

static u32 hash_of(struct bench *b, unsigned int key, unsigned int copy)
{
	return (key % 10 + b->turn) % LINES * (U32_MAX / LINES) / SZ_64K * SZ_64K + SZ_64K +
	       copy * 256 + key;
}

static struct item *item_of(struct bench *b, unsigned int key, unsigned int copy)
{
	return &b->items[100 * copy + key];
}

static struct chtable_slot locate(struct bench *b, u32 hash, struct item *item)
{
	struct chtable table = { .params = &item_params };

	return chtable_find_key(&table, b->view.seg, hash, &item->key);
}

static void put_as(struct bench *b, struct item *item, u32 hash)
{
	guard(raw_spinlock_irqsave)(&b->view.seg->lock);
	chtable_segment_insert(b->view.seg, __chtable_home(b->view, hash), hash,
			       (void *)item + locate(b, hash, item).index);
}

static void take_as(struct bench *b, struct item *item, u32 hash)
{
	guard(raw_spinlock_irqsave)(&b->view.seg->lock);
	chtable_segment_remove(b->view.seg, locate(b, hash, item));
}

static void each_copy(struct bench *b, unsigned int key,
		      void (*func)(struct bench *b, struct item *item, u32 hash))
{
	unsigned int copy;

	for (copy = 0; copy < CHTABLE_SLOTS; copy++)
		func(b, item_of(b, key, copy), hash_of(b, key, copy));
}

#define put(b, key)	each_copy(b, key, put_as)
#define take(b, key)	each_copy(b, key, take_as)

static void empty(struct bench *b)
{
	memset(b->view.seg->lines, 0, b->view.lines * sizeof(struct chtable_line));
	b->view.seg->count = 0;
}

/* A character for each line from the turn on: its one bucket, or '?' for several. */
static void expect_buckets(struct kunit *test, struct bench *b, const char *expected)
{
	char digit, seen[CHTABLE_LARGE_LINES + 1] = "";
	struct chtable_slot slot;
	struct item *item;
	unsigned int i;

	for (i = 0; i < LINES; i++) {
		slot.line = &b->view.seg->lines[(i + b->turn) % LINES];
		for (slot.index = 0; slot.index < CHTABLE_SLOTS; slot.index++) {
			item = __chtable_object(chtable_entry(slot));
			digit = item ? '0' + (u32)item->key % 10 : '-';
			seen[i] = !slot.index || seen[i] == digit ? digit : '?';
		}
	}
	while (i > SHOWN && seen[i - 1] == seen[SHOWN - 1])
		seen[--i] = '\0';
	KUNIT_EXPECT_STREQ_MSG(test, seen, expected, "turned by %u", b->turn);
	KUNIT_EXPECT_NULL(test, chtable_check_segment(b->view, 0));
}

static void *if_same(const void *wanted, const void *unused, void *obj)
{
	return obj == wanted ? obj : NULL;
}

static void expect_found(struct kunit *test, struct bench *b, unsigned int key, bool present)
{
	unsigned int copy;
	struct item *item;

	for (copy = 0; copy < CHTABLE_SLOTS; copy++) {
		item = item_of(b, key, copy);
		KUNIT_EXPECT_PTR_EQ(test, chtable_search_lines(b->view, hash_of(b, key, copy),
							       if_same, item, NULL),
				    present ? item : NULL);
	}
}

static void worked_example(struct kunit *test)
{
	struct bench *b = test->priv;
	unsigned int i;

	for (b->turn = 0; b->turn < LINES; b->turn++, empty(b)) {
		for (i = 0; i < ARRAY_SIZE(example); i++)
			put(b, example[i]);
		expect_buckets(test, b, "0011122237777-");
		take(b, 32);
		take(b, 10);
		expect_buckets(test, b, "01112237777---");
		for (i = 0; i < ARRAY_SIZE(example); i++)
			expect_found(test, b, example[i], example[i] != 32 && example[i] != 10);
	}
}

static void remove_stops_at_a_cluster_at_home(struct kunit *test)
{
	struct bench *b = test->priv;

	put(b, 10);
	put(b, 20);
	put(b, 12);
	take(b, 10);
	expect_buckets(test, b, "0-2-----------");
}

static void one_cluster_fills_the_ring(struct kunit *test)
{
	struct bench *b = test->priv;
	unsigned int i;

	for (i = 0; i < LINES * CHTABLE_SLOTS; i++)
		put_as(b, &b->items[10 * i + 9], hash_of(b, 9, i));
	expect_buckets(test, b, "99999999999999");
	expect_found(test, b, 19, false);
	for (i = 0; i < LINES * CHTABLE_SLOTS; i++)
		take_as(b, &b->items[10 * i + 9], hash_of(b, 9, i));
	for (i = 0; i < LINES; i++)
		KUNIT_EXPECT_EQ(test, b->view.seg->lines[i].control, 0);
}

KUNIT_DEFINE_ACTION_WRAPPER(free_segment, chtable_free, void *);

static void *new_segment(struct kunit *test)
{
	unsigned int shape = CHTABLE_FIRST_SHAPE;
	void *ref;

	while (chtable_shape_lines(shape) < SHOWN)
		shape++;
	ref = chtable_segment_alloc(shape, GFP_KERNEL, NUMA_NO_NODE);
	KUNIT_ASSERT_NOT_NULL(test, ref);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_segment, __chtable_segment(ref)),
			0);
	return ref;
}

static void copy_in_slices(struct chtable_view old)
{
	guard(raw_spinlock_irqsave)(&old.seg->lock);
	for (old.seg->copied = 0; old.seg->copied < CHTABLE_END_HASH;)
		chtable_copy_slice(old);
}

/* Random writes at every load, each followed by the checker and by a copy. */
static void any_load_stays_sound(struct kunit *test)
{
	struct bench *b = test->priv, copy = *b;
	unsigned int i, at, nr = LINES * CHTABLE_SLOTS;
	void *successor = new_segment(test);
	struct rnd_state rnd;
	struct item *item;

	memset_p(b->view.seg->successors, successor, 2);
	copy.view = __chtable_view(successor);
	prandom_seed_state(&rnd, 1);
	for (i = 0; i < 20000; i++) {
		at = prandom_u32_state(&rnd) % nr;
		item = &b->items[at];
		if (!item->seen) {
			/* In some phases, the hashes crowd at the end. */
			item->seen = ~(prandom_u32_state(&rnd) >> i / 1000 % 4) | 1;
			put_as(b, item, item->seen);
		} else if (prandom_u32_state(&rnd) % 32 <= i / 100 % 10) {
			take_as(b, item, item->seen);
			item->seen = 0;
		}
		KUNIT_ASSERT_STREQ(test, chtable_check_segment(b->view, 0) ?: "none", "none");
		empty(&copy);
		copy_in_slices(b->view);
		KUNIT_ASSERT_STREQ(test, chtable_check_segment(copy.view, 0) ?: "none", "none");
		KUNIT_ASSERT_EQ(test, copy.view.seg->count, b->view.seg->count);
	}
}

static bool is_found(struct bench *b, struct item *item)
{
	return chtable_search_lines(b->view, item->seen, if_same, item, NULL);
}

/* Any entry gives way to any hash, in a segment that is half full, nearly full and full. */
static void any_exchange_stays_sound(struct kunit *test)
{
	struct bench *b = test->priv;
	unsigned int i, nr = 0, slots = LINES * CHTABLE_SLOTS;
	unsigned int loads[] = { slots / 2, slots - 2, slots };
	struct chtable_slot slot;
	struct rnd_state rnd;
	struct item *item;
	u32 hash;

	prandom_seed_state(&rnd, 1);
	for (i = 0; i < 30000; i++) {
		/* In some phases, the hashes crowd at the end. */
		hash = ~(prandom_u32_state(&rnd) >> i / 1000 % 5) | 1;
		if (nr < loads[i / 10000]) {
			b->items[nr].seen = hash;
			put_as(b, &b->items[nr++], hash);
			continue;
		}
		item = &b->items[prandom_u32_state(&rnd) % nr];
		slot = locate(b, item->seen, item);
		item->seen = hash;
		scoped_guard(raw_spinlock_irqsave, &b->view.seg->lock)
			chtable_segment_exchange(b->view.seg, slot, __chtable_home(b->view, hash),
						 hash, item);
		KUNIT_ASSERT_STREQ(test, chtable_check_segment(b->view, 0) ?: "none", "none");
		for (item = b->items; item < b->items + nr; item++)
			KUNIT_ASSERT_TRUE(test, is_found(b, item));
	}
}

static void ranks_stay_and_are_reused(struct kunit *test)
{
	struct bench *b = test->priv;
	struct item *items = b->items;
	unsigned int key;

	for (key = 0; key < CHTABLE_MAX_COLLISIONS; key++)
		put_as(b, &items[key], 1);
	KUNIT_EXPECT_EQ(test, locate(b, 1, &items[50]).index, CHTABLE_MAX_COLLISIONS);

	take_as(b, &items[1], 1);
	for (key = 2; key < CHTABLE_MAX_COLLISIONS; key++)
		KUNIT_EXPECT_EQ(test, chtable_rank(chtable_entry(locate(b, 1, &items[key]))),
				key);
	KUNIT_EXPECT_EQ(test, locate(b, 1, &items[50]).index, 1);
	KUNIT_EXPECT_NULL(test, chtable_check_segment(b->view, 0));
}

/* Fill a line with @key, whatever its bucket. */
static void set_line(struct bench *b, unsigned int line, unsigned int key)
{
	struct chtable_slot slot = { &b->view.seg->lines[line] };

	for (; slot.index < CHTABLE_SLOTS; slot.index++, b->view.seg->count++)
		chtable_fill(slot, hash_of(b, key, slot.index), b->items, line != key % 10);
}

static void flip(struct bench *b, unsigned int line, unsigned long bits)
{
	b->view.seg->lines[line].control ^= bits;
}

static void expect_fault(struct kunit *test, struct bench *b, const char *fault)
{
	KUNIT_EXPECT_STREQ(test, chtable_check_segment(b->view, 0) ?: "none", fault);
	empty(b);
}

static void checker_sees_each_broken_invariant(struct kunit *test)
{
	struct bench *b = test->priv;
	unsigned int line;

	set_line(b, 1, 11);
	set_line(b, 2, 12);
	flip(b, 2, chtable_tag(b->view.seg->lines[2].control, 0));
	chtable_fill((struct chtable_slot){ &b->view.seg->lines[2] }, hash_of(b, 31, 0), b->items,
		     true);
	set_line(b, 3, 21);
	flip(b, 1, CHTABLE_FILTER_MASK);
	flip(b, 2, CHTABLE_FILTER_MASK);
	expect_fault(test, b, "entries are out of order");

	/* Before its bucket, and then after it. */
	set_line(b, 1, 12);
	expect_fault(test, b, "a gap parts an entry from its bucket");
	set_line(b, 3, 12);
	expect_fault(test, b, "a gap parts an entry from its bucket");

	set_line(b, 2, 12);
	set_line(b, 3, 22);
	expect_fault(test, b, "a filter lacks an entry that passed it");

	set_line(b, 2, 12);
	flip(b, 2, CHTABLE_FILTER_MASK);
	expect_fault(test, b, "a filter was not cleared");

	set_line(b, 2, 12);
	flip(b, 2, BIT(CHTABLE_AWAY_SHIFT));
	expect_fault(test, b, "an away bit is wrong");

	/* Each entry is one line past its bucket. */
	for (line = 0; line < LINES; line++) {
		b->turn = line + LINES - 1;
		set_line(b, line, 10);
		b->view.seg->lines[line].control |= CHTABLE_AWAY_MASK | CHTABLE_FILTER_MASK;
	}
	b->turn = 0;
	expect_fault(test, b, "clusters go all the way round");

	flip(b, 2, 1);
	expect_fault(test, b, "a slot is half empty");

	b->view.seg->count++;
	expect_fault(test, b, "a segment's count is wrong");

	put(b, 12);
	KUNIT_EXPECT_STREQ(test, chtable_check_segment(b->view, 1) ?: "none",
			   "an entry is in the wrong segment");
}

static void shapes_fit_their_memory(struct kunit *test)
{
	struct chtable_view view;
	unsigned int shape;
	size_t bytes;
	void *ref;

	for (shape = CHTABLE_FIRST_SHAPE; shape <= CHTABLE_LAST_SHAPE; shape++) {
		ref = chtable_segment_alloc(shape, GFP_KERNEL, NUMA_NO_NODE);
		KUNIT_ASSERT_NOT_NULL(test, ref);
		KUNIT_ASSERT_EQ(test, (unsigned long)ref & CHTABLE_SHAPE_MASK, shape);
		view = __chtable_view(ref);
		KUNIT_EXPECT_EQ(test, view.depth, chtable_shape_depth(shape));
		KUNIT_EXPECT_EQ(test, view.lines, chtable_shape_lines(shape));
		KUNIT_EXPECT_EQ(test, view.lines, chtable_view_of(view.seg).lines);
		bytes = PageSlab(virt_to_head_page(view.seg)) ? ksize(view.seg) : PAGE_SIZE;
		KUNIT_EXPECT_LE(test, struct_size(view.seg, lines, view.lines), bytes);
		KUNIT_EXPECT_LT(test, chtable_shape_threshold(shape), chtable_slots(view));
		KUNIT_EXPECT_EQ(test, __chtable_bucket(view, U32_MAX), view.lines - 1);
		KUNIT_EXPECT_EQ(test, __chtable_bucket(view, ~(U32_MAX >> view.depth)), 0);
		chtable_free(view.seg);
	}
}

/* The page allocator would obey these, where a slab cache ignores them. */
static void a_large_segment_takes_any_flags(struct kunit *test)
{
	gfp_t extras[] = { __GFP_RECLAIMABLE, __GFP_MOVABLE, __GFP_COMP, __GFP_NOFAIL, __GFP_WRITE,
			   __GFP_THISNODE, __GFP_MOVABLE | __GFP_RECLAIMABLE };
	unsigned int i;
	void *ref;

	for (i = 0; i < ARRAY_SIZE(extras); i++) {
		ref = chtable_segment_alloc(CHTABLE_LARGE, GFP_KERNEL | extras[i], NUMA_NO_NODE);
		KUNIT_ASSERT_NOT_NULL(test, ref);
		KUNIT_EXPECT_NULL(test, chtable_check_segment(__chtable_view(ref), 0));
		KUNIT_EXPECT_EQ(test, PageSlab(virt_to_head_page(ref)), PAGE_SIZE > SZ_4K);
		chtable_free(__chtable_segment(ref));
	}
}

static int bench_init(struct kunit *test)
{
	struct bench *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, b);
	b->items = new_items(test, 2000);
	b->view = __chtable_view(new_segment(test));
	test->priv = b;
	return 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(worked_example),
	KUNIT_CASE(remove_stops_at_a_cluster_at_home),
	KUNIT_CASE(one_cluster_fills_the_ring),
	KUNIT_CASE(any_load_stays_sound),
	KUNIT_CASE(any_exchange_stays_sound),
	KUNIT_CASE(ranks_stay_and_are_reused),
	KUNIT_CASE(checker_sees_each_broken_invariant),
	KUNIT_CASE(shapes_fit_their_memory),
	KUNIT_CASE(a_large_segment_takes_any_flags),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-segment",
	.init = bench_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
