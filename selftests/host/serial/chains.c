// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * chains [ENTRIES]: as bounds.c, under rhashtable's interface. Its tables have 100 to ENTRIES
 * keys before their writers run out of memory, or as many objects of one key.
 */
#include "bounds.h"
#include "resize/plan.h"
#include "rhashtable/overflow.h"

#include <linux/chtable-rhashtable.h>

#define LINES		CHTABLE_LARGE_LINES
#define SLICE		CHTABLE_SLICE_ENTRIES
/* The longest list that is walked without removes. */
#define DUMPED		10000UL

enum call {
	LOOKUP, INSERT, REMOVE, STARVED, OUTRUN, CHANGE, STEP, NEXT_KEY, DRAIN, FLUSH, RESUME
};

static struct call_bound calls[] = {
	/* In the order of struct work_counts. Blocks are within a third of what is seen. */
	[LOOKUP] = { "lookup", { 1150, 0, ANY, 0, 0, 0, 0, 0, 0, 0 } },
	[INSERT] = { "insert", { 775, 455, ANY, ANY, LINES, SLICE, 7, 3, 3, 0 } },
	[REMOVE] = { "remove", { 230, 205, ANY, ANY, LINES, 0, 2, 2, 0, 0 } },
	/* Inserts without memory, also beside a worker that is too slow for them. */
	[STARVED] = { "starved", { 2200, 1300, ANY, ANY, LINES, 1, 14, 3, 1, 0 } },
	[OUTRUN] = { "outrun", { 6600, 3300, ANY, ANY, LINES, SLICE, 41, 3, 1, 0 } },
	/* Removes and replaces beside the overflow. */
	[CHANGE] = { "change", { 950, 910, ANY, ANY, LINES, 0, 6, 3, 0, 0 } },
	[STEP] = { "step", { 790, 365, ANY, 0, 0, 0, 2, 2, 0, 0 } },
	[NEXT_KEY] = { "next-key", { 2400, 1110, ANY, 0, 0, 0, 12, 2, 0, 0 } },
	[DRAIN] = { "drain", { ANY, 725, 915, ANY, ANY, SLICE, ANY, 3, ANY, ANY } },
	/* In one list: a step and a remove; and a step after a pause, which passes over it. */
	[FLUSH] = { "flush", { 700, 69, ANY, ANY, 1, 0, 6, 2, 0, 0 } },
	[RESUME] = { "resume", { 10 * DUMPED, 56, ANY, 0, 0, 0, 4, 2, 0, 0 } },
};

/* Basic blocks for each object that the worker drains, with the splits that this takes. */
#define DRAIN_BLOCKS	320

struct object {
	u64 key;
	struct rhlist_head node;
	bool seen;
};

static const struct rhashtable_params params = {
	.key_len = sizeof(u64),
	.head_offset = offsetof(struct object, node),
	.automatic_shrinking = true,
};

static struct rhltable hlt;
static struct rhashtable *const ht = &hlt.ht;

static int add(struct object *obj)
{
	return rhashtable_lookup_insert_fast(ht, &obj->node.rhead, params);
}

static int drop(struct object *obj)
{
	return rhashtable_remove_fast(ht, &obj->node.rhead, params);
}

static void *look_up(u64 key)
{
	return rhashtable_lookup_fast(ht, &key, params);
}

static unsigned int overflowed(void)
{
	return chtable_rht_of(ht)->overflowed;
}

static void fill(struct object *objs, unsigned long nr)
{
	unsigned long i;

	require(!rhashtable_init(ht, &params));
	for (i = 0; i < nr; i++) {
		objs[i] = (struct object){ i };
		counted(INSERT, !add(&objs[i]));
		/* The worker keeps up for the first half. */
		if (i < nr / 2)
			run_ready_workers();
	}
	settle();
}

static void finish(void)
{
	require(!chtable_check_layout(__chtable_rht_table(ht)));
	rhashtable_destroy(ht);
	settle();
	require(!live_bytes);
}

static void read_all_ways(struct object *objs, unsigned long nr)
{
	struct rhashtable_iter iter;
	struct object *obj = NULL;
	unsigned long i;

	for (i = 0; i < nr; i++) {
		counted(LOOKUP, look_up(i) == &objs[i]);
		counted(LOOKUP, !look_up(~i));
	}
	rhashtable_walk_enter(ht, &iter);
	for (i = 0; i <= nr; i++) {
		rhashtable_walk_start(&iter);
		counted(STEP, !(obj = rhashtable_walk_next(&iter)) == (i == nr));
		rhashtable_walk_stop(&iter);
		require(!obj || !xchg(&obj->seen, true));
	}
	rcu_read_lock();
	for (i = 0; i < min(nr, 100000UL); i++) {
		counted(NEXT_KEY, (obj = rhashtable_next_key(ht, obj)));
		require(!IS_ERR(obj) && xchg(&obj->seen, false));
	}
	rcu_read_unlock();
}

static struct chtable other;
static unsigned long other_waited;

static void watch_other(void)
{
	if (!other.root)
		other_waited = counts.blocks;
}

static void burst_without_memory(struct object *objs, unsigned long before)
{
	unsigned long i, nr, waiting;
	struct object heir;
	int err = 0;

	fill(objs, before);
	fail_atomic = true;
	for (nr = before; !err; nr += !err) {
		objs[nr] = (struct object){ nr };
		counted(STARVED, (err = add(&objs[nr]), !err || err == -ENOMEM));
	}
	/* rhashtable takes that many if it has just doubled. */
	require(nr > before * 8 / 3);
	read_all_ways(objs, nr);
	for (i = 0; i < nr; i += 7) {
		heir.key = i;
		counted(CHANGE, !rhashtable_replace_fast(ht, &objs[i].node.rhead, &heir.node.rhead,
							 params));
		counted(CHANGE, !drop(&heir));
		counted(STARVED, !add(&objs[i]));
	}
	fail_atomic = false;

	waiting = overflowed();
	require(!chtable_init(&other, &plain_params));
	require(chtable_insert(&other, &heir, CHTABLE_NOALLOC) == -ENOBUFS);
	reclaim = watch_other;
	reset_counts();
	run_ready_workers();
	reclaim = NULL;
	record(&calls[DRAIN]);
	printf("%9lu waited, and took %lu blocks each; another table waited for %lu\n", waiting,
	       counts.blocks / waiting, other_waited);
	require(!overflowed() && counts.blocks <= DRAIN_BLOCKS * waiting);
	require(other_waited <= CHTABLE_TURN_PLANS * calls[DRAIN].peak.blocks_unbroken);
	chtable_destroy(&other);

	for (i = 0; i < nr; i++)
		counted(REMOVE, !drop(&objs[i]));
	finish();
}

static struct object *arrivals;
static unsigned long nr_arrived, nr_wanted;

/* A writer without memory makes so many inserts for each allocation of the worker's. */
static void arrive(void)
{
	struct work_counts workers = counts;
	unsigned int i;
	int err = 0;

	reclaim = NULL;
	fail_atomic = true;
	for (i = 0; i < 2000 && !err && nr_arrived < nr_wanted; i++, nr_arrived += !err) {
		arrivals[nr_arrived] = (struct object){ nr_arrived };
		counted(OUTRUN, (err = add(&arrivals[nr_arrived]), !err || err == -ENOMEM));
	}
	fail_atomic = false;
	reclaim = arrive;
	counts = workers;
}

static void outrun_the_worker(struct object *objs, unsigned long nr)
{
	fill(objs, 0);
	arrivals = objs;
	nr_wanted = nr;
	for (nr_arrived = 0; nr_arrived < nr; settle())
		arrive();
	reclaim = NULL;
	require(!overflowed());
	while (nr--)
		require(look_up(nr) == &objs[nr]);
	finish();
}

/* A writer that copies no slice must not fill a segment whose worker was preempted in the copy. */
static void stall_a_copy(struct object *objs)
{
	struct chtable_plan plan = { .motive = CHTABLE_GROW };
	unsigned long nr = chtable_threshold(LINES) * 3 / 4;
	struct chtable_state state;
	struct chtable *table;

	fill(objs, nr);
	table = __chtable_rht_table(ht);
	fail_atomic = true;
	for (; !overflowed(); nr++) {
		objs[nr] = (struct object){ nr };
		require(!add(&objs[nr]));
	}
	fail_atomic = false;
	while (chtable_plan_make(table, &plan) && plan.action != CHTABLE_ADVANCE)
		require(!chtable_plan_run(table, &plan, GFP_KERNEL));

	chtable_chain_lock(&state, ht, 0);
	require(chtable_is_copying(state.hold.seg));
	require(!chtable_check_room(table, state.hold.seg, 0, state.gfp, CHTABLE_NO_CLAIM));
	require(chtable_check_room(table, state.hold.seg, 0, state.gfp, CHTABLE_BORROWED));
	chts_unlock_unchanged(&state);
	settle();
	finish();
}

/* A walk in the order of hashes would crowd the new keys into the segments ahead of it. */
static void renew_while_walking(struct object *objs, unsigned long nr)
{
	struct rhashtable_iter iter;
	unsigned int most = 0;
	struct object *obj;

	fill(objs, nr);
	fail_atomic = true;
	rhashtable_walk_enter(ht, &iter);
	rhashtable_walk_start(&iter);
	while ((obj = rhashtable_walk_next(&iter))) {
		if (obj->key >= nr)
			continue;
		require(!drop(obj));
		obj->key += nr;
		require(!add(obj));
		most = max(most, overflowed());
	}
	rhashtable_walk_stop(&iter);
	fail_atomic = false;
	printf("%9lu were renewed, and %u overflowed\n", nr, most);
	require(most <= nr / 200);
	while (nr--)
		require(objs[nr].key > nr);
	finish();
}

static void fill_list(struct object *objs, unsigned long nr)
{
	require(!rhltable_init(&hlt, &params));
	while (nr--) {
		objs[nr] = (struct object){ };
		counted(INSERT, !rhltable_insert(&hlt, &objs[nr].node, params));
	}
}

/* One key in the overflow has all the objects. Removing the others need not pass over them. */
static void long_list_in_the_overflow(struct object *objs, unsigned long nr)
{
	unsigned long i, keys;

	require(!rhltable_init(&hlt, &params));
	fail_atomic = true;
	for (keys = 0; !overflowed(); keys++) {
		objs[keys] = (struct object){ keys };
		require(!rhltable_insert(&hlt, &objs[keys].node, params));
	}
	for (i = keys; i < keys + nr; i++) {
		objs[i] = (struct object){ keys - 1 };
		counted(STARVED, !rhltable_insert(&hlt, &objs[i].node, params));
	}
	for (i = 0; i < keys - 1; i++)
		counted(CHANGE, !drop(&objs[i]));
	fail_atomic = false;
	settle();
	require(!overflowed());
	finish();
}

static void pause_walk(struct rhashtable_iter *iter)
{
	rhashtable_walk_stop(iter);
	rhashtable_walk_start(iter);
}

/* The first object may stay, and the walk may pause after so many steps. */
static void flush_list(struct object *objs, unsigned long nr, bool keep, unsigned long period)
{
	struct rhashtable_iter iter;
	unsigned long i;

	fill_list(objs, nr);
	rhltable_walk_enter(&hlt, &iter);
	rhashtable_walk_start(&iter);
	for (i = 0; i < nr; i++) {
		counted(FLUSH, rhashtable_walk_next(&iter) == &objs[i] &&
			((keep && !i) || !drop(&objs[i])));
		if (i % period == period - 1)
			pause_walk(&iter);
	}
	require(!rhashtable_walk_next(&iter));
	rhashtable_walk_stop(&iter);
	finish();
}

static void dump_list(struct object *objs, unsigned long nr)
{
	struct rhashtable_iter iter;
	unsigned long i;

	fill_list(objs, nr);
	rhltable_walk_enter(&hlt, &iter);
	rhashtable_walk_start(&iter);
	for (i = 0; i < nr; i++) {
		counted(i && i % 16 == 0 ? RESUME : STEP, rhashtable_walk_next(&iter) == &objs[i]);
		if (i % 16 < 15)
			continue;
		pause_walk(&iter);
		counted(RESUME, rhashtable_walk_peek(&iter) == &objs[i]);
	}
	rhashtable_walk_stop(&iter);
	finish();
}

int main(int argc, char **argv)
{
	unsigned long nr, most = argc > 1 ? strtoul(argv[1], NULL, 10) : 100000;
	struct object *objs = calloc(10 * max(most, 100UL), sizeof(*objs));

	require(objs);
	start_module();
	stall_a_copy(objs);
	report_heading();
	for (nr = 100; nr <= most; nr *= 10) {
		burst_without_memory(objs, nr);
		outrun_the_worker(objs, nr);
		renew_while_walking(objs, nr);
		long_list_in_the_overflow(objs, nr);
		flush_list(objs, nr, false, ANY);
		flush_list(objs, nr, false, 1);
		flush_list(objs, nr, true, ANY);
		dump_list(objs, min(nr, DUMPED));
		report(nr);
	}
	free(objs);
	return 0;
}
