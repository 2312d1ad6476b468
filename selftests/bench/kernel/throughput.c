// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Times the workloads of one table on one set.
 */
#include <linux/kernel.h>

#include "bench.h"

#define timed(work)	({ u64 __start = cycles(); work; cycles() - __start; })

/* Add to @sum what @work costs, with the background work that it leaves. */
#define charge(sum, c, work) ({				\
	struct cost __start = bench_cost_now();		\
							\
	work;						\
	bench_settle(c);				\
	bench_cost_add(sum, __start);			\
})

/* Objects that the writer of hit-2 keeps in the table, beside those that are looked up. */
#define WINDOW		16

static void walk_often(const struct run *r, u64 (*walk)(void), size_t walks)
{
	while (walks--)
		require(walk() == r->set->total);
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
	if (!c->walk)
		return;

	emit_time(r, "walk", timed(walk_often(r, c->walk, walks)), walks * set->nr);
	emit_time(r, "walk-batch", timed(walk_often(r, c->walk_batch, walks)), walks * set->nr);
}

/* Swap @nr objects for fresh ones from @first on, and back. */
static void churn_part(const struct run *r, size_t first, size_t nr)
{
	r->c->churn(r->set->shuffled + first, r->set->fresh + first, nr);
	r->c->churn(r->set->fresh + first, r->set->shuffled + first, nr);
}

static size_t churn_passes(const struct set *set)
{
	return DIV_ROUND_UP(BENCH_OPS / 4, set->nr_churned);
}

static void measure_churn_ahead(const struct run *r)
{
	const struct set *set = r->set;
	size_t i, passes = churn_passes(set);
	u64 start = cycles();

	for (i = 0; i < passes; i++) {
		r->c->churn_ahead(set->shuffled, set->fresh, set->nr_churned);
		r->c->churn_ahead(set->fresh, set->shuffled, set->nr_churned);
	}
	bench_settle(r->c);
	emit_time(r, "churn-prefetch", cycles() - start, passes * 2 * set->nr_churned);
}

static void churn_half(const struct run *r, unsigned int half)
{
	size_t passes = churn_passes(r->set), nr = r->set->nr_churned / 2;

	while (passes--)
		churn_part(r, half * nr, nr);
}

static void churn_second_half(void *r)
{
	churn_half(r, 1);
}

static bool reader_done;

/* Move a window round the fresh objects: remove its oldest, and insert the next. */
static void churn_beside_reader(void *arg)
{
	const struct run *r = arg;
	size_t at = 0, next, end = round_down(r->set->nr_churned, WINDOW);
	struct object **fresh = r->set->fresh;

	r->c->fill(fresh, WINDOW);
	for (; !READ_ONCE(reader_done); at = next) {
		next = (at + WINDOW) % end;
		r->c->churn(fresh + at, fresh + next, WINDOW);
	}
	r->c->drain(fresh + at, WINDOW);
}

static void measure_two_cpus(struct run *r)
{
	const struct set *set = r->set;
	u64 spent;

	if (num_online_cpus() < 2 || set->nr_churned < 2 * WINDOW)
		return;

	bench_partner_start(churn_second_half, r);
	spent = timed(churn_half(r, 0); bench_partner_wait(); bench_settle(r->c));
	emit_time(r, "churn-2", spent, churn_passes(set) * 4 * (set->nr_churned / 2));

	reader_done = false;
	bench_partner_start(churn_beside_reader, r);
	r->c->lookup(set->present, BENCH_OPS / 4);
	spent = timed(require(r->c->lookup(set->present, BENCH_OPS) == set->sum));
	WRITE_ONCE(reader_done, true);
	bench_partner_wait();
	bench_settle(r->c);
	emit_time(r, "hit-2", spent, BENCH_OPS);
}

/* A small table goes through many lives, each with a new seed. */
void bench_throughput(const struct contender *c, const struct set *set, const char *variant)
{
	size_t life, lives = DIV_ROUND_UP(BENCH_OPS / (c->most ? 16 : 4), set->nr);
	struct cost grow = { }, churn = { }, remove = { };
	struct run r = { c, set, variant };
	u64 callback, bytes = 0;

	bench_callback_cycles();
	for (life = 0; life < lives; life++) {
		c->init(c->presized ? set->nr : 0);
		charge(&grow, c, c->fill(set->objs, set->nr));
		bytes += c->bytes(set->nr);
		if (!life)
			measure_reads(&r);
		charge(&churn, c, churn_part(&r, 0, set->nr_churned));
		if (!life && !*variant && c->shared) {
			measure_churn_ahead(&r);
			measure_two_cpus(&r);
		}
		charge(&remove, c, c->drain(set->shuffled, set->nr));
		/* Checks that it is empty. */
		c->bytes(0);
		c->destroy();
	}
	callback = bench_callback_cycles();
	emit_time(&r, "grow", grow.cycles + grow.callbacks * callback, lives * set->nr);
	emit_time(&r, "churn", churn.cycles + churn.callbacks * callback,
		  lives * 2 * set->nr_churned);
	emit_time(&r, "remove", remove.cycles + remove.callbacks * callback, lives * set->nr);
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
		bench_settle(c);
		peak = max(peak, 100 * c->bytes(nr) / nr);
	}
	c->destroy();
	if (peak)
		emit(&(struct run){ c, set, "" }, "peak-bytes", peak, "B/entry");
}
