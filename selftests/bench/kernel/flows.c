// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Times flow tables. They take turns at the same packets, each with objects of its own.
 */
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "flows.h"

/* A period's length is drawn by chance, and so is what it brings. */
static size_t nr_objects(size_t entries)
{
	return entries + entries / 32 + 512;
}

/* The tables get their objects in turn, so that none has better memory. */
static void make_objects(struct flows *flows, unsigned int nr, size_t each)
{
	unsigned int i;
	size_t at;

	for (i = 0; i < nr; i++)
		flows[i].unused = bench_array(each, sizeof(*flows->unused));
	for (at = 0; at < each; at++) {
		for (i = 0; i < nr; i++) {
			flows[i].unused[at] = kzalloc(FLOW_BYTES, GFP_KERNEL);
			require(flows[i].unused[flows[i].nr_unused++]);
		}
		cond_resched();
	}
}

static void end_period(const struct contender *c, struct flows *flows)
{
	c->flows->expire(flows);
	flows->period++;
}

/* A period without packets empties the table. */
static void finish(const struct contender *c, struct flows *flows, size_t objects)
{
	end_period(c, flows);
	require(flows->nr_unused == objects);
	bench_settle(c);
	c->destroy();
	while (objects--) {
		kfree(flows->unused[objects]);
		cond_resched();
	}
	vfree(flows->unused);
}

static void run_periods(const struct contender *c, struct flows *flows, const struct traffic *t,
			bool batch)
{
	const u64 *keys = t->keys;
	size_t i;

	for (i = 0; i < t->periods; i++, keys += t->per_period * FLOW_KEY_WORDS) {
		(batch ? c->flows->forward_batch : c->flows->forward)(flows, keys, t->per_period);
		end_period(c, flows);
	}
}

/* A turn without a @row is not reported. */
static void take_turn(const struct run *r, struct flows *flows, const struct traffic *t,
		      const char *row, bool batch)
{
	size_t packets = t->periods * t->per_period;
	struct cost cost = { };
	u64 callback;

	flows->tally = (struct tally){ };
	charge(&cost, r->c, run_periods(r->c, flows, t, batch));
	callback = bench_callback_cycles();
	require(!memcmp(&flows->tally, &t->expected, sizeof(t->expected)));
	/* Checks the count. */
	r->c->bytes(t->alive);
	if (!row)
		return;
	emit_cost(r, row, cost, callback, packets);
	emit(r, "flows-new", 10000 * flows->tally.inserted / packets, "%");
}

static void take_turns(const struct run *runs, struct flows *flows, unsigned int nr,
		       unsigned int first, struct traffic *t, const char *row, bool batch)
{
	unsigned int i;

	if (row && !bench_wants(row))
		return;
	bench_next_traffic(t);
	for (i = first; i < first + nr; i++)
		take_turn(&runs[i % nr], &flows[i % nr], t, row, batch);
}

/* The set of the @nr runs gives only the size: about the most flows that a table holds. */
void bench_flows(const struct run *runs, unsigned int nr, unsigned int rounds)
{
	size_t objects = nr_objects(runs->set->nr);
	struct flows flows[BENCH_MOST_TABLES] = { };
	unsigned int i, round;
	struct traffic t;

	bench_make_traffic(&t, runs->set->nr);
	make_objects(flows, nr, objects);
	for (i = 0; i < nr; i++)
		require(bench_init_table(&runs[i]));
	/* The tables reach their size in the second period. */
	for (round = 0; round < 2; round++)
		take_turns(runs, flows, nr, round, &t, NULL, true);
	for (round = 0; round < rounds; round++) {
		take_turns(runs, flows, nr, round, &t, "flows", false);
		take_turns(runs, flows, nr, round, &t, "flows-batch", true);
	}
	for (i = 0; i < nr; i++)
		finish(runs[i].c, &flows[i], objects);
	bench_free_traffic(&t);
}
