// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * chains [ENTRIES]: as bounds.c, under rhashtable's interface. Its tables have 100 to ENTRIES
 * keys before their writers run out of memory, or as many objects of one key.
 */
#include "bounds.h"
#include "rhashtable/overflow.h"

#include <linux/chtable-rhashtable.h>

enum call { LOOKUP, INSERT, REMOVE, STARVED, CHANGE, STEP, NEXT_KEY, DRAIN, FLUSH, RESUME };

static struct call_bound calls[] = {
	/* In the order of struct work_counts. */
	[LOOKUP] = { "lookup", { ANY, 0, ANY, 0, 0, 0, 0, 0, 0, 0 } },
	[INSERT] = { "insert", { ANY, ANY, ANY, ANY, ANY, ANY, ANY, 3, 3, 0 } },
	[REMOVE] = { "remove", { ANY, ANY, ANY, ANY, ANY, ANY, ANY, 3, 0, 0 } },
	/* Inserts without memory; removes and replaces beside the overflow. */
	[STARVED] = { "starved", { ANY, ANY, ANY, ANY, ANY, ANY, ANY, 3, 2, 0 } },
	[CHANGE] = { "change", { ANY, ANY, ANY, ANY, ANY, ANY, ANY, 3, 0, 0 } },
	[STEP] = { "step", { ANY, ANY, ANY, 0, 0, 0, ANY, 2, 0, 0 } },
	[NEXT_KEY] = { "next-key", { ANY, ANY, ANY, 0, 0, 0, ANY, 2, 0, 0 } },
	[DRAIN] = { "drain", { ANY, ANY, ANY, ANY, ANY, ANY, ANY, 3, ANY, ANY } },
	/* In one list: a step and a remove; and a step after a pause, which passes over it. */
	[FLUSH] = { "flush", { ANY, ANY, ANY, ANY, ANY, ANY, ANY, 2, 0, 0 } },
	[RESUME] = { "resume", { ANY, ANY, ANY, 0, 0, 0, ANY, 2, 0, 0 } },
};

/* Basic blocks for each object that the worker drains, with the splits that this takes. */
#define DRAIN_BLOCKS	100000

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
	struct object *objs = calloc(10 * most, sizeof(*objs));

	require(objs);
	start_module();
	report_heading();
	for (nr = 100; nr <= most; nr *= 10) {
		burst_without_memory(objs, nr);
		renew_while_walking(objs, nr);
		flush_list(objs, nr, false, ANY);
		flush_list(objs, nr, false, 1);
		flush_list(objs, nr, true, ANY);
		dump_list(objs, min(nr, 10000UL));
		report(nr);
	}
	free(objs);
	return 0;
}
