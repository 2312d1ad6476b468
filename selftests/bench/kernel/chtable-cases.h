/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The cases of chtable's own interface, for the table of chtable.h.
 */
#include "realtime.h"

/* The most that 64 segments are reserved for. */
#define RESERVED	9856
#define CALLS_WHEN_FULL	2000
#define FILLING_MS	800

static void *victim;

static int insert_or_evict(struct object *obj)
{
	return chtable_insert_or_evict(&table, obj, CHTABLE_NOALLOC, score, &victim);
}

/* Returns whether the table has gained an entry. */
static bool offer(struct work *w, struct object *obj, bool full)
{
	bool evicts = w->phase->needs == CALL_EVICT;
	int err = bench_try(w, evicts ? insert_or_evict : call_insert_reserved, obj);

	require(!err || (!evicts && err == -ENOBUFS));
	if (evicts)
		bench_sample(w, full ? "evict" : "fill", w->time);
	else
		bench_sample(w, err ? "refusal" : "fill", w->time);
	return !err && !(evicts && victim);
}

/* Each object goes back at once, so that every remove finds its segment full. */
static void remove_from_full(struct work *w, struct object **objs, size_t nr)
{
	size_t i;

	for (i = 0; i < nr && !bench_stopped(); i++) {
		if (call_lookup(objs[i]))
			continue;
		require(!bench_try(w, call_remove, objs[i]));
		bench_sample(w, "remove", w->time);
		require(!bench_try(w, call_insert_reserved, objs[i]));
		bench_sample(w, "refill", w->time);
	}
}

/* On another CPU the worker can still grow the table, and then no segment fills. */
static size_t fill_segments(struct work *w, const struct set *set)
{
	ktime_t deadline = bench_deadline(FILLING_MS);
	size_t i, end, entries = 0;
	struct chtable_stats stats;

	chtable_get_stats(&table, &stats);
	preempt_disable();
	for (i = 0; i < set->nr && entries < stats.slots && bench_in_time(deadline); i++)
		entries += offer(w, set->objs[i], false);
	for (end = min(i + CALLS_WHEN_FULL, set->nr); i < end && bench_in_time(deadline); i++)
		entries += offer(w, set->objs[i], true);
	end = min_t(size_t, i, CALLS_WHEN_FULL);
	remove_from_full(w, set->objs + i - end, end);
	preempt_enable();

	bench_count(w, "entries", entries);
	bench_count(w, "free-slots", stats.slots - min(entries, stats.slots));
	return entries;
}

static bool open_own_file(struct work *w)
{
	return succeeds(chtable_debugfs_register(&table, "bench")) && bench_open_file(w);
}

static const struct phase cases[] = {
	FILE_CASE("read-check", "chtable/bench/check", open_own_file),
	FILE_CASE("read-histogram", "chtable/bench/histogram", open_own_file),
	FILE_CASE("read-segments", "chtable/bench/segments", open_own_file),
	FILE_CASE("read-stats", "chtable/bench/stats", open_own_file),
	{ .name = "full-evict", .needs = CALL_EVICT, .size = RESERVED, .reserved = true,
	  .locked = true, .dense = true, .run = fill_segments },
	{ .name = "full-insert", .needs = CALL_INSERT_RESERVED, .size = RESERVED, .reserved = true,
	  .locked = true, .dense = true, .run = fill_segments },
	{ }
};
