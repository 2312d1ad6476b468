// SPDX-License-Identifier: GPL-2.0
/*
 * Times one table on one set, and prints a line for each result.
 */
#include <linux/mm.h>
#include <linux/timekeeping.h>
#include <linux/vmalloc.h>

#include "bench.h"

#define REPLAYS		5

#define timed(work)	({ u64 __start = cycles(); work; cycles() - __start; })

static u64 cycles_per_ms;

struct run {
	const struct contender *c;
	const struct set *set;
	const char *variant;
};

/* UML takes a host fault at the first use of a page, so use each while timing the clock. */
void bench_calibrate(void)
{
	u64 start = cycles(), ns = ktime_get_ns();
	struct page *page, *next;
	LIST_HEAD(pages);

	while ((page = alloc_page(GFP_NOWAIT | __GFP_NOWARN | __GFP_ZERO)))
		list_add(&page->lru, &pages);
	list_for_each_entry_safe(page, next, &pages, lru)
		__free_page(page);
	cycles_per_ms = mul_u64_u64_div_u64(cycles() - start, NSEC_PER_MSEC, ktime_get_ns() - ns);
}

static void emit(const struct run *r, const char *workload, u64 hundredths, const char *unit)
{
	pr_info("result %s%s %s %zu %llu.%02llu %s\n", workload, r->variant, r->c->name,
		r->set->nr, hundredths / 100, hundredths % 100, unit);
}

static void emit_time(const struct run *r, const char *workload, u64 spent, size_t ops)
{
	emit(r, workload, mul_u64_u64_div_u64(spent, 100 * NSEC_PER_MSEC, cycles_per_ms * ops),
	     "ns");
}

static void settle(const struct contender *c)
{
	if (c->settle)
		c->settle();
	rcu_barrier();
}

static void walk_often(const struct run *r, size_t walks)
{
	while (walks--)
		require(r->c->walk() == r->set->total);
}

static void measure_reads(const struct run *r)
{
	const struct contender *c = r->c;
	const struct set *set = r->set;
	size_t walks = DIV_ROUND_UP(BENCH_OPS / 4, set->nr);

	/* Warms the caches. */
	c->lookup(set->present, BENCH_OPS / 4);
	emit_time(r, "hit", timed(require(c->lookup(set->present, BENCH_OPS) == set->sum)),
		  BENCH_OPS);
	emit_time(r, "miss", timed(require(!c->lookup(set->absent, BENCH_OPS))), BENCH_OPS);
	if (*r->variant)
		return;

	emit_time(r, "batch", timed(require(c->batch(set->present, BENCH_OPS) == set->sum)),
		  BENCH_OPS);
	emit_time(r, "chain",
		  timed(require(c->chain(set->shuffled[0]->key[0], BENCH_OPS) == set->chain_end)),
		  BENCH_OPS);
	if (c->walk)
		emit_time(r, "walk", timed(walk_often(r, walks)), walks * set->nr);
}

/* A small table goes through many lives, each with a new seed. */
void bench_throughput(const struct contender *c, const struct set *set, const char *variant)
{
	size_t life, lives = DIV_ROUND_UP(BENCH_OPS / (c->most ? 16 : 4), set->nr);
	u64 grow = 0, churn = 0, remove = 0, bytes = 0;
	const struct run r = { c, set, variant };

	for (life = 0; life < lives; life++) {
		c->init(c->presized ? set->nr : 0);
		grow += timed(c->fill(set->objs, set->nr); settle(c));
		bytes += c->bytes(set->nr);
		if (!life)
			measure_reads(&r);
		churn += timed(c->churn(set->shuffled, set->fresh, set->nr_churned);
			       c->churn(set->fresh, set->shuffled, set->nr_churned); settle(c));
		remove += timed(c->drain(set->shuffled, set->nr); settle(c));
		/* Checks that it is empty. */
		c->bytes(0);
		c->destroy();
	}
	emit_time(&r, "grow", grow, lives * set->nr);
	emit_time(&r, "churn", churn, lives * 2 * set->nr_churned);
	emit_time(&r, "remove", remove, lives * set->nr);
	if (!*variant)
		emit(&r, "bytes", 100 * bytes / (lives * set->nr), "B/entry");
}

/* The most bytes per entry at any step of 1% from 10,000 entries on. */
void bench_peak_bytes(const struct contender *c, const struct set *set)
{
	size_t nr = 0, step = 10000, peak = 0;

	c->init(0);
	for (; nr + step <= set->nr; step = nr / 100) {
		c->fill(set->objs + nr, step);
		nr += step;
		settle(c);
		peak = max(peak, 100 * c->bytes(nr) / nr);
	}
	c->destroy();
	if (peak)
		emit(&(struct run){ c, set, "" }, "peak-bytes", peak, "B/entry");
}

/* Lower each of @least to the time that its insert takes in one more fill. */
static void time_inserts(const struct run *r, u32 *least, size_t reserved, bool workers)
{
	const struct contender *c = r->c;

	c->init(reserved);
	if (!workers && c->fix_seed)
		c->fix_seed();
	rcu_barrier();
	c->timed_fill(r->set->objs, r->set->nr, least, workers);
	settle(c);
	c->bytes(r->set->nr);
	c->destroy();
}

/* Report the time that at most @slower inserts exceed. */
static void emit_tail(const struct run *r, const char *workload, const u32 *least, size_t slower)
{
	u32 low = 0, high = U32_MAX, middle;
	size_t i, above;

	while (low < high) {
		middle = low + (high - low) / 2;
		for (above = 0, i = 0; i < r->set->nr; i++)
			above += least[i] > middle;
		if (above > slower)
			low = middle + 1;
		else
			high = middle;
	}
	emit_time(r, workload, low, 1);
}

/* The host stalls a run at random, so replay the fill and keep each insert's least time. */
void bench_worst(const struct contender *c, const struct set *set)
{
	u32 *least = bench_array(set->nr, sizeof(*least));
	const struct run r = { c, set, "" };
	unsigned int i;

	memset32(least, U32_MAX, set->nr);
	for (i = 0; i < REPLAYS; i++)
		time_inserts(&r, least, 0, false);
	emit_tail(&r, "worst", least, 0);
	vfree(least);
}

/* Each of one fill. Replays would hide the slow inserts that depend on a worker's timing. */
void bench_percentiles(const struct contender *c, const struct set *set)
{
	u32 *times = bench_array(set->nr, sizeof(*times));
	const struct run r = { c, set, "" };

	memset32(times, U32_MAX, set->nr);
	time_inserts(&r, times, 0, true);
	emit_tail(&r, "p50", times, set->nr / 2);
	emit_tail(&r, "p90", times, set->nr / 10);
	emit_tail(&r, "p99", times, set->nr / 100);
	emit_tail(&r, "p999", times, set->nr / 1000);
	emit_tail(&r, "p9999", times, set->nr / 10000);

	memset32(times, U32_MAX, set->nr);
	time_inserts(&r, times, set->nr, true);
	emit_tail(&r, "p999-reserved", times, set->nr / 1000);
	vfree(times);
}
