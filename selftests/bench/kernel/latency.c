// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Times single inserts, and reports the slowest.
 */
#include <linux/kernel.h>
#include <linux/vmalloc.h>

#include "bench.h"

#define REPLAYS		3
#define RUNNING_FILLS	2

/* Lower each of @least to the time that its insert takes in one more fill. */
static void time_inserts(const struct run *r, u32 *least, size_t reserved, bool workers)
{
	const struct contender *c = r->c;

	require(!c->init(reserved));
	if (!workers && c->fix_seed)
		c->fix_seed();
	rcu_barrier();
	c->timed_fill(r->set->objs, r->set->nr, least, workers);
	bench_settle(c);
	c->bytes(r->set->nr);
	c->destroy();
}

/* Report the time that at most @slower inserts exceed. */
static void emit_tail(const struct run *r, const char *workload, const u32 *least, size_t slower)
{
	emit_time(r, workload, bench_tail(least, r->set->nr, slower), 1);
}

/* The host stalls a run at random, so replay the fill and keep each insert's least time. */
void bench_worst(const struct contender *c, const struct set *set)
{
	u32 *least = bench_array(set->nr, sizeof(*least));
	const struct run r = { c, set, "" };
	unsigned int i, cpu = bench_worker_cpu;

	/* On this CPU they cannot run, since the loop never yields. */
	bench_place_workers(0);
	memset32(least, U32_MAX, set->nr);
	for (i = 0; i < REPLAYS; i++)
		time_inserts(&r, least, 0, false);
	emit_tail(&r, "worst", least, 0);
	bench_place_workers(cpu);
	vfree(least);
}

static void emit_percentiles(const struct run *r, const u32 *times)
{
	emit_tail(r, "p50", times, r->set->nr / 2);
	emit_tail(r, "p90", times, r->set->nr / 10);
	emit_tail(r, "p99", times, r->set->nr / 100);
	emit_tail(r, "p999", times, r->set->nr / 1000);
	emit_tail(r, "p9999", times, r->set->nr / 10000);
}

/* Each of one fill. Replays would hide the slow inserts that depend on a worker's timing. */
void bench_percentiles(const struct contender *c, const struct set *set)
{
	u32 *times = bench_array(set->nr, sizeof(*times));
	const struct run r = { c, set, "" };

	memset32(times, U32_MAX, set->nr);
	time_inserts(&r, times, 0, true);
	emit_percentiles(&r, times);

	memset32(times, U32_MAX, set->nr);
	time_inserts(&r, times, set->nr, true);
	emit_tail(&r, "p999-reserved", times, set->nr / 1000);
	vfree(times);
}

/*
 * With the workers running on the other CPU. No fill repeats another then, so the
 * worst case is that of the luckiest fill, and still has the host's stalls in it.
 */
void bench_running(const struct contender *c, const struct set *set)
{
	unsigned int i, cpu = bench_worker_cpu;
	const struct run r = { c, set, "-running" };
	u32 *times, slowest, least = U32_MAX;
	size_t at;

	if (num_online_cpus() < 2)
		return;

	times = bench_array(set->nr, sizeof(*times));
	bench_place_workers(1);
	for (i = 0; i < RUNNING_FILLS; i++) {
		memset32(times, U32_MAX, set->nr);
		time_inserts(&r, times, 0, true);
		emit_percentiles(&r, times);
		for (slowest = 0, at = 0; at < set->nr; at++)
			slowest = max(slowest, times[at]);
		least = min(least, slowest);
	}
	emit_time(&r, "worst", least, 1);
	bench_place_workers(cpu);
	vfree(times);
}
