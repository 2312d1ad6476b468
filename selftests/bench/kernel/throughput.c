// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A round of throughput. All tables are full at once and take short turns, so that the
 * host's noise hits each alike. The report compares the results of the same turn.
 */
#include <linux/kernel.h>

#include "bench.h"

/* Each of two, three, four or six tables is first equally often. A module has one table. */
#define TURNS		(IS_ENABLED(CONFIG_UML) ? 12 : 1)
/* Steps of a chain, and pairs of a remove and an insert, are slower than lookups. */
#define SLOW_OPS	(BENCH_TURN / 4)
/* Lookups are timed on the first half of the keys. The second half warms the caches. */
#define TIMED_BLOCKS	(BENCH_BLOCKS / 2)

/* Report the time of each of the @ops operations in @work, if that row is wanted. */
#define measure(r, row, ops, work) ({			\
	if (bench_wants(row) && !bench_stopped())	\
		emit_time(r, row, timed(work), ops);	\
	cond_resched();					\
})

/*
 * The tables share the objects. So each turn goes on where the last has ended, lest it
 * find in the cache just those objects that another table has fetched.
 */
static struct {
	size_t present, absent, mixed, step, churned;
} cursor;

static void warm_caches(const struct run *r)
{
	const struct keys_to_find *keys = &r->set->present;

	r->c->lookup(keys->keys + BENCH_OPS / 2 * r->set->width,
		     min_t(size_t, 4 * r->set->nr + BENCH_TURN, BENCH_OPS / 2));
}

static void measure_lookups(const struct run *r, const char *row,
			    u64 (*lookup)(const u64 *keys, size_t nr),
			    const struct keys_to_find *keys, size_t *at)
{
	size_t block = (*at)++ % TIMED_BLOCKS;
	const u64 *first = keys->keys + block * BENCH_TURN * r->set->width;

	measure(r, row, BENCH_TURN, require(lookup(first, BENCH_TURN) == keys->sums[block]));
}

static void measure_chain(const struct run *r)
{
	const struct set *set = r->set;
	u64 first = set->shuffled[cursor.step % set->nr]->key[0], last;

	cursor.step += SLOW_OPS;
	last = set->shuffled[cursor.step % set->nr]->key[0];
	measure(r, "chain", SLOW_OPS, require(r->c->chain(first, SLOW_OPS) == last));
}

/* Swap objects for fresh ones. The way back is not timed, since it finds all in the cache. */
static void measure_churn(const struct run *r, const char *row,
			  void (*churn)(struct object **out, struct object **in, size_t nr))
{
	const struct set *set = r->set;
	size_t done, first, nr = min_t(size_t, set->nr_churned, SLOW_OPS);
	struct cost cost = { };

	if (!bench_wants(row))
		return;
	for (done = 0; done < SLOW_OPS; done += nr) {
		first = cursor.churned++ % (set->nr_churned / nr) * nr;
		if (!bench_stopped())
			charge(&cost, r->c, churn(set->shuffled + first, set->fresh + first, nr));
		if (!bench_stopped())
			churn(set->fresh + first, set->shuffled + first, nr);
		bench_settle(r->c);
	}
	emit_cost(r, row, cost, cost.callbacks ? bench_callback_cycles() : 0, 2 * done);
}

static void short_turn(const struct run *r)
{
	const struct contender *c = r->c;
	const struct set *set = r->set;

	warm_caches(r);
	measure_lookups(r, "hit", c->lookup, &set->present, &cursor.present);
	measure_lookups(r, "miss", c->lookup, &set->absent, &cursor.absent);
	if (!*r->variant) {
		measure_lookups(r, "hit-miss", c->lookup, &set->mixed, &cursor.mixed);
		measure_lookups(r, "batch", c->batch, &set->present, &cursor.present);
		measure_chain(r);
	}
	measure_churn(r, "churn", c->churn);
	if (IS_ENABLED(CONFIG_UML) && !*r->variant && c->shared)
		measure_churn(r, "churn-prefetch", c->churn_ahead);
}

static void walk_often(const struct run *r, u64 (*walk)(void), size_t walks)
{
	while (walks--)
		require(walk() == r->set->total);
}

/* A walk takes the whole table, and the second CPU is slow to start. */
static void long_turn(const struct run *r)
{
	size_t nr = r->set->nr, walks = DIV_ROUND_UP(BENCH_OPS / 8, nr);

	warm_caches(r);
	if (r->c->walk) {
		measure(r, "walk", walks * nr, walk_often(r, r->c->walk, walks));
		measure(r, "walk-batch", walks * nr, walk_often(r, r->c->walk_batch, walks));
	}
	if (IS_ENABLED(CONFIG_UML) && r->c->shared)
		bench_two_cpus(r);
}

/* Give each table a turn. Another table begins each time. */
static void take_turns(void (*turn)(const struct run *r), const struct run *runs, unsigned int nr,
		       unsigned int first)
{
	unsigned int i;

	for (i = 0; i < nr && !bench_stopped(); i++)
		turn(&runs[(first + i) % nr]);
}

static void fill_table(const struct run *r)
{
	r->c->fill(r->set->objs, r->set->nr);
	bench_settle(r->c);
}

/* The @nr runs have one set and one variant. Each round has new tables, with new seeds. */
void bench_throughput(const struct run *runs, unsigned int nr, unsigned int round)
{
	unsigned int made = 0, turn;

	if (bench_wants(LIFE_ROWS))
		take_turns(bench_lives, runs, nr, round);
	if (!nr || !bench_wants(SHORT_ROWS "," LONG_ROWS))
		return;

	while (made < nr && bench_init_table(&runs[made]))
		made++;
	take_turns(fill_table, runs, nr, round);
	/* The fills' callbacks are no part of any turn. */
	bench_callback_cycles();
	for (turn = 0; turn < TURNS && bench_wants(SHORT_ROWS); turn++)
		take_turns(short_turn, runs, nr, turn);
	if (!*runs->variant && bench_wants(LONG_ROWS))
		take_turns(long_turn, runs, nr, round);
	while (made--)
		runs[made].c->destroy();
}
