// SPDX-License-Identifier: GPL-2.0
/*
 * One segment of 10 buckets and 14 slots, where a key's bucket is its last digit.
 */
#include "core/slot.h"
#include "fixture.h"

#define BUCKETS	10
#define SLOTS	14

static const struct chtable_shape shape = {
	.mask = U32_MAX,
	.scale = BUCKETS,
	.entries_at = CHTABLE_HEADER_BYTES + (SLOTS + CHTABLE_SCAN) * sizeof(u32),
	.slots = SLOTS,
	.limit = SLOTS,
};

static const unsigned int example[] = { 10, 11, 12, 17, 21, 22, 27, 32, 37, 47, 50, 61, 73 };

struct bench {
	struct chtable_view view;
	struct item *items;
};

static u32 hash_of(unsigned int key)
{
	return key % BUCKETS * (U32_MAX / BUCKETS + 1) + key;
}

static int put_as(struct bench *b, unsigned int key, u32 hash)
{
	struct chtable_place place;
	int err;

	guard(raw_spinlock_irqsave)(&b->view.seg->lock);
	err = chtable_segment_place(b->view, hash, chtable_segment_seek(b->view, hash), &place);
	if (!err)
		chtable_segment_insert(b->view, &place, hash, &b->items[key]);
	return err;
}

static int put(struct bench *b, unsigned int key)
{
	return put_as(b, key, hash_of(key));
}

static void take_slot(struct bench *b, unsigned int slot)
{
	guard(raw_spinlock_irqsave)(&b->view.seg->lock);
	chtable_segment_remove(b->view, slot);
}

static void take(struct bench *b, unsigned int key)
{
	take_slot(b, chtable_segment_seek(b->view, hash_of(key)));
}

static struct item *search(struct bench *b, u64 key)
{
	return __chtable_search(b->view, hash_of(key), &key, &item_params);
}

static void expect_buckets(struct kunit *test, struct bench *b, const char *expected)
{
	char seen[SLOTS + 1] = "";
	struct item *item;
	unsigned int slot;

	for (slot = 0; slot < SLOTS; slot++) {
		item = __chtable_object(chtable_entry(b->view, slot));
		seen[slot] = item ? '0' + (u32)item->key % BUCKETS : '-';
	}
	KUNIT_EXPECT_STREQ(test, seen, expected);
	KUNIT_EXPECT_NULL(test, chtable_check_segment(b->view, 0));
}

static struct bench *with_example(struct kunit *test)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(example); i++)
		KUNIT_ASSERT_EQ(test, put(test->priv, example[i]), 0);
	return test->priv;
}

static void worked_example(struct kunit *test)
{
	struct bench *b = with_example(test);
	unsigned int i;

	expect_buckets(test, b, "0011122237777-");
	take(b, 32);
	take(b, 10);
	expect_buckets(test, b, "01112237777---");

	for (i = 0; i < ARRAY_SIZE(example); i++) {
		bool gone = example[i] == 32 || example[i] == 10;

		KUNIT_EXPECT_PTR_EQ(test, search(b, example[i]),
				    gone ? NULL : &b->items[example[i]]);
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

static void tail_does_not_wrap(struct kunit *test)
{
	struct bench *b = test->priv;
	unsigned int key;

	for (key = 9; key < 59; key += 10)
		KUNIT_ASSERT_EQ(test, put(b, key), 0);
	KUNIT_EXPECT_EQ(test, put(b, 59), -ENOSPC);
	expect_buckets(test, b, "---------99999");
	KUNIT_EXPECT_NULL(test, search(b, 59));
}

static void ranks_stay_and_are_reused(struct kunit *test)
{
	struct bench *b = test->priv;
	unsigned int key;

	for (key = 0; key < CHTABLE_MAX_COLLISIONS; key++)
		KUNIT_ASSERT_EQ(test, put_as(b, key, 0), 0);
	KUNIT_EXPECT_EQ(test, put_as(b, 50, 0), -EOVERFLOW);

	take_slot(b, 1);
	KUNIT_EXPECT_EQ(test, chtable_rank(chtable_entry(b->view, 1)), 2);
	KUNIT_ASSERT_EQ(test, put_as(b, 50, 0), 0);
	KUNIT_EXPECT_PTR_EQ(test, chtable_entry(b->view, 1), (void *)&b->items[50] + 1);
	KUNIT_EXPECT_NULL(test, chtable_check_segment(b->view, 0));
}

static void set_slot(struct bench *b, unsigned int slot, u32 hash, void *entry)
{
	b->view.seg->hashes[slot] = hash;
	RCU_INIT_POINTER(__chtable_entries(b->view)[slot], entry);
}

static void expect_fault(struct kunit *test, struct bench *b, const char *fault)
{
	KUNIT_EXPECT_STREQ(test, chtable_check_segment(b->view, 0) ?: "none", fault);
	chtable_segment_init(b->view);
}

static void checker_sees_each_broken_invariant(struct kunit *test)
{
	struct bench *b = test->priv;

	set_slot(b, 1, hash_of(11), b->items);
	set_slot(b, 2, hash_of(12), b->items);
	set_slot(b, 3, hash_of(21), b->items);
	expect_fault(test, b, "entries are out of order");

	set_slot(b, 1, hash_of(12), b->items);
	expect_fault(test, b, "a cluster starts before its bucket");

	set_slot(b, 3, hash_of(12), b->items);
	expect_fault(test, b, "a gap parts an entry from its bucket");

	set_slot(b, 2, hash_of(12), NULL);
	expect_fault(test, b, "a slot is half empty");

	set_slot(b, 2, hash_of(12), b->items);
	expect_fault(test, b, "a segment's count is wrong");

	put(b, 12);
	KUNIT_EXPECT_STREQ(test, chtable_check_segment(b->view, 1) ?: "none",
			   "an entry is in the wrong segment");
}

static void shapes_fit_their_memory(struct kunit *test)
{
	const struct chtable_shape *s;
	unsigned int depth, size;

	for (depth = 0; depth <= CHTABLE_MAX_DEPTH; depth++) {
		for (size = depth ? CHTABLE_MEDIUM : 0; size <= CHTABLE_SKEWED; size++) {
			s = chtable_shape(depth, size);
			KUNIT_EXPECT_LE(test, s->entries_at + s->slots * sizeof(void *),
					CHTABLE_BYTES(size));
			KUNIT_EXPECT_TRUE(test, IS_ALIGNED(s->entries_at, sizeof(void *)));
			KUNIT_EXPECT_EQ(test, __chtable_bucket(s, U32_MAX), chtable_buckets(s) - 1);
			KUNIT_EXPECT_EQ(test, __chtable_bucket(s, ~s->mask), 0);
		}
	}
}

static int bench_init(struct kunit *test)
{
	struct bench *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, b);
	b->items = new_items(test, 100);
	b->view.shape = &shape;
	b->view.seg = kunit_kmalloc(test, shape.entries_at + SLOTS * sizeof(void *), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, b->view.seg);
	chtable_segment_init(b->view);
	test->priv = b;
	return 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(worked_example),
	KUNIT_CASE(remove_stops_at_a_cluster_at_home),
	KUNIT_CASE(tail_does_not_wrap),
	KUNIT_CASE(ranks_stay_and_are_reused),
	KUNIT_CASE(checker_sees_each_broken_invariant),
	KUNIT_CASE(shapes_fit_their_memory),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-segment",
	.init = bench_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
