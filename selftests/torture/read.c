// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Lookups, judged by the key's record before and after.
 */
#include <linux/kernel.h>

#include "torture.h"

/* More than the table overlaps at once, so that a batch may take two rounds. */
#define MAX_BATCH	20

struct torture_question {
	u64 key;
	unsigned long epoch;
	unsigned long version;
};

static void torture_ask(struct torture_actor *actor, struct torture_table *t,
			struct torture_question *q)
{
	/* Mostly keys that writers are at, and a few that the wave took out. */
	unsigned int range = min(READ_ONCE(t->level) * 9 / 8 + 1, t->nr_keys);

	q->key = torture_random(actor, range);
	/* Pairs with torture_advance(). */
	q->epoch = smp_load_acquire(&t->records[q->key].epoch);
	/* Pairs with torture_commit(). */
	q->version = smp_load_acquire(&t->records[q->key].version);
}

static void torture_judge(struct torture_actor *actor, struct torture_table *t,
			  const struct torture_question *q, const struct torture_object *obj)
{
	unsigned int phase = q->epoch % TORTURE_PHASES;

	if (obj && !torture_object_valid(t, obj))
		return;
	if (obj && obj->key != q->key)
		torture_fail(TORTURE_BAD_OBJECT, "%s returned key %llu for %llu",
			     t->name, obj->key, q->key);
	else if (obj && obj->version < q->version)
		torture_fail(TORTURE_STALE, "%s returned version %lu of key %llu after %lu",
			     t->name, obj->version, q->key, q->version);

	/* If the lookup saw a write, see its epoch; pairs with torture_announce(). */
	smp_rmb();
	if (READ_ONCE(t->records[q->key].epoch) != q->epoch)
		return;

	if (phase == TORTURE_PRESENT && !obj)
		torture_fail(TORTURE_MISSED, "%s missed key %llu", t->name, q->key);
	else if (phase == TORTURE_ABSENT && obj)
		torture_fail(TORTURE_STALE, "%s found absent key %llu", t->name, q->key);
	else if (phase == TORTURE_PRESENT || phase == TORTURE_ABSENT)
		torture_count(actor, obj ? TORTURE_HIT : TORTURE_MISS);
}

static void torture_lookup(struct torture_actor *actor, struct torture_table *t)
{
	struct torture_question q;

	torture_ask(actor, t, &q);
	torture_judge(actor, t, &q, t->lookup(&t->table, &q.key));
}

static void torture_batch(struct torture_actor *actor, struct torture_table *t)
{
	unsigned int i, found, nr = 1 + torture_random(actor, MAX_BATCH);
	struct torture_question qs[MAX_BATCH];
	const void *keys[MAX_BATCH];
	void *objs[MAX_BATCH];

	for (i = 0; i < nr; i++) {
		torture_ask(actor, t, &qs[i]);
		keys[i] = &qs[i].key;
	}
	found = t->lookup_batch(&t->table, keys, objs, nr);
	for (i = 0; i < nr; i++) {
		torture_judge(actor, t, &qs[i], objs[i]);
		found -= !!objs[i];
	}
	if (found)
		torture_fail(TORTURE_BAD_RESULT, "%s miscounted a batch", t->name);
	torture_count(actor, TORTURE_BATCH);
}

/* A sample may return any live object, but not NULL while some key stays in the table. */
static void torture_sample(struct torture_actor *actor, struct torture_table *t)
{
	struct torture_object *obj;
	struct torture_question q;

	torture_ask(actor, t, &q);
	obj = chtable_sample(&t->table, prandom_u32_state(&actor->random));
	if (obj && !torture_object_valid(t, obj))
		return;
	if (!obj || obj->key == q.key)
		torture_judge(actor, t, &q, obj);
	if (obj)
		torture_count(actor, TORTURE_SAMPLE);
}

/* This has no result. KASAN and lockdep judge it, and it needs no RCU read section. */
static void torture_prefetch(struct torture_actor *actor, struct torture_table *t)
{
	u64 key = torture_random(actor, t->nr_keys);

	t->prefetch(&t->table, &key);
	torture_count(actor, TORTURE_PREFETCH);
}

/* Make @nr lookups, and each other kind of read once. */
void torture_read(struct torture_actor *actor, struct torture_table *t, unsigned int nr)
{
	torture_prefetch(actor, t);
	rcu_read_lock();
	while (nr--)
		torture_lookup(actor, t);
	torture_batch(actor, t);
	torture_sample(actor, t);
	rcu_read_unlock();
}
