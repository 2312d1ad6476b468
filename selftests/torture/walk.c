// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks. An actor takes a few steps at each turn, so a walk spans many RCU read
 * sections and resizes. Its start and its end visit every key, and so are left
 * to a task.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "torture.h"

/* More than the table collects in one scan of a segment. */
#define MAX_BATCH	40

int torture_walk_init(struct torture_walk *walk)
{
	struct torture_table *t;
	unsigned int nr = 0;

	torture_for_each_table(t)
		nr = max(nr, t->nr_keys);
	walk->epochs = kvcalloc(nr, sizeof(*walk->epochs), GFP_KERNEL);
	walk->seen = kvcalloc(nr, sizeof(*walk->seen), GFP_KERNEL);
	return walk->epochs && walk->seen ? 0 : -ENOMEM;
}

void torture_walk_exit(struct torture_walk *walk)
{
	kvfree(walk->epochs);
	kvfree(walk->seen);
}

static void torture_walk_begin(struct torture_walk *walk, struct torture_table *t)
{
	unsigned int key;

	walk->table = t;
	walk->cursor = (struct chtable_cursor){ };
	for (key = 0; key < t->nr_keys; key++) {
		/* Pairs with torture_advance(). */
		walk->epochs[key] = smp_load_acquire(&t->records[key].epoch);
		walk->seen[key] = 0;
	}
}

static void torture_walk_end(struct torture_walk *walk)
{
	unsigned long first, last, least, most;
	struct torture_table *t = walk->table;
	unsigned int key;

	/* If the walk saw a write, see its epoch; pairs with torture_announce(). */
	smp_rmb();
	for (key = 0; key < t->nr_keys; key++) {
		first = walk->epochs[key];
		last = READ_ONCE(t->records[key].epoch);
		least = first == last && first % TORTURE_PHASES == TORTURE_PRESENT;
		/* Once for each stay that overlapped the walk. */
		most = DIV_ROUND_UP(last, TORTURE_PHASES) - first / TORTURE_PHASES;
		if (walk->seen[key] < least || walk->seen[key] > most)
			torture_fail(TORTURE_BAD_WALK,
				     "%s: key %u came up %u times, not %lu to %lu",
				     t->name, key, walk->seen[key], least, most);
	}
}

/* Judge the actor's walk if it has ended, and see that one is under way. */
void torture_walk_tend(struct torture_actor *actor)
{
	struct torture_walk *walk = &actor->walk;

	if (walk->table && !chtable_cursor_done(&walk->cursor))
		return;
	if (walk->table)
		torture_walk_end(walk);
	torture_walk_begin(walk, &torture_tables[torture_random(actor, torture_nr_tables)]);
}

static void torture_walk_step(struct torture_actor *actor)
{
	struct torture_walk *walk = &actor->walk;
	struct torture_table *t = walk->table;
	struct torture_object *obj;

	if (actor->context == TORTURE_TASK)
		obj = chtable_next(&t->table, &walk->cursor);
	else
		obj = chtable_try_next(&t->table, &walk->cursor);
	if (obj && torture_object_valid(t, obj))
		walk->seen[obj->key]++;
}

/* Returns how many steps it asked for. */
static unsigned int torture_walk_batch(struct torture_actor *actor)
{
	unsigned int i, found, nr = 1 + torture_random(actor, MAX_BATCH);
	struct torture_walk *walk = &actor->walk;
	struct torture_table *t = walk->table;
	void *objs[MAX_BATCH];

	found = chtable_next_batch(&t->table, &walk->cursor, objs, nr);
	if (found > nr || (found < nr && !chtable_cursor_done(&walk->cursor))) {
		torture_fail(TORTURE_BAD_WALK, "%s: a batch of %u took %u steps",
			     t->name, nr, found);
		return nr;
	}
	for (i = 0; i < found; i++) {
		struct torture_object *obj = objs[i];

		if (torture_object_valid(t, obj))
			walk->seen[obj->key]++;
	}
	torture_count(actor, TORTURE_NEXT_BATCH);
	return nr;
}

/* Single steps and batches share the cursor, and take about half of the steps each. */
void torture_walk(struct torture_actor *actor, unsigned int steps)
{
	struct torture_walk *walk = &actor->walk;
	unsigned int taken = 0;

	if (walk->pause) {
		walk->pause--;
		return;
	}
	if (!torture_random(actor, 64))
		walk->pause = torture_random(actor, 64);

	rcu_read_lock();
	while (taken < steps && !chtable_cursor_done(&walk->cursor)) {
		if (torture_random(actor, MAX_BATCH / 2)) {
			torture_walk_step(actor);
			taken++;
		} else {
			taken += torture_walk_batch(actor);
		}
	}
	rcu_read_unlock();
	if (chtable_cursor_done(&walk->cursor))
		torture_count(actor, TORTURE_WALK);
}
