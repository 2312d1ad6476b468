// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * bounds [ENTRIES]: count the work of every call, in tables of 10 to ENTRIES
 * entries, against bounds that are the same at each size.
 * Documentation/real-time.rst describes the work that they allow.
 */
#include "bounds.h"

#define LINES		CHTABLE_LARGE_LINES
#define SLOTS		(LINES * CHTABLE_SLOTS)
#define THRESHOLD	((SLOTS * 3 + 1) / 4)
#define SLICE		CHTABLE_SLICE_ENTRIES

/* Basic blocks under a lock: a slice, and the references to two successors. */
#define HOLD		1500
/* With keys picked by their hash, one pass over a segment and a few inserts that pass it. */
#define AIMED_HOLD	(40 * SLOTS)
/* A few passes over a segment. */
#define SCAN		(24 * SLOTS)

/* One insert can resize at each depth, with a slice for each entry at worst. */
#define RESIZES		(CHTABLE_SMALL_SIZES + CHTABLE_MAX_DEPTH)
#define AIMED_LOCKS	(5 * RESIZES * SLOTS)

enum call {
	READ, REPLACE, REMOVE, INSERT, INSERT_RESERVED, WORKER, CHECK, AIMED, AIMED_WORKER, NR_CALLS
};

static struct call_bound calls[NR_CALLS] = {
	/* In the order of struct work_counts. */
	[READ] = { "read", { SCAN, 0, ANY, 0, 0, 0, 0, 0, 0, 0 } },
	[REPLACE] = { "replace", { 2 * HOLD, HOLD, ANY, ANY, LINES, SLICE, 6, 3, 0, 0 } },
	[REMOVE] = { "remove", { 2 * HOLD, HOLD, ANY, ANY, LINES, SLICE, 7, 3, 0, 0 } },
	/* A segment, and for the first split a branch and the counters. */
	[INSERT] = { "insert", { 2 * HOLD, HOLD, ANY, ANY, LINES, SLICE, 10, 3, 3, 0 } },
	[INSERT_RESERVED] = { "reserved", { HOLD, HOLD, ANY, ANY, LINES, 1, 1, 1, 0, 0 } },
	/* The workers, reservations and the end of a table. */
	[WORKER] = { "worker", { ANY, HOLD, SCAN, ANY, ANY, SLICE, ANY, 3, ANY, ANY } },
	[CHECK] = { "check", { ANY, 3 * SCAN, 3 * SCAN, 0, 0, 0, ANY, 2, 0, 0 } },
	[AIMED] = { "aimed", { AIMED_LOCKS * AIMED_HOLD, AIMED_HOLD, ANY, ANY, ANY, SLICE,
			       AIMED_LOCKS, 3, 3 * RESIZES, 0 } },
	[AIMED_WORKER] = { "aimed-bg", { ANY, AIMED_HOLD, AIMED_HOLD, ANY, ANY, SLICE, ANY, 3, ANY,
					 ANY } },
};

/* Up to 100,000 of each kind. */
static void read_all_ways(struct chtable *table, u64 *keys, unsigned long nr, bool present)
{
	struct chtable_cursor cursor = { };
	const void *batch[CHTABLE_BATCH];
	void *objs[CHTABLE_BATCH];
	unsigned long i;

	rcu_read_lock();
	for (i = 0; i < min(nr, 100000UL); i++) {
		counted(READ, !!find(table, i) == present);
		counted(READ, !find(table, ~i));
		counted(READ, (chtable_try_next(table, &cursor), true));
		if (present)
			counted(READ, chtable_next_batch(table, &cursor, objs, CHTABLE_BATCH) ||
				chtable_cursor_done(&cursor));
		counted(READ, (chtable_prefetch(table, &keys[i], &plain_params), true));
		batch[i % CHTABLE_BATCH] = &keys[i];
		if (i % CHTABLE_BATCH == CHTABLE_BATCH - 1)
			counted(READ, present * CHTABLE_BATCH ==
				chtable_lookup_batch(table, batch, objs, CHTABLE_BATCH,
						     &plain_params));
	}
	counted(READ, chtable_count(table) == present * nr);
	rcu_read_unlock();
}

static void grow_and_shrink(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < nr; i++) {
		counted(INSERT, !chtable_insert(&table, &keys[i], GFP_KERNEL));
		rcu_barrier();
	}
	read_all_ways(&table, keys, nr, true);
	sleeper(CHECK, require(stats_of(&table).bytes == live_bytes));
	sleeper(CHECK, require_sound(&table));

	for (i = 0; i < nr; i++) {
		if (i < 100000)
			counted(REPLACE, !chtable_replace(&table, &keys[i], &keys[i]));
		counted(REMOVE, i % 2 ? !chtable_remove(&table, &keys[i]) :
					!!chtable_remove_key(&table, &keys[i]));
	}
	/* All segments are still there, and empty. */
	read_all_ways(&table, keys, nr, false);
	sleeper(WORKER, settle());
	require(!live_bytes);
	chtable_destroy(&table);
}

/* A reservation and then the worker resize segments that are full of entries. */
static void resize_in_background(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < nr; i++) {
		while (chtable_insert(&table, &keys[i], CHTABLE_NOALLOC))
			sleeper(WORKER, require(run_ready_workers()));
	}
	sleeper(WORKER, require(!chtable_reserve(&table, 3 * nr, GFP_KERNEL)));
	require(!chtable_reserve(&table, 0, GFP_KERNEL));
	for (i = 0; i < nr * 3 / 4; i++)
		counted(REMOVE, !chtable_remove(&table, &keys[i]));
	sleeper(WORKER, settle());
	require(stats_of(&table).merges || nr < SLOTS);
	chtable_destroy(&table);
	require(!live_bytes);
}

/* GFP_ATOMIC would let these inserts allocate, if they needed to. */
static void churn_reserved(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;
	size_t bytes;

	sleeper(WORKER, require(!chtable_reserve(&table, nr, GFP_KERNEL)));
	rcu_barrier();
	bytes = live_bytes;

	for (i = 0; i < nr; i++)
		counted(INSERT_RESERVED, !chtable_insert(&table, &keys[i], GFP_ATOMIC));
	for (i = 0; i < 300000; i++) {
		counted(REMOVE, !chtable_remove(&table, &keys[i % nr]));
		keys[i % nr] += nr;
		counted(INSERT_RESERVED, !chtable_insert(&table, &keys[i % nr], GFP_ATOMIC));
	}
	require(!run_background() && live_bytes == bytes);

	sleeper(WORKER, chtable_destroy(&table));
	require(!live_bytes);
}

/* Keys from four of the deepest segments, which share a bucket at nearly every depth. */
static void aimed_keys(gfp_t gfp)
{
	DEFINE_CHTABLE(table, &colliding_params);
	static u64 keys[SLOTS + 4];
	static unsigned int nr;
	unsigned int i;
	u64 key;
	int err;

	chtable_set_seed(&table, (siphash_key_t){ { 0x243f6a8885a308d3, 0x13198a2e03707344 } });
	for (key = 0; nr <= SLOTS; key += 4) {
		if (__chtable_hash(&table, &key, &colliding_params) >> (34 - CHTABLE_MAX_DEPTH))
			continue;
		for (i = 0; i < 4; i++)
			keys[nr++] = key + i;
	}

	for (i = 0; i < nr; i += !err) {
		counted(AIMED, (err = chtable_insert(&table, &keys[i], gfp), !err || !gfp));
		if (err)
			sleeper(AIMED_WORKER, require(run_ready_workers()));
	}
	require(stats_of(&table).depth >= CHTABLE_MAX_DEPTH - 2);
	for (i = 0; i < nr - THRESHOLD / 4; i++)
		counted(AIMED, !chtable_remove(&table, &keys[i]));
	sleeper(AIMED_WORKER, settle());
	require(!stats_of(&table).depth);
	require_sound(&table);
	report(nr);
	chtable_destroy(&table);
	rcu_barrier();
}

int main(int argc, char **argv)
{
	unsigned long nr, most = argc > 1 ? strtoul(argv[1], NULL, 10) : 10000000;
	u64 *keys;

	start_module();
	report_heading();
	for (nr = 10; nr <= most; nr *= 10) {
		keys = new_keys(nr);
		grow_and_shrink(keys, nr);
		resize_in_background(keys, min(nr, 100000UL));
		churn_reserved(keys, nr);
		report(nr);
		free(keys);
	}
	aimed_keys(GFP_KERNEL);
	aimed_keys(CHTABLE_NOALLOC);
	return 0;
}
