// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * bounds [ENTRIES]: count the work of every call, in tables of 10 to ENTRIES
 * entries, against bounds that are the same at each size.
 * Documentation/real-time.rst describes the work that they allow.
 */
#include <linux/chtable-multi.h>

#include "bounds.h"
#include "debugfs/figures.h"

#define LINES		CHTABLE_LARGE_LINES
#define SLOTS		(LINES * CHTABLE_SLOTS)
#define THRESHOLD	((SLOTS * 3 + 1) / 4)
#define SLICE		CHTABLE_SLICE_ENTRIES
/* The length of the list that chtable_multi_get_or_insert() is counted on. */
#define MATCHED		100UL

/* Bounds on basic blocks are within a third of what is seen. This is a hold that copies a slice. */
#define HOLD		700
/* A hold that moves an entry in each line. */
#define FULL_HOLD	950
/* With keys picked by their hash, one pass over a segment and a few inserts that pass it. */
#define AIMED_HOLD	6000

enum call {
	READ, REPLACE, REMOVE, INSERT, ATOMIC, SPARE, INSERT_RESERVED, EVICT,
	LIST_INSERT, LIST_REMOVE, LIST_MATCH,
	WORKER, RESERVE, DESTROY, STATS, SEGMENTS, HISTOGRAM, CHECK,
	FULL_INSERT, FULL_REMOVE, FULL_EVICT, FULL_RESIZING, FULL_WORKER,
	PREPARE, MANY_PREPARED,
	AIMED, AIMED_WORKER, AIMED_CHECK,
	NR_CALLS
};

static struct call_bound calls[NR_CALLS] = {
	/* In the order of struct work_counts. */
	[READ] = { "read", { 1300, 0, ANY, 0, 0, 0, 0, 0, 0, 0 } },
	[REPLACE] = { "replace", { 550, 460, ANY, ANY, LINES, SLICE, 6, 3, 0, 0 } },
	[REMOVE] = { "remove", { 660, 460, ANY, ANY, LINES, SLICE, 7, 3, 0, 0 } },
	/* A segment, and for the first split a branch and the counters. */
	[INSERT] = { "insert", { 1050, HOLD, ANY, ANY, LINES, SLICE, 7, 3, 3, 0 } },
	/* With a worker that keeps up, and with one that runs only after a refusal. */
	[ATOMIC] = { "atomic", { 500, 220, ANY, ANY, LINES, SLICE, 7, 2, 1, 0 } },
	[SPARE] = { "spare", { 930, 760, ANY, ANY, LINES, 1, 7, 2, 0, 0 } },
	[INSERT_RESERVED] = { "reserved", { 165, 140, ANY, ANY, LINES, 1, 1, 1, 0, 0 } },
	[EVICT] = { "evict", { 600, 420, ANY, ANY, LINES, SLICE, 7, 3, 0, 0 } },

	[LIST_INSERT] = { "list-insert", { 1100, HOLD, ANY, ANY, LINES, SLICE, 7, 3, 3, 0 } },
	[LIST_REMOVE] = { "list-remove", { 310, 245, ANY, ANY, LINES, SLICE, 7, 3, 0, 0 } },
	[LIST_MATCH] = { "list-match", { 460, 430, ANY, ANY, 0, 0, 1, 1, 0, 0 } },

	/* These visit every segment. */
	[WORKER] = { "worker", { ANY, HOLD, 900, ANY, ANY, SLICE, ANY, 3, ANY, ANY } },
	[RESERVE] = { "reserve", { ANY, HOLD, 870, ANY, ANY, SLICE, ANY, 3, ANY, ANY } },
	[DESTROY] = { "destroy", { ANY, 9, 840, ANY, 0, 0, 1, 1, 0, ANY } },
	[STATS] = { "stats", { ANY, 9, 82, ANY, 0, 0, 1, 1, 0, 0 } },
	[SEGMENTS] = { "segments", { ANY, 10, 34, 0, 0, 0, ANY, 1, 0, 0 } },
	[HISTOGRAM] = { "histogram", { ANY, 95, 3000, 0, 0, 0, ANY, 1, 0, 0 } },
	/* The longest hold reads the references to one of only two segments. */
	[CHECK] = { "check", { ANY, 600, 19000, 0, 0, 0, ANY, 2, 0, 0 } },

	[FULL_INSERT] = { "full-insert", { 1300, FULL_HOLD, ANY, ANY, LINES, 1, 7, 2, 0, 0 } },
	[FULL_REMOVE] = { "full-remove", { 570, 550, ANY, ANY, LINES, 0, 1, 1, 0, 0 } },
	[FULL_EVICT] = { "full-evict", { 1300, 900, ANY, ANY, LINES + 2, 1, 7, 1, 0, 0 } },
	/* An insert that finds no slot finishes the split. */
	[FULL_RESIZING] = { "full-resize", { 6800, HOLD, ANY, ANY, ANY, SLICE, 68, 3, 3, 0 } },
	[FULL_WORKER] = { "full-worker", { ANY, 340, 450, ANY, ANY, SLICE, ANY, 3, ANY, ANY } },

	/* A prepare, commit or cancel; and one beside as many slots for one key as there can be. */
	[PREPARE] = { "prepare", { 1050, HOLD, ANY, ANY, LINES, SLICE, 7, 3, 3, 0 } },
	[MANY_PREPARED] = { "many-prepare", { 14500, 13500, ANY, ANY, 3 * CHTABLE_LARGE_LINES,
					      CHTABLE_MAX_PREPARED + 1, 7, 3, 3, 0 } },

	/* One insert can resize at each depth, and a slice may be a single hash. */
	[AIMED] = { "aimed", { 5500000, AIMED_HOLD, ANY, ANY, 2800, SLICE, 4800, 3, 54, 0 } },
	[AIMED_WORKER] = { "aimed-worker", { ANY, AIMED_HOLD, AIMED_HOLD, ANY, ANY, SLICE, ANY, 3,
					     ANY, ANY } },
	[AIMED_CHECK] = { "aimed-check", { ANY, 600, 32000, 0, 0, 0, ANY, 2, 0, 0 } },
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

static void read_segments(struct chtable *table)
{
	struct chtable_row row;
	u64 hash = 0;

	while (hash < CHTABLE_END_HASH && chtable_get_row(table, hash, &row)) {
		hash = chtable_end_hash(row.view.depth, hash);
		cond_resched();
	}
}

/* What debugfs's files do, apart from printing. */
static void look(struct chtable *table, enum call check)
{
	struct chtable_histogram histogram;
	struct chtable_health health;

	sleeper(STATS, (stats_of(table), chtable_get_health(table, &health)));
	sleeper(SEGMENTS, read_segments(table));
	sleeper(HISTOGRAM, chtable_get_histogram(table, &histogram));
	sleeper(check, require_sound(table));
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
	require(stats_of(&table).bytes == live_bytes);
	look(&table, CHECK);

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

/* False if it was refused. */
static bool try_insert(enum call call, struct chtable *table, u64 *key)
{
	int err;

	counted(call, (err = chtable_insert(table, key, CHTABLE_NOALLOC), !err || err == -ENOBUFS));
	return !err;
}

/* The worker runs as soon as it is asked. */
static void grow_beside_worker(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < nr; i++) {
		counted(ATOMIC, !chtable_insert(&table, &keys[i], GFP_ATOMIC));
		sleeper(WORKER, run_background());
	}
	sleeper(DESTROY, chtable_destroy(&table));
	require(!live_bytes);
}

/* A reservation and then the worker resize segments that are full of entries. */
static void resize_in_background(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < nr; i++) {
		while (!try_insert(SPARE, &table, &keys[i]))
			sleeper(WORKER, require(run_ready_workers()));
	}
	sleeper(RESERVE, require(!chtable_reserve(&table, 3 * nr, GFP_KERNEL)));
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

	sleeper(RESERVE, require(!chtable_reserve(&table, nr, GFP_KERNEL)));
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

	sleeper(DESTROY, chtable_destroy(&table));
	require(!live_bytes);
}

static u64 by_key(const void *obj)
{
	return *(const u64 *)obj;
}

/* Returns the victim, if there was one. */
static u64 *evict(enum call call, struct chtable *table, u64 *key, gfp_t gfp)
{
	void *victim;

	counted(call, !chtable_insert_or_evict(table, key, gfp, by_key, &victim));
	return victim;
}

/* A cache that grows to its limit, and stays there. */
static void evict_at_limit(unsigned long nr)
{
	const struct chtable_params params = { .key_len = sizeof(u64), .max_entries = nr };
	u64 *keys = new_keys(nr + 1), *spare = &keys[nr];
	struct chtable table;
	unsigned long i;

	require(!chtable_init(&table, &params));
	for (i = 0; i < nr; i++)
		counted(INSERT, !chtable_insert(&table, &keys[i], GFP_KERNEL));
	for (i = 0; i < 100000; i++) {
		*spare = nr + i;
		spare = evict(EVICT, &table, spare, GFP_KERNEL);
	}
	chtable_destroy(&table);
	rcu_barrier();
	free(keys);
}

/* The worker never runs, so every slot of a reservation comes into use. */
static void full_segments(void)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i, nr, rounds = 100000, moves = 0;
	u64 *keys, *spare, next;

	require(!chtable_reserve(&table, 64 * (SLOTS / 2 - 1), GFP_KERNEL));
	nr = stats_of(&table).slots;
	keys = new_keys(nr + 1);
	next = nr + 1;
	for (i = 0; i < nr; i++) {
		while (!try_insert(FULL_INSERT, &table, &keys[i]))
			keys[i] = next++;
	}
	for (i = 0; i < rounds; i++) {
		counted(FULL_REMOVE, !chtable_remove(&table, &keys[i % nr]));
		require(try_insert(FULL_INSERT, &table, &keys[i % nr]));
	}
	for (i = 0, spare = &keys[nr]; i < rounds; i++) {
		*spare = next++;
		spare = evict(FULL_EVICT, &table, spare, CHTABLE_NOALLOC);
		moves += counts.slots - 1;
	}
	/* Hardly any gap goes round the ring. */
	require(moves < 3 * rounds);
	look(&table, CHECK);

	/* Inserts that may allocate begin splits, which removes meet. The worker does the rest. */
	for (i = 0; i < 400; i++) {
		if (&keys[i] != spare)
			counted(FULL_RESIZING, !chtable_remove(&table, &keys[i]));
		if (i % 4)
			continue;
		keys[i] = next++;
		counted(FULL_RESIZING, !chtable_insert(&table, &keys[i], GFP_KERNEL));
	}
	sleeper(FULL_WORKER, settle());
	require_sound(&table);
	report(nr);
	chtable_destroy(&table);
	rcu_barrier();
	free(keys);
}

/* A table of two segments has the most references for each, and one of them is being split. */
static void look_at_resizes(void)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *keys = new_keys(4 * SLOTS);
	unsigned int i;

	for (i = 0; i < 4 * SLOTS; i++) {
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
		look(&table, CHECK);
	}
	report(i);
	chtable_destroy(&table);
	rcu_barrier();
	free(keys);
}

struct member {
	u64 key;
	struct chtable_node node;
};

static bool never(const void *obj, const void *other)
{
	return false;
}

/* Half of the objects share one key, and the others have theirs in pairs. */
static void lists(unsigned long nr)
{
	DEFINE_CHTABLE_MULTI(multi, &plain_params, offsetof(struct member, node));
	struct member *members = calloc(nr, sizeof(*members)), extra = { 1 };
	unsigned long i;

	require(members);
	for (i = 0; i < nr; i++) {
		members[i].key = i % 2 ? 0 : 2 + i / 4;
		counted(LIST_INSERT, !chtable_multi_insert(&multi, &members[i], GFP_KERNEL));
	}
	/* Only this call passes over a list, which here has up to MATCHED objects. */
	for (i = 0; i < min(nr, MATCHED); i++) {
		counted(LIST_REMOVE, !chtable_multi_remove(&multi, &members[i]));
		members[i].key = extra.key;
		counted(LIST_INSERT, !chtable_multi_insert(&multi, &members[i], GFP_KERNEL));
	}
	counted(LIST_MATCH, !chtable_multi_get_or_insert(&multi, &extra, never, GFP_KERNEL));
	for (i = 0; i < nr * 3 / 4; i++)
		counted(LIST_REMOVE, !chtable_multi_remove(&multi, &members[i]));
	sleeper(DESTROY, chtable_multi_free_and_destroy(&multi, NULL, NULL));
	rcu_barrier();
	free(members);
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
	look(&table, AIMED_CHECK);
	for (i = 0; i < nr - THRESHOLD / 4; i++)
		counted(AIMED, !chtable_remove(&table, &keys[i]));
	sleeper(AIMED_WORKER, settle());
	require(!stats_of(&table).depth);
	require_sound(&table);
	report(nr);
	chtable_destroy(&table);
	rcu_barrier();
}

static void prepare_and_commit(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < nr; i++)
		counted(PREPARE, !chtable_prepare(&table, &keys[i], GFP_KERNEL));
	for (i = 0; i < nr; i++) {
		counted(PREPARE, i % 2 ? !chtable_cancel(&table, &keys[i]) :
					 !chtable_commit(&table, &keys[i]));
		require(!counts.allocations);
	}
	chtable_destroy(&table);
	settle();
}

/* The slots of one key go through every stage of a split, and one comes and goes at each. */
static void many_prepared(void)
{
	DEFINE_CHTABLE(table, &plain_params);
	u64 *keys = new_keys(4 * SLOTS);
	unsigned int i;

	for (i = 1; i < CHTABLE_MAX_PREPARED; i++)
		counted(MANY_PREPARED, !chtable_prepare(&table, keys, GFP_KERNEL));
	for (i = 1; i < 4 * SLOTS; i++) {
		counted(MANY_PREPARED, !chtable_insert(&table, &keys[i], GFP_KERNEL));
		counted(MANY_PREPARED, !chtable_prepare(&table, keys, GFP_KERNEL));
		counted(MANY_PREPARED, !chtable_commit(&table, keys));
		counted(MANY_PREPARED, !chtable_remove(&table, keys));
	}
	require_sound(&table);
	report(CHTABLE_MAX_PREPARED);
	chtable_destroy(&table);
	settle();
	free(keys);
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
		grow_beside_worker(keys, min(nr, 100000UL));
		prepare_and_commit(keys, min(nr, 100000UL));
		churn_reserved(keys, nr);
		evict_at_limit(min(nr, 100000UL));
		lists(min(nr, 100000UL));
		report(nr);
		free(keys);
	}
	look_at_resizes();
	full_segments();
	many_prepared();
	aimed_keys(GFP_KERNEL);
	aimed_keys(CHTABLE_NOALLOC);
	return 0;
}
