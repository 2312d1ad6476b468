// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The same random calls on the kernel's rhashtable and on ours, with every result compared.
 */
#include <linux/chtable-chain.h>

#include "rht-starve.h"
#include "rht.h"

#define NR_THINGS	3000
#define NR_KEYS		2000
#define NR_CALLS	60000
/* The tables fill and drain in turn, for so many calls each. */
#define TIDE		10000

/* Side 0 is the kernel's, and side 1 is ours. */
struct pair {
	struct rht_table tables[2];
	struct thing things[2][NR_THINGS];
	bool present[NR_THINGS];
	u16 holders[NR_KEYS];
	struct rnd_state random;
};

static void *(*const calls[2])(struct rht_table *, enum rht_call, struct thing *,
			       struct thing *) = { rht_call_kernel, rht_call_ours };

/* The object's index plus one, zero, or an error. */
static long result_of(struct pair *p, int side, void *result)
{
	if (IS_ERR_OR_NULL(result))
		return PTR_ERR(result);
	return (struct thing *)result - p->things[side] + 1;
}

static void compare_lists(struct kunit *test, struct pair *p, long first)
{
	struct rhlist_head *theirs = &p->things[0][first].node, *ours;
	struct thing *thing;

	guard(rcu)();
	rhl_for_each_entry_rcu(thing, ours, &p->things[1][first].node, node) {
		KUNIT_EXPECT_PTR_EQ(test, theirs, &p->things[0][thing - p->things[1]].node);
		if (!theirs)
			return;
		theirs = rcu_dereference(theirs->next);
	}
	KUNIT_EXPECT_NULL(test, theirs);
}

/* Wait until the kernel's table is in no resize. Its worker starts itself again until then. */
static void settle_kernel(struct kunit *test, struct rhashtable *ht)
{
	unsigned long deadline = jiffies + PATIENCE;

	schedule_work(&ht->run_work);
	while (work_busy(&ht->run_work)) {
		KUNIT_ASSERT_TRUE(test, time_before(jiffies, deadline));
		flush_work(&ht->run_work);
	}
}

static long call_one(struct pair *p, int side, enum rht_call call, u32 i, u32 j)
{
	struct thing *things = p->things[side];

	return result_of(p, side, calls[side](&p->tables[side], call, things + i, things + j));
}

static long call_both(struct kunit *test, struct pair *p, enum rht_call call, u32 i, u32 j)
{
	u64 key = p->things[0][i].key;
	long got[2];

	got[0] = call_one(p, 0, call, i, j);
	/* The kernel draws its own seeds, and refuses a long chain that it meets in a resize. */
	if (got[0] == -EBUSY) {
		settle_kernel(test, &p->tables[0].hlt.ht);
		got[0] = call_one(p, 0, call, i, j);
	}
	got[1] = call_one(p, 1, call, i, j);

	/* Which of several equal keys the kernel finds changes with each of its resizes. */
	if (got[0] > 0 && got[1] > 0 && !p->tables[0].lists && p->holders[key] > 1) {
		KUNIT_ASSERT_TRUE(test, p->present[got[1] - 1]);
		KUNIT_ASSERT_EQ(test, p->things[1][got[1] - 1].key, key);
	} else {
		KUNIT_ASSERT_EQ_MSG(test, got[0], got[1], "call %d on key %llu", call, key);
	}
	if (got[0] > 0 && p->tables[0].lists)
		compare_lists(test, p, got[0] - 1);
	KUNIT_ASSERT_EQ(test, atomic_read(&p->tables[0].hlt.ht.nelems),
			atomic_read(&p->tables[1].hlt.ht.nelems));
	return got[0];
}

static void note(struct pair *p, u32 i, bool present)
{
	p->present[i] = present;
	p->holders[p->things[0][i].key] += present ? 1 : -1;
}

/* An object that is out gets a new key at once, and a link that is not zeroed. */
static void renew(struct pair *p, u32 i, u64 key)
{
	int side;

	for (side = 0; side < 2; side++) {
		p->things[side][i].key = key;
		memset(&p->things[side][i].node, 0x6a, sizeof(p->things[side][i].node));
	}
}

static void random_call(struct kunit *test, struct pair *p, bool filling)
{
	u32 i = prandom_u32_state(&p->random) % NR_THINGS, dice = prandom_u32_state(&p->random);
	u32 j = prandom_u32_state(&p->random) % NR_THINGS, pick = dice >> 8;

	if (dice % 4 == 0) {
		call_both(test, p, RHT_LOOKUP + pick % 2, i, j);
	} else if (dice % 16 == 1 && !p->tables[0].lists && !p->present[j] && i != j) {
		renew(p, j, p->things[0][i].key);
		if (!call_both(test, p, RHT_REPLACE, i, j)) {
			note(p, i, false);
			note(p, j, true);
		}
	} else if (filling == (dice % 16 == 2)) {
		if (!call_both(test, p, RHT_REMOVE, i, j))
			note(p, i, false);
	} else if (!p->present[i]) {
		renew(p, i, j % NR_KEYS);
		/* The kernel refuses a long chain or not, as its worker happens to run. */
		if (p->holders[j % NR_KEYS] < 2 || p->tables[0].lists) {
			if (!call_both(test, p, RHT_INSERT + pick % 5, i, j))
				note(p, i, true);
		}
	}
}

static void assert_seen(struct kunit *test, struct pair *p, int side)
{
	unsigned int i;

	for (i = 0; i < NR_THINGS; i++)
		KUNIT_ASSERT_EQ(test, xchg(&p->things[side][i].seen, 0), p->present[i]);
}

static void compare_walks(struct kunit *test, struct pair *p)
{
	int side;

	/* A walk of the kernel's table repeats objects if it meets a resize. */
	settle_kernel(test, &p->tables[0].hlt.ht);
	for (side = 0; side < 2; side++) {
		KUNIT_ASSERT_NULL(test, calls[side](&p->tables[side], RHT_WALK, NULL, NULL));
		assert_seen(test, p, side);
	}
	KUNIT_ASSERT_NULL(test, chtable_check_layout(__chtable_rht_table(&p->tables[1].hlt.ht)));
}

static void destroy_pair(void *arg)
{
	struct pair *p = arg;
	int side;

	for (side = 0; side < 2; side++)
		calls[side](&p->tables[side], RHT_DESTROY, NULL, NULL);
}

static void free_pair(void *p)
{
	kvfree(p);
}

struct variant {
	const char *name;
	enum rht_kind kind;
	bool lists;
	/* Our writers get no memory, and our worker is late. */
	bool starved;
};

static void same_results(struct kunit *test)
{
	const struct variant *variant = test->param_value;
	struct pair *p = kvzalloc(sizeof(*p), GFP_KERNEL);
	struct rhashtable *theirs, *ours;
	unsigned int i, late = 0;

	KUNIT_ASSERT_NOT_NULL(test, p);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_pair, p), 0);
	prandom_seed_state(&p->random, 2 * variant->kind + variant->lists);
	for (i = 0; i < 2; i++) {
		p->tables[i] = (struct rht_table){ .kind = variant->kind, .lists = variant->lists };
		KUNIT_ASSERT_NULL(test, calls[i](&p->tables[i], RHT_INIT, NULL, NULL));
	}
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, destroy_pair, p), 0);
	theirs = &p->tables[0].hlt.ht;
	ours = &p->tables[1].hlt.ht;
	seed_rhashtable(ours, 1);
	KUNIT_EXPECT_EQ(test, theirs->max_elems, ours->max_elems);
	KUNIT_EXPECT_EQ(test, theirs->p.max_size, ours->p.max_size);
	KUNIT_EXPECT_EQ(test, theirs->p.min_size, ours->p.min_size);
	if (variant->starved) {
		pause_worker(test);
		starve_writers(ours);
	}

	for (i = 0; i < NR_CALLS + TIDE / 2; i++) {
		random_call(test, p, i / TIDE % 2 == 0);
		if (i % 1000 == 0)
			compare_walks(test, p);
		if (overflowed(ours) == 100) {
			compare_walks(test, p);
			run_worker(test);
			KUNIT_ASSERT_EQ(test, overflowed(ours), 0);
			late++;
		}
		/* The kernel's worker runs now and then, so calls meet it half done too. */
		if (i % 50 == 0)
			cond_resched();
	}
	KUNIT_EXPECT_EQ(test, late > 0, variant->starved);
	KUNIT_EXPECT_GT(test, atomic_read(&ours->nelems), 100);
	kunit_release_action(test, destroy_pair, p);
	assert_seen(test, p, 0);
	assert_seen(test, p, 1);
}

static const struct variant variants[] = {
	{ "plain", RHT_PLAIN },
	{ "plain, with lists", RHT_PLAIN, true },
	{ "limited", RHT_LIMITED },
	{ "limited, with lists", RHT_LIMITED, true },
	{ "weak", RHT_WEAK },
	{ "weak, with lists", RHT_WEAK, true },
	{ "object", RHT_OBJECT },
	{ "object, with lists", RHT_OBJECT, true },
	{ "stored", RHT_STORED },
	{ "stored, with lists", RHT_STORED, true },
	{ "plain, starved", RHT_PLAIN, false, true },
	{ "plain, with lists, starved", RHT_PLAIN, true, true },
	{ "object, starved", RHT_OBJECT, false, true },
	{ "weak, with lists, starved", RHT_WEAK, true, true },
};

KUNIT_ARRAY_PARAM_DESC(variants, variants, name);

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(same_results, variants_gen_params),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-rhashtable-compare",
	.test_cases = cases,
};

kunit_test_suite(suite);
