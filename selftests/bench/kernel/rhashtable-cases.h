/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The cases of rhashtable's interface, for the table of rhashtable-user.h. On PREEMPT_RT
 * the original must not grow with preemption off, so it keeps its size in all of them.
 */
#include <linux/chtable-compat.h>
#include <linux/chtable.h>
#include <linux/delay.h>

#include "list-cases.h"
#include "realtime.h"

#define LOOKUPS		500
#define REWRITES	500
#define REWRITE_NS	(100 * NSEC_PER_USEC)
#define WRITING_MS	800
#define OTHER_TABLES	16
#define POLL_US		20

#ifdef _LINUX_CHTABLE_RHASHTABLE_H
#define SWITCHED	true

/* This includes the odd object whose hash another one has. */
static void count_overflow(struct work *w)
{
	bench_count(w, "overflow",
		    atomic_read(&table.nelems) - chtable_count(__chtable_rht_table(&table)));
}
#else
#define SWITCHED	false

static void count_overflow(struct work *w)
{
}
#endif

/* Returns how many fresh objects went in. The last of the set stays out, for misses. */
static size_t insert_until_refused(struct work *w, const struct set *set)
{
	ktime_t deadline = bench_deadline(WRITING_MS);
	size_t nr = 0;
	int err;

	while (SWITCHED && nr < set->nr_churned - 1 && bench_in_time(deadline)) {
		err = bench_try(w, call_insert_atomic, set->fresh[nr]);
		require(!err || err == -ENOMEM);
		if (err)
			break;
		bench_sample(w, "insert", w->time);
		nr++;
	}
	count_overflow(w);
	return nr;
}

static void look_up(struct work *w, const char *name, struct object *obj, int expected)
{
	require(bench_try(w, call_lookup, obj) == expected);
	bench_sample(w, name, w->time);
}

/* The @i-th of the fresh objects that follow the @added ones, round and round. */
static struct object *absent(const struct set *set, size_t added, size_t i)
{
	return set->fresh[added + i % (set->nr_churned - added)];
}

static size_t look_beside_overflow(struct work *w, const struct set *set)
{
	size_t i, added;

	preempt_disable();
	added = insert_until_refused(w, set);
	for (i = 0; i < LOOKUPS && !bench_stopped(); i++) {
		look_up(w, "hit", set->objs[i % w->size], 0);
		look_up(w, "miss", absent(set, added, i), -ENOENT);
		if (added)
			look_up(w, "hit-new", set->fresh[added - 1 - i * added / LOOKUPS], 0);
	}
	preempt_enable();
	return w->size + added;
}

static struct object *newest;
static unsigned int rewrites_left;

/* It stops by itself, so that even a lookup that it starves comes to an end. */
static enum hrtimer_restart rewrite(struct hrtimer *timer)
{
	require(!table_remove(newest));
	require(!table_insert(newest));
	WRITE_ONCE(rewrites_left, bench_stopped() ? 0 : rewrites_left - 1);
	hrtimer_forward_now(timer, REWRITE_NS);
	return rewrites_left ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

static size_t look_beside_timer(struct work *w, const struct set *set)
{
	static struct hrtimer timer;
	unsigned int misses;
	size_t i, added;

	hrtimer_setup(&timer, rewrite, CLOCK_MONOTONIC, HRTIMER_MODE_REL_PINNED_HARD);
	preempt_disable();
	added = insert_until_refused(w, set);
	newest = added ? set->fresh[added - 1] : set->objs[w->size - 1];
	for (misses = 0; misses < 2; misses++) {
		ktime_t deadline = bench_deadline(WRITING_MS);

		rewrites_left = REWRITES;
		hrtimer_start(&timer, REWRITE_NS, HRTIMER_MODE_REL_PINNED_HARD);
		i = 0;
		/* The timer is on this CPU, so even the newest object is never seen missing. */
		do {
			if (misses)
				look_up(w, "miss", absent(set, added, i++), -ENOENT);
			else
				look_up(w, "hit", set->objs[i++ % DIV_ROUND_UP(w->size, 2)], 0);
		} while (READ_ONCE(rewrites_left) && bench_in_time(deadline));
		hrtimer_try_to_cancel(&timer);
	}
	preempt_enable();
	hrtimer_cancel(&timer);
	return w->size + added;
}

static size_t grow_locked(struct work *w, const struct set *set)
{
	ktime_t deadline = bench_deadline(WRITING_MS);
	size_t nr = 0;

	while (nr < w->size && bench_in_time(deadline))
		bench_call(w, CALL_INSERT_ATOMIC, set->objs[nr++]);
	return nr;
}

static const struct chtable_params other_params = { .key_len = sizeof(u64) };
static struct chtable others[OTHER_TABLES];

static bool make_others(struct work *w)
{
	unsigned int i;

	for (i = 0; i < OTHER_TABLES; i++)
		succeeds(chtable_init(&others[i], &other_params));
	return true;
}

static void destroy_others(struct work *w)
{
	unsigned int i;

	for (i = 0; i < OTHER_TABLES; i++)
		chtable_destroy(&others[i]);
}

/* An empty table refuses an insert that must not allocate, until the worker has come. */
static void wait_for_worker(struct chtable *other, struct object *obj)
{
	int err;

	while ((err = chtable_insert(other, obj, CHTABLE_NOALLOC)) == -ENOBUFS && !bench_stopped())
		usleep_range(POLL_US, POLL_US + 1);
	succeeds(err);
}

/* The key is known to be new, so this does not search for it. */
static int insert_new(struct object *obj)
{
	return rhashtable_insert_fast(&table, &obj->LINK, params);
}

static size_t renew_in_walk(struct work *w, const struct set *set)
{
	size_t i, nr = 0, most = min(w->size, set->nr_churned);
	ktime_t deadline = bench_deadline(WRITING_MS);
	struct rhashtable_iter iter;
	struct object *obj;

	rhashtable_walk_enter(&table, &iter);
	rhashtable_walk_start(&iter);
	while (nr < most && bench_in_time(deadline)) {
		obj = rhashtable_walk_next(&iter);
		require(obj && (!IS_ERR(obj) || PTR_ERR(obj) == -EAGAIN));
		if (IS_ERR_OR_NULL(obj) || bench_is_fresh(obj))
			continue;
		require(!bench_try(w, call_remove, obj));
		bench_sample(w, "remove", w->time);
		require(!bench_try(w, insert_new, set->fresh[nr++]));
		bench_sample(w, "insert", w->time);
	}
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);
	count_overflow(w);

	for (i = 0; SWITCHED && i < OTHER_TABLES; i++)
		bench_sample(w, "wait", timed(wait_for_worker(&others[i], set->objs[0])));
	return w->size;
}

static bool if_switched(struct work *w)
{
	return SWITCHED;
}

static bool open_switch_file(struct work *w)
{
	return SWITCHED && bench_open_file(w);
}

static const struct phase cases[] = {
	{ .name = "overflow", .size = 20000, .full = true, .run = look_beside_overflow },
	{ .name = "overflow-timer", .needs = CALL_INSERT_RESERVED, .size = 20000, .full = true,
	  .run = look_beside_timer },
	{ .name = "locked-growth", .size = 50000, .locked = true, .dense = true,
	  .prepare = if_switched, .run = grow_locked },
	{ .name = "renewing", .needs = CALL_INSERT_RESERVED, .size = 100000, .full = true,
	  .locked = true, .dense = true, .prepare = make_others, .run = renew_in_walk,
	  .finish = destroy_others },
	LIST_CASE("flush-5k", 5000, flush_only),
	LIST_CASE("flush-100k", 100000, flush_only),
	LIST_CASE("flush-pause-5k", 5000, flush_and_pause),
	LIST_CASE("flush-pause-100k", 100000, flush_and_pause),
	LIST_CASE("pause-5k", 5000, pause_only),
	LIST_CASE("pause-100k", 100000, pause_only),
	FILE_CASE("read-check", "chtable-rhashtable-check", open_switch_file),
	FILE_CASE("read-stats", "chtable-rhashtable", open_switch_file),
	{ }
};
