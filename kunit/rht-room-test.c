// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * rhashtable's interface: the room that a table has, above all when its writers get no memory.
 */
#include "rht-starve.h"
#include "rht.h"

#include <linux/chtable-rhashtable.h>

#define NR	20000

/* Runs of two keys have one hash, from 2^32 on. Keys from 2^33 on all have the same. */
static u32 hash_key(const void *key, u32 len, u32 seed)
{
	u64 value = *(const u64 *)key;

	return value >> 33 ? 0 : value >> (value >> 32);
}

static const struct rhashtable_params params = {
	.key_offset = offsetof(struct thing, key),
	.head_offset = offsetof(struct thing, node),
	.key_len = sizeof(u64),
	.hashfn = hash_key,
};

struct room {
	struct rhashtable ht;
	struct chtable *table;
	struct thing things[NR];
};

static void end_room(void *arg)
{
	struct room *r = arg;

	if (r->table)
		rhashtable_destroy(&r->ht);
	kvfree(r);
}

/* This pauses the worker. */
static struct room *new_room(struct kunit *test, u16 hint, bool shrinks)
{
	struct room *r = kvzalloc(sizeof(*r), GFP_KERNEL);
	struct rhashtable_params own = params;
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, r);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, end_room, r), 0);
	pause_worker(test);
	own.nelem_hint = hint;
	own.automatic_shrinking = shrinks;
	KUNIT_ASSERT_EQ(test, rhashtable_init(&r->ht, &own), 0);
	seed_rhashtable(&r->ht, 1);
	r->table = __chtable_rht_table(&r->ht);
	for (i = 0; i < NR; i++)
		r->things[i].key = i;
	return r;
}

/* Returns how many of the things went in. */
static unsigned int add(struct room *r, unsigned int from, unsigned int to)
{
	unsigned int nr = 0;

	for (; from < to; from++)
		nr += !rhashtable_lookup_insert_fast(&r->ht, &r->things[from].node.rhead, params);
	return nr;
}

static unsigned int drop(struct room *r, unsigned int from, unsigned int to)
{
	unsigned int nr = 0;

	for (; from < to; from++)
		nr += !rhashtable_remove_fast(&r->ht, &r->things[from].node.rhead, params);
	return nr;
}

static unsigned int found(struct room *r, unsigned int from, unsigned int to)
{
	struct thing *thing;
	unsigned int nr = 0;

	for (thing = r->things + from; thing < r->things + to; thing++)
		nr += rhashtable_lookup_fast(&r->ht, &thing->key, params) == thing;
	return nr;
}

static void expect_drained(struct kunit *test, struct room *r)
{
	run_worker(test);
	KUNIT_EXPECT_EQ(test, overflowed(&r->ht), 0);
	KUNIT_EXPECT_FALSE(test, chtable_overflows(&r->ht));
	KUNIT_EXPECT_NULL(test, chtable_check_layout(r->table));
}

/* What one transaction of nftables does, which ignores the result of a rename's insert. */
static void renames_lose_nothing(struct kunit *test)
{
	struct room *r = new_room(test, 0, true);
	/* More than the two segments have slots. */
	unsigned int i, nr = 2 * CHTABLE_LARGE_LINES * CHTABLE_SLOTS + 80;

	KUNIT_ASSERT_EQ(test, add(r, 0, 330), 330);
	starve_writers(&r->ht);
	KUNIT_EXPECT_EQ(test, add(r, 330, nr), nr - 330);
	KUNIT_EXPECT_GT(test, overflowed(&r->ht), 0);
	for (i = 0; i < 200; i++) {
		KUNIT_ASSERT_EQ(test, drop(r, i, i + 1), 1);
		r->things[i].key += NR;
		KUNIT_ASSERT_EQ(test, add(r, i, i + 1), 1);
	}
	KUNIT_EXPECT_EQ(test, found(r, 0, NR), nr);
	KUNIT_EXPECT_EQ(test, add(r, 0, nr), 0);
	expect_drained(test, r);
	KUNIT_EXPECT_EQ(test, found(r, 0, NR), nr);
	KUNIT_EXPECT_EQ(test, drop(r, 0, NR), nr);
}

/* These keys took a single slot, so the table has no room that it could reuse. */
static void takes_as_many_as_it_has_held(struct kunit *test)
{
	struct room *r = new_room(test, 0, false);
	unsigned int i;

	for (i = 0; i < 1000; i++)
		r->things[i].key += BIT_ULL(33);
	starve_writers(&r->ht);
	KUNIT_ASSERT_EQ(test, add(r, 0, 1000), 1000);
	KUNIT_ASSERT_EQ(test, drop(r, 0, 1000), 1000);
	KUNIT_EXPECT_EQ(test, add(r, 1000, 2100), 1000);
	KUNIT_EXPECT_EQ(test, found(r, 1000, 2100), 1000);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).failures, 100);
	expect_drained(test, r);
	KUNIT_EXPECT_EQ(test, found(r, 1000, 2100), 1000);
}

static void owes_less_after_shrinking(struct kunit *test)
{
	struct room *r = new_room(test, 0, true);
	unsigned int slots = stats_of(r->table).slots;

	KUNIT_ASSERT_EQ(test, add(r, 0, 5000), 5000);
	KUNIT_ASSERT_EQ(test, drop(r, 0, 5000), 5000);
	run_worker(test);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).slots, slots);
	starve_writers(&r->ht);
	KUNIT_EXPECT_LE(test, abs((int)add(r, 0, 5000) - 3 * (int)own_slots(&r->ht)), 6);
}

static void overflow_has_a_bound(struct kunit *test)
{
	struct room *r = new_room(test, 2000, false);
	unsigned int nr;

	starve_writers(&r->ht);
	for (nr = 0; nr < NR && add(r, nr, nr + 1); nr++)
		cond_resched();
	KUNIT_EXPECT_GT(test, nr, 2 * stats_of(r->table).slots);
	KUNIT_EXPECT_LE(test, abs((int)overflowed(&r->ht) - (int)nr * 2 / 3), 2);
	expect_drained(test, r);
	KUNIT_EXPECT_EQ(test, found(r, 0, NR), nr);
}

/* Writers split the segment again and again, so most objects are far from their anchors. */
static void writers_outgrow_the_anchors(struct kunit *test)
{
	struct room *r = new_room(test, 0, true);
	const struct chtable_params *usable = r->table->params;
	unsigned int waiting;

	starve_writers(&r->ht);
	KUNIT_ASSERT_EQ(test, add(r, 0, 128), 128);
	waiting = overflowed(&r->ht);
	r->table->params = usable;
	KUNIT_ASSERT_EQ(test, add(r, 128, NR / 2), NR / 2 - 128);
	KUNIT_EXPECT_EQ(test, overflowed(&r->ht), waiting);
	KUNIT_EXPECT_GT(test, stats_of(r->table).segments,
			NR / 2 / (CHTABLE_LARGE_LINES * CHTABLE_SLOTS));

	/* Their own segments are full again, so that they move to later anchors first. */
	starve_writers(&r->ht);
	KUNIT_ASSERT_EQ(test, add(r, NR / 2, NR), NR / 2);
	KUNIT_EXPECT_GT(test, hweight32(chtable_rht_of(&r->ht)->levels), 1);
	KUNIT_EXPECT_EQ(test, add(r, 0, NR), 0);
	KUNIT_EXPECT_EQ(test, drop(r, 78, 128), 50);
	KUNIT_EXPECT_EQ(test, found(r, 0, NR), NR - 50);
	expect_drained(test, r);
	KUNIT_EXPECT_EQ(test, found(r, 0, NR), NR - 50);
	KUNIT_EXPECT_EQ(test, chtable_count(r->table), NR - 50);
}

/* The worker runs only when rhashtable, whose size would double each time, would need its own. */
static void keeps_up_with_rhashtable(struct kunit *test)
{
	struct room *r = new_room(test, 0, true);
	unsigned int size, nr = 0;

	starve_writers(&r->ht);
	for (size = 64; size <= 8192; nr = size, size *= 2) {
		KUNIT_ASSERT_EQ(test, add(r, nr, size), size - nr);
		expect_drained(test, r);
	}
	KUNIT_EXPECT_EQ(test, found(r, 0, NR), nr);
}

static void shrinks_only_if_asked(struct kunit *test)
{
	struct room *r = new_room(test, 0, false);
	unsigned long slots;
	unsigned int nr;

	KUNIT_ASSERT_EQ(test, add(r, 0, 200), 200);
	run_worker(test);
	slots = stats_of(r->table).slots;
	KUNIT_ASSERT_EQ(test, drop(r, 0, 200), 200);
	KUNIT_EXPECT_FALSE(test, atomic_long_read(&r->table->chores[CHTABLE_TIDY].marks));
	run_worker(test);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).slots, slots);

	starve_writers(&r->ht);
	scoped_guard(irqsave)
		nr = add(r, 0, 200);
	KUNIT_EXPECT_EQ(test, nr, 200);
	KUNIT_EXPECT_EQ(test, overflowed(&r->ht), 0);
}

static void hint_is_built_at_once_and_is_no_floor(struct kunit *test)
{
	struct room *r = new_room(test, U16_MAX, true);

	/* Nothing but the first segment was made and then replaced. */
	KUNIT_EXPECT_LE(test, stats_of(r->table).retired_bytes, FIRST_BYTES);
	run_worker(test);
	KUNIT_EXPECT_GT(test, stats_of(r->table).slots, U16_MAX);

	KUNIT_ASSERT_EQ(test, add(r, 0, 1), 1);
	KUNIT_ASSERT_EQ(test, drop(r, 0, 1), 1);
	run_worker(test);
	KUNIT_EXPECT_EQ(test, stats_of(r->table).segments, 1);
	KUNIT_EXPECT_LE(test, stats_of(r->table).bytes, SZ_2K);
}

static void hint_stays_without_shrinking(struct kunit *test)
{
	struct room *r = new_room(test, 5000, false);

	KUNIT_ASSERT_EQ(test, add(r, 0, 1), 1);
	KUNIT_ASSERT_EQ(test, drop(r, 0, 1), 1);
	run_worker(test);
	KUNIT_EXPECT_GT(test, stats_of(r->table).slots, 5000);
}

/* 200 things, most of them in the overflow, where some share their hash. */
static struct room *new_overflow(struct kunit *test)
{
	struct room *r = new_room(test, 0, true);
	unsigned int i;

	for (i = 100; i < 200; i++)
		r->things[i].key += BIT_ULL(32) + NR;
	starve_writers(&r->ht);
	KUNIT_ASSERT_EQ(test, add(r, 0, 200), 200);
	KUNIT_ASSERT_GT(test, overflowed(&r->ht), 100);
	return r;
}

static void walk_misses_nothing_that_moves_in(struct kunit *test)
{
	struct room *r = new_overflow(test);
	struct rhashtable_iter iter;
	struct thing *thing;
	unsigned int i;

	rhashtable_walk_enter(&r->ht, &iter);
	for (i = 0; i < 400; i++) {
		rhashtable_walk_start(&iter);
		thing = rhashtable_walk_next(&iter);
		rhashtable_walk_stop(&iter);
		if (!thing)
			break;
		thing->seen++;
		if (i == 20)
			expect_drained(test, r);
	}
	rhashtable_walk_exit(&iter);
	/* Those that it had seen in the overflow may come again. */
	KUNIT_EXPECT_LE(test, i, 221);
	for (i = 0; i < 200; i++)
		KUNIT_ASSERT_GT_MSG(test, r->things[i].seen, 0, "thing %u", i);
}

static void next_key_keeps_its_order(struct kunit *test)
{
	struct room *r = new_overflow(test);
	struct thing *thing = NULL;
	unsigned int i, pass;

	for (pass = 0; pass < 2; pass++) {
		for (i = 1; i <= 201; i++) {
			scoped_guard(rcu)
				thing = rhashtable_next_key(&r->ht, thing ? &thing->key : NULL);
			KUNIT_ASSERT_EQ(test, IS_ERR_OR_NULL(thing), i == 201);
			if (thing)
				KUNIT_ASSERT_EQ(test, xchg(&thing->seen, i), pass * i);
		}
		expect_drained(test, r);
	}
}

/* The worker would move objects past the walk of the destroyer. */
static void see_and_settle(void *obj, void *arg)
{
	((struct thing *)obj)->seen++;
	run_worker(arg);
}

static void destroy_hands_over_the_overflow(struct kunit *test)
{
	struct room *r = new_overflow(test);
	unsigned int i;

	rhashtable_free_and_destroy(&r->ht, see_and_settle, test);
	r->table = NULL;
	for (i = 0; i < 200; i++)
		KUNIT_ASSERT_EQ_MSG(test, r->things[i].seen, 1, "thing %u", i);
}

static void long_chain_is_reported(struct kunit *test)
{
	struct room *r = new_room(test, 0, true);
	unsigned int i;

	for (i = 0; i <= CHTABLE_CHAIN_LONG; i++) {
		KUNIT_EXPECT_FALSE(test, test_bit(CHTABLE_HINTED, &r->table->flags));
		r->things[i].key += BIT_ULL(33);
		KUNIT_ASSERT_EQ(test, add(r, i, i + 1), 1);
		KUNIT_EXPECT_EQ(test, chtable_rht_of(&r->ht)->longest_chain, i + 1);
		run_worker(test);
	}
	KUNIT_EXPECT_TRUE(test, test_bit(CHTABLE_HINTED, &r->table->flags));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(renames_lose_nothing),
	KUNIT_CASE(takes_as_many_as_it_has_held),
	KUNIT_CASE(owes_less_after_shrinking),
	KUNIT_CASE(overflow_has_a_bound),
	KUNIT_CASE(writers_outgrow_the_anchors),
	KUNIT_CASE(keeps_up_with_rhashtable),
	KUNIT_CASE(shrinks_only_if_asked),
	KUNIT_CASE(hint_is_built_at_once_and_is_no_floor),
	KUNIT_CASE(hint_stays_without_shrinking),
	KUNIT_CASE(walk_misses_nothing_that_moves_in),
	KUNIT_CASE(next_key_keeps_its_order),
	KUNIT_CASE(destroy_hands_over_the_overflow),
	KUNIT_CASE(long_chain_is_reported),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-rhashtable-room",
	.test_cases = cases,
};

kunit_test_suite(suite);
