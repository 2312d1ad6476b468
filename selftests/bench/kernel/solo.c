// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Times one call at a time, between fences, as most kernel code makes them. A loop lets
 * the processor overlap the cache misses of several calls, and keeps the table's code
 * and header in the cache.
 */
#include <linux/kernel.h>
#include <linux/moduleparam.h>
#include <linux/vmalloc.h>

#include "bench.h"

#define SOLO_CALLS	40000
/* Before each cold call, half of this much other memory is read. */
#define OTHER_BYTES	SZ_128M

static unsigned int cold_calls = 100;
module_param(cold_calls, uint, 0);
MODULE_PARM_DESC(cold_calls, "Calls in each row that ends in -cold");

enum solo_row { HIT, MISS, INSERT, REMOVE, NOTHING, NR_ROWS };

static const char * const row_names[] = { "hit", "miss", "insert", "remove" };

struct solo {
	struct run run;
	/* Calls in each row. */
	size_t nr;
	u32 *times[NR_ROWS];
	/* What pushes the table out of the caches, or NULL. */
	u8 *other;
	size_t other_at;
};

static void use_caches(struct solo *s)
{
	size_t i;

	if (!s->other)
		return;
	for (i = 0; i < OTHER_BYTES / 2; i += SMP_CACHE_BYTES)
		READ_ONCE(s->other[s->other_at + i]);
	s->other_at ^= OTHER_BYTES / 2;
}

static noinline int time_call(bench_call_t call, struct object *obj, u32 *time)
{
	u64 start;
	int err;

	/* A caller has just written the key. */
	WRITE_ONCE(obj->key[0], READ_ONCE(obj->key[0]));
	/* No earlier store may be left for the call to wait for. This pairs with nothing. */
	mb();
	start = cycles();
	err = call(obj);
	*time = min_t(u64, cycles() - start, U32_MAX);
	return err;
}

static int time_row(struct solo *s, enum solo_row row, size_t i, enum bench_call call,
		    struct object *obj)
{
	cond_resched();
	use_caches(s);
	return time_call(s->run.c->calls[call], obj, &s->times[row][i]);
}

/* The key is in an object of its own, so the one that a hit finds is not in the cache. */
static int time_lookup(struct solo *s, enum solo_row row, size_t i, u64 key)
{
	struct object probe = { .key = { key } };

	return time_row(s, row, i, CALL_LOOKUP, &probe);
}

static void time_lookups(struct solo *s)
{
	const struct set *set = s->run.set;
	size_t i;

	for (i = 0; i < s->nr && !bench_stopped(); i++)
		require(!time_lookup(s, HIT, i, set->present.keys[i]));
	for (i = 0; i < s->nr && !bench_stopped(); i++)
		require(time_lookup(s, MISS, i, set->absent.keys[i]) == -ENOENT);
}

/* Objects are swapped for fresh ones and back, so the table keeps its size. */
static void time_writes(struct solo *s)
{
	const struct set *set = s->run.set;
	struct object **out = set->shuffled, **in = set->fresh;
	size_t i, at;

	for (i = 0; i < s->nr && !bench_stopped(); i++) {
		at = i % set->nr_churned;
		require(!time_row(s, REMOVE, i, CALL_REMOVE, out[at]));
		succeeds(time_row(s, INSERT, i, CALL_INSERT_ATOMIC, in[at]));
		if (at == set->nr_churned - 1)
			swap(out, in);
	}
}

static void time_nothing(struct solo *s)
{
	struct object probe = { };
	size_t i;

	for (i = 0; i < s->nr; i++)
		time_call(bench_none.calls[CALL_LOOKUP], &probe, &s->times[NOTHING][i]);
}

/* The sum of a row without its @slower slowest calls. */
static u64 trimmed_sum(const struct solo *s, enum solo_row row, size_t slower)
{
	u32 limit = bench_tail(s->times[row], s->nr, slower);
	u64 sum = 0;
	size_t i;

	for (i = 0; i < s->nr; i++)
		sum += min(s->times[row][i], limit);
	return sum - (u64)slower * limit;
}

/* The slowest 2% have the interrupts and the host's stalls. An empty call is the clock's time. */
static void emit_rows(const struct solo *s)
{
	size_t slower = s->nr / 50;
	u64 sum, clock = trimmed_sum(s, NOTHING, slower);
	char name[16];
	enum solo_row row;

	for (row = 0; row < NOTHING; row++) {
		snprintf(name, sizeof(name), "%s-%s", row_names[row], s->other ? "cold" : "solo");
		sum = trimmed_sum(s, row, slower);
		if (bench_wants(name))
			emit_time(&s->run, name, sum - min(sum, clock), s->nr - slower);
	}
}

static void measure(struct solo *s)
{
	const struct contender *c = s->run.c;

	if (bench_stopped() || !succeeds(c->init(0)))
		return;
	c->fill(s->run.set->objs, s->run.set->nr);
	bench_settle(c);
	rcu_barrier();
	time_lookups(s);
	time_writes(s);
	c->destroy();
	time_nothing(s);
	emit_rows(s);
}

/* The solo rows, or the cold ones. The set must have keys of one word. */
void bench_solo(const struct contender *c, const struct set *set, bool cold)
{
	struct solo s = { .run = { c, set, "" }, .nr = SOLO_CALLS };
	enum solo_row row;

	if (!bench_wants(cold ? COLD_ROWS : SOLO_ROWS))
		return;
	if (cold) {
		s.nr = clamp_t(size_t, cold_calls, 1, SOLO_CALLS);
		s.other = bench_array(OTHER_BYTES, 1);
	}
	for (row = 0; row < NR_ROWS; row++)
		s.times[row] = bench_array(s.nr, sizeof(u32));
	measure(&s);
	for (row = 0; row < NR_ROWS; row++)
		vfree(s.times[row]);
	vfree(s.other);
}
