// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The rows that need a table's whole life: it is filled from empty, and emptied again.
 */
#include <linux/kernel.h>
#include <linux/sort.h>

#include "bench.h"

/* A small table goes through many lives, each with a new seed, to make so many inserts. */
#define LEAST_INSERTS	SZ_64K
#define MOST_LIVES	64UL

/* Returns the bytes of the full table. */
static size_t live(const struct run *r, struct cost *grow, struct cost *remove)
{
	const struct contender *c = r->c;
	const struct set *set = r->set;
	size_t bytes;

	*grow = (struct cost){ };
	*remove = (struct cost){ };
	charge(grow, c, c->fill(set->objs, set->nr));
	if (bench_stopped())
		return 0;
	bytes = c->bytes(set->nr);
	if (bench_wants("remove")) {
		charge(remove, c, c->drain(set->shuffled, set->nr));
		/* Checks that it is empty. */
		c->bytes(0);
	}
	return bytes;
}

static int by_cycles(const void *left, const void *right)
{
	const struct cost *a = left, *b = right;

	return (a->cycles > b->cycles) - (a->cycles < b->cycles);
}

/* Each life does the same work, so the slow ones are those that the host has stalled. */
static struct cost median(struct cost *costs, size_t nr)
{
	sort(costs, nr, sizeof(*costs), by_cycles, NULL);
	return costs[(nr - 1) / 2];
}

/* One table's turn at these rows. */
void bench_lives(const struct run *r)
{
	size_t life, nr = r->set->nr, lives = min(DIV_ROUND_UP(LEAST_INSERTS, nr), MOST_LIVES);
	static struct cost grow[MOST_LIVES], remove[MOST_LIVES];
	u64 callback, bytes = 0;

	bench_callback_cycles();
	for (life = 0; life < lives; life++) {
		if (!bench_init_table(r))
			return;
		bytes += live(r, &grow[life], &remove[life]);
		r->c->destroy();
	}
	callback = bench_callback_cycles();
	emit_cost(r, "grow", median(grow, lives), callback, nr);
	emit_cost(r, "remove", median(remove, lives), callback, nr);
	if (!*r->variant && bench_wants("bytes"))
		emit(r, "bytes", 100 * bytes / (lives * nr), "B/entry");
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
