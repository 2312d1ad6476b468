// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * rhashtable's interface: what its users lean on, and what they gain.
 */
#include "rht-starve.h"
#include "rht.h"

/* After the other headers, which is how one file switches. */
#include <linux/chtable-rhashtable.h>

#define NR	4000

/* The upper half of a key is its hash. */
static u32 upper_half(const void *key, u32 len, u32 seed)
{
	return *(const u64 *)key >> 32;
}

static const struct rhashtable_params params = {
	.key_offset = offsetof(struct thing, key),
	.head_offset = offsetof(struct thing, node),
	.key_len = sizeof(u64),
	.hashfn = upper_half,
	.automatic_shrinking = true,
};

struct shelf {
	struct rhltable hlt;
	struct rhashtable *ht;
	struct thing things[NR];
};

static void end_shelf(void *arg)
{
	struct shelf *s = arg;

	if (s->ht)
		rhashtable_destroy(s->ht);
	kvfree(s);
}

/* Runs of @crowd things have one hash. In an rhltable, runs of two have one key. */
static struct shelf *new_shelf(struct kunit *test, bool lists, unsigned int crowd)
{
	struct shelf *s = kvzalloc(sizeof(*s), GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, s);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, end_shelf, s), 0);
	KUNIT_ASSERT_EQ(test, lists ? rhltable_init(&s->hlt, &params) :
				      rhashtable_init(&s->hlt.ht, &params), 0);
	s->ht = &s->hlt.ht;
	seed_rhashtable(s->ht, 1);
	for (i = 0; i < NR; i++)
		s->things[i].key = (u64)(i / crowd) << 32 | i >> lists;
	return s;
}

static int add(struct shelf *s, unsigned int i)
{
	if (s->ht->rhlist)
		return rhltable_insert(&s->hlt, &s->things[i].node, params);
	return rhashtable_lookup_insert_fast(s->ht, &s->things[i].node.rhead, params);
}

static int drop(struct shelf *s, struct thing *thing)
{
	return rhltable_remove(&s->hlt, &thing->node, params);
}

static void add_things(struct kunit *test, struct shelf *s, unsigned int from, unsigned int to)
{
	for (; from < to; from++)
		KUNIT_ASSERT_EQ(test, add(s, from), 0);
}

static void expect_seen_once(struct kunit *test, struct shelf *s, unsigned int nr)
{
	while (nr--)
		KUNIT_ASSERT_EQ_MSG(test, xchg(&s->things[nr].seen, 0), 1, "thing %u", nr);
}

/* One step, with a pause before and after. */
static struct thing *paused(struct rhashtable_iter *iter, void *(*step)(struct rhashtable_iter *))
{
	struct thing *thing = ERR_PTR(rhashtable_walk_start_check(iter));

	thing = thing ?: step(iter);
	rhashtable_walk_stop(iter);
	return thing;
}

static void takes_any_number_of_keys_with_one_hash(struct kunit *test)
{
	struct shelf *s = new_shelf(test, false, NR);
	unsigned int i;

	add_things(test, s, 0, 1000);
	for (i = 0; i < 1001; i++)
		KUNIT_ASSERT_PTR_EQ(test, rhashtable_lookup_fast(s->ht, &s->things[i].key, params),
				    i < 1000 ? (void *)&s->things[i] : NULL);
	KUNIT_EXPECT_EQ(test, atomic_read(&s->ht->nelems), 1000);
}

static void first_inserts_need_no_allocator(struct kunit *test)
{
	struct shelf *s = new_shelf(test, false, 1);
	struct chtable *table = __chtable_rht_table(s->ht);
	void *root = __chtable_root(table);
	unsigned int i, errors = 0;

	pause_worker(test);
	/* As many as the kernel's table takes before it allocates. */
	local_irq_disable();
	for (i = 0; i < 64; i++)
		errors += !!add(s, i);
	local_irq_enable();
	KUNIT_EXPECT_EQ(test, errors, 0);
	KUNIT_EXPECT_PTR_EQ(test, __chtable_root(table), root);

	resume_worker(test);
	add_things(test, s, 64, NR);
	KUNIT_EXPECT_GE(test, rcu_dereference_raw(s->ht->tbl)->size, NR / 2);
}

static void walk_repeats_nothing_across_resizes(struct kunit *test)
{
	struct shelf *s = new_shelf(test, true, 6);
	unsigned int i, steps = 0, kept = 300;
	struct rhashtable_iter iter;
	struct thing *thing;

	add_things(test, s, 0, kept);
	rhltable_walk_enter(&s->hlt, &iter);
	while ((thing = paused(&iter, rhashtable_walk_next))) {
		KUNIT_ASSERT_FALSE(test, IS_ERR(thing));
		KUNIT_ASSERT_EQ(test, thing->seen++, 0);
		if (++steps % 50)
			continue;
		add_things(test, s, kept, NR);
		for (i = kept; i < NR; i++)
			KUNIT_ASSERT_EQ(test, drop(s, &s->things[i]), 0);
		settle();
	}
	rhashtable_walk_exit(&iter);
	expect_seen_once(test, s, kept);
	KUNIT_EXPECT_GT(test, stats_of(__chtable_rht_table(s->ht)).merges, 6);
}

/* Each way in which a walker changes the object in hand, with pauses and without. */
static void walk_misses_nothing_when_its_object_leaves(struct kunit *test)
{
	unsigned int way, steps;
	struct rhashtable_iter iter;
	struct thing *thing;
	struct shelf *s;

	for (way = 0; way < 8; way++) {
		s = new_shelf(test, way & 1, 10);
		add_things(test, s, 0, 500);
		rhashtable_walk_enter(s->ht, &iter);
		rhashtable_walk_start(&iter);
		for (steps = 0; steps < 1000 && (thing = rhashtable_walk_next(&iter)); steps++) {
			thing->seen++;
			if (steps % 3 && !drop(s, thing) && way & 2 && !s->ht->rhlist)
				KUNIT_EXPECT_EQ(test, add(s, thing - s->things), 0);
			if (way & 4) {
				rhashtable_walk_stop(&iter);
				rhashtable_walk_start(&iter);
			}
		}
		rhashtable_walk_stop(&iter);
		rhashtable_walk_exit(&iter);
		expect_seen_once(test, s, 500);
	}
}

/* In every fourth pause the last object and the next leave, or go back in at the front. */
static void paused_walk_of_one_key_is_linear(struct kunit *test)
{
	unsigned int i, way, steps, nr = 1000;
	struct rhashtable_iter iter;
	struct thing *thing;
	struct shelf *s;

	for (way = 0; way < 2; way++) {
		s = new_shelf(test, true, 1);
		for (i = 0; i < nr; i++)
			s->things[i].key = 0;
		add_things(test, s, 0, nr);
		rhltable_walk_enter(&s->hlt, &iter);
		for (steps = 0; (thing = paused(&iter, rhashtable_walk_next));) {
			KUNIT_ASSERT_LE(test, ++steps, nr);
			thing->seen++;
			if (steps % 4 || !rcu_access_pointer(thing->node.next))
				continue;
			for (i = 0; i < 2; i++) {
				struct rhlist_head *next = rcu_dereference_raw(thing->node.next);

				KUNIT_ASSERT_EQ(test, drop(s, thing), 0);
				KUNIT_ASSERT_EQ(test, way ? add(s, thing - s->things) : 0, 0);
				/* The walk does not owe an object that has left. */
				thing->seen++;
				thing = container_of(next, struct thing, node);
			}
		}
		rhashtable_walk_exit(&iter);
		for (i = 0; i < nr; i++)
			KUNIT_ASSERT_GT_MSG(test, s->things[i].seen, 0, "thing %u", i);
	}
}

/* Objects come and go at random in a few lists of one hash, and a third of them stay. */
static void paused_walk_misses_nothing_among_lists(struct kunit *test)
{
	unsigned int i, j, round, nr = 60;
	struct rhashtable_iter iter;
	struct rnd_state random;
	struct thing *thing;
	struct shelf *s;

	prandom_seed_state(&random, 1);
	s = new_shelf(test, true, NR);
	for (round = 0; round < 300; round++) {
		for (i = 0; i < nr; i++) {
			drop(s, &s->things[i]);
			s->things[i].key = prandom_u32_state(&random) % (1 + round % 30);
			s->things[i].seen = 0;
		}
		add_things(test, s, 0, nr);
		rhltable_walk_enter(&s->hlt, &iter);
		while ((thing = paused(&iter, rhashtable_walk_next))) {
			KUNIT_ASSERT_LE(test, ++thing->seen, nr);
			for (j = 0; j < round % 16; j++) {
				i = prandom_u32_state(&random) % nr;
				if (i % 3 && drop(s, &s->things[i]))
					KUNIT_ASSERT_EQ(test, add(s, i), 0);
			}
		}
		rhashtable_walk_exit(&iter);
		for (i = 0; i < nr; i += 3)
			KUNIT_ASSERT_GT_MSG(test, s->things[i].seen, 0, "round %u", round);
	}
}

static void peek_follows_a_replace_and_skips_a_remove(struct kunit *test)
{
	struct shelf *s = new_shelf(test, false, 1);
	struct thing *first, *heir = &s->things[2];
	struct rhashtable_iter iter;

	add_things(test, s, 0, 2);
	rhashtable_walk_enter(s->ht, &iter);
	first = paused(&iter, rhashtable_walk_peek);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, first);
	KUNIT_EXPECT_PTR_EQ(test, paused(&iter, rhashtable_walk_peek), first);

	KUNIT_EXPECT_EQ(test, rhashtable_replace_fast(s->ht, &first->node.rhead, &heir->node.rhead,
						      params), -EINVAL);
	heir->key = first->key;
	KUNIT_EXPECT_EQ(test, rhashtable_replace_fast(s->ht, &first->node.rhead, &heir->node.rhead,
						      params), 0);
	KUNIT_EXPECT_PTR_EQ(test, paused(&iter, rhashtable_walk_peek), heir);

	KUNIT_EXPECT_EQ(test, drop(s, heir), 0);
	KUNIT_EXPECT_PTR_EQ(test, paused(&iter, rhashtable_walk_peek),
			    &s->things[first == s->things]);
	KUNIT_EXPECT_NULL(test, paused(&iter, rhashtable_walk_next));
	KUNIT_EXPECT_NULL(test, paused(&iter, rhashtable_walk_peek));
	rhashtable_walk_exit(&iter);
}

/* Each object is replaced during a pause, beside others that share its hash. */
static void peek_follows_a_replace_within_a_chain(struct kunit *test)
{
	struct shelf *s = new_shelf(test, false, 3);
	struct rhashtable_iter iter;
	struct thing *thing, *heir;

	add_things(test, s, 0, 30);
	rhashtable_walk_enter(s->ht, &iter);
	while ((thing = paused(&iter, rhashtable_walk_next))) {
		KUNIT_ASSERT_EQ(test, thing->seen++, 0);
		heir = thing + 30;
		heir->key = thing->key;
		KUNIT_ASSERT_EQ(test, rhashtable_replace_fast(s->ht, &thing->node.rhead,
							      &heir->node.rhead, params), 0);
		KUNIT_ASSERT_PTR_EQ(test, paused(&iter, rhashtable_walk_peek), heir);
	}
	rhashtable_walk_exit(&iter);
	expect_seen_once(test, s, 30);
}

/* An rhltable has no replace, so no other object of the key may be taken for the heir. */
static void peek_steps_on_after_a_remove_from_a_list(struct kunit *test)
{
	struct shelf *s = new_shelf(test, true, 6);
	struct rhashtable_iter iter;
	struct thing *thing;
	unsigned int steps;

	add_things(test, s, 0, 30);
	rhltable_walk_enter(&s->hlt, &iter);
	thing = paused(&iter, rhashtable_walk_next);
	for (steps = 1; thing; steps++) {
		KUNIT_ASSERT_EQ(test, thing->seen++, 0);
		if (steps % 3) {
			thing = paused(&iter, rhashtable_walk_next);
		} else {
			KUNIT_ASSERT_EQ(test, drop(s, thing), 0);
			thing = paused(&iter, rhashtable_walk_peek);
		}
	}
	rhashtable_walk_exit(&iter);
	expect_seen_once(test, s, 30);
}

static void next_key_visits_each_key(struct kunit *test)
{
	struct shelf *s = new_shelf(test, false, 3), *lists = new_shelf(test, true, 3);
	struct thing *thing;

	add_things(test, s, 0, 1000);
	scoped_guard(rcu) {
		for (thing = rhashtable_next_key(s->ht, NULL); !IS_ERR_OR_NULL(thing);
		     thing = rhashtable_next_key(s->ht, &thing->key)) {
			if (thing->seen++)
				break;
		}
		KUNIT_EXPECT_NULL(test, thing);
		KUNIT_EXPECT_EQ(test, PTR_ERR(rhashtable_next_key(s->ht, &s->things[1000].key)),
				-ENOENT);
		KUNIT_EXPECT_EQ(test, PTR_ERR(rhashtable_next_key(lists->ht, NULL)), -EOPNOTSUPP);
	}
	expect_seen_once(test, s, 1000);
}

static void remove_and_spoil(void *obj, void *s)
{
	struct thing *thing = obj;

	thing->seen += !drop(s, thing);
	memset(&thing->node, 0x6a, sizeof(thing->node));
}

static void free_fn_may_remove_its_object(struct kunit *test)
{
	struct shelf *s = new_shelf(test, true, 6);

	add_things(test, s, 0, NR);
	rhltable_free_and_destroy(&s->hlt, remove_and_spoil, s);
	s->ht = NULL;
	expect_seen_once(test, s, NR);
}

static void refuses_bad_parameters(struct kunit *test)
{
	struct rhashtable_params bad = { };
	struct rhashtable ht;

	KUNIT_EXPECT_EQ(test, rhashtable_init(&ht, &bad), -EINVAL);
	bad = (struct rhashtable_params){ .key_len = 8, .obj_hashfn = upper_half };
	KUNIT_EXPECT_EQ(test, rhashtable_init(&ht, &bad), -EINVAL);
}

static void refuses_insecure_elasticity(struct kunit *test)
{
	struct rhashtable_params bad = params;
	struct rhashtable ht;

	/* On a kernel that has insecure_elasticity, that is the byte after min_size. */
	bad.automatic_shrinking = false;
	((u8 *)&bad)[CHTABLE_INSECURE_AT] = true;
	if (bad.automatic_shrinking)
		kunit_skip(test, "this kernel's rhashtable has no insecure_elasticity");
	KUNIT_EXPECT_EQ(test, rhashtable_init(&ht, &bad), -EOPNOTSUPP);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(takes_any_number_of_keys_with_one_hash),
	KUNIT_CASE(first_inserts_need_no_allocator),
	KUNIT_CASE(walk_repeats_nothing_across_resizes),
	KUNIT_CASE(walk_misses_nothing_when_its_object_leaves),
	KUNIT_CASE(paused_walk_of_one_key_is_linear),
	KUNIT_CASE(paused_walk_misses_nothing_among_lists),
	KUNIT_CASE(peek_follows_a_replace_and_skips_a_remove),
	KUNIT_CASE(peek_follows_a_replace_within_a_chain),
	KUNIT_CASE(peek_steps_on_after_a_remove_from_a_list),
	KUNIT_CASE(next_key_visits_each_key),
	KUNIT_CASE(free_fn_may_remove_its_object),
	KUNIT_CASE(refuses_bad_parameters),
	KUNIT_CASE(refuses_insecure_elasticity),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-rhashtable",
	.test_cases = cases,
};

kunit_test_suite(suite);
