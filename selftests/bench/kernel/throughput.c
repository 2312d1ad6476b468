// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Times the workloads of one table on one set.
 */
#include <linux/kernel.h>

#include "bench.h"

#define timed(work)	({ u64 __start = cycles(); work; cycles() - __start; })

/* Report the time of each of the @ops operations in @work, if that row is wanted. */
#define measure(r, row, ops, work) ({			\
	if (bench_wants(row) && !bench_stopped())	\
		emit_time(r, row, timed(work), ops);	\
	cond_resched();					\
})

/*
 * Add to @sum what @work costs, with the background work that it leaves. A module
 * cannot wait for chtable's workers, so there the clock waits for those of no table.
 */
#define charge(sum, c, work) ({				\
	struct cost __start = bench_cost_now();		\
							\
	work;						\
	if (IS_ENABLED(CONFIG_UML))			\
		bench_settle(c);			\
	bench_cost_add(sum, __start);			\
	if (!IS_ENABLED(CONFIG_UML))			\
		bench_settle(c);			\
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
	measure(r, "hit", BENCH_OPS, require(c->lookup(set->present, BENCH_OPS) == set->sum));
	measure(r, "miss", BENCH_OPS, require(!c->lookup(set->absent, BENCH_OPS)));
	if (*r->variant)
		return;

	measure(r, "batch", BENCH_OPS, require(c->batch(set->present, BENCH_OPS) == set->sum));
	measure(r, "chain", BENCH_OPS,
		require(c->chain(set->shuffled[0]->key[0], BENCH_OPS) == set->chain_end));
	if (!c->walk)
		return;

	measure(r, "walk", walks * set->nr, walk_often(r, c->walk, walks));
	measure(r, "walk-batch", walks * set->nr, walk_often(r, c->walk_batch, walks));
}

/* Swap @nr objects for fresh ones from @first on, and back. */
static void churn_part(const struct run *r, size_t first, size_t nr)
{
	r->c->churn(r->set->shuffled + first, r->set->fresh + first, nr);
	if (!bench_stopped())
		r->c->churn(r->set->fresh + first, r->set->shuffled + first, nr);
}

static size_t churn_passes(const struct set *set)
{
	return DIV_ROUND_UP(BENCH_OPS / 4, set->nr_churned);
}

static void churn_ahead_often(const struct run *r)
{
	const struct set *set = r->set;
	size_t passes = churn_passes(set);

	while (passes--) {
		r->c->churn_ahead(set->shuffled, set->fresh, set->nr_churned);
		r->c->churn_ahead(set->fresh, set->shuffled, set->nr_churned);
	}
	bench_settle(r->c);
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

	if (bench_wants("churn-2")) {
		bench_partner_start(churn_second_half, r);
		spent = timed(churn_half(r, 0); bench_partner_wait(); bench_settle(r->c));
		emit_time(r, "churn-2", spent, churn_passes(set) * 4 * (set->nr_churned / 2));
	}
	if (!bench_wants("hit-2"))
		return;

	reader_done = false;
	bench_partner_start(churn_beside_reader, r);
	r->c->lookup(set->present, BENCH_OPS / 4);
	spent = timed(require(r->c->lookup(set->present, BENCH_OPS) == set->sum));
	WRITE_ONCE(reader_done, true);
	bench_partner_wait();
	bench_settle(r->c);
	emit_time(r, "hit-2", spent, BENCH_OPS);
}

/* What the lives of a table add up to. */
struct totals {
	struct cost grow, churn, remove;
	u64 bytes;
};

/* Fill, churn and empty a table. Only its @first life has the other workloads. */
static void live(struct run *r, struct totals *sum, bool first)
{
	const struct contender *c = r->c;
	const struct set *set = r->set;

	charge(&sum->grow, c, c->fill(set->objs, set->nr));
	if (bench_stopped())
		return;
	sum->bytes += c->bytes(set->nr);
	if (first)
		measure_reads(r);
	if (bench_wants("churn"))
		charge(&sum->churn, c, churn_part(r, 0, set->nr_churned));
	if (IS_ENABLED(CONFIG_UML) && first && !*r->variant && c->shared) {
		measure(r, "churn-prefetch", churn_passes(set) * 2 * set->nr_churned,
			churn_ahead_often(r));
		measure_two_cpus(r);
	}
	if (!bench_wants("remove") || bench_stopped())
		return;
	charge(&sum->remove, c, c->drain(set->shuffled, set->nr));
	/* Checks that it is empty. */
	c->bytes(0);
}

static void emit_cost(const struct run *r, const char *row, struct cost cost, u64 callback,
		      size_t ops)
{
	if (bench_wants(row))
		emit_time(r, row, cost.cycles + cost.callbacks * callback, ops);
}

/* A small table goes through many lives, each with a new seed. */
void bench_throughput(const struct contender *c, const struct set *set, const char *variant)
{
	size_t life, lives = DIV_ROUND_UP(BENCH_OPS / (c->most ? 16 : 4), set->nr);
	struct run r = { c, set, variant };
	struct totals sum = { };
	u64 callback;

	if (!bench_wants(THROUGHPUT_ROWS))
		return;
	bench_callback_cycles();
	for (life = 0; life < lives; life++) {
		if (bench_stopped() || !succeeds(c->init(c->presized ? set->nr : 0)))
			return;
		live(&r, &sum, !life);
		c->destroy();
	}
	callback = bench_callback_cycles();
	emit_cost(&r, "grow", sum.grow, callback, lives * set->nr);
	emit_cost(&r, "churn", sum.churn, callback, lives * 2 * set->nr_churned);
	emit_cost(&r, "remove", sum.remove, callback, lives * set->nr);
	if (!*variant && bench_wants("bytes"))
		emit(&r, "bytes", 100 * sum.bytes / (lives * set->nr), "B/entry");
}

/* The most bytes per entry at any step of 1% from 10,000 entries on. */
void bench_peak_bytes(const struct contender *c, const struct set *set)
{
	size_t nr = 0, step = 10000, peak = 0;

	if (!succeeds(c->init(0)))
		return;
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
