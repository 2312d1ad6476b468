// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The rows in which two CPUs use one full table.
 */
#include <linux/kernel.h>

#include "bench.h"

/* Objects that the writer of hit-2 keeps in the table, beside those that are looked up. */
#define WINDOW		16

static size_t churn_passes(const struct set *set)
{
	return DIV_ROUND_UP(BENCH_OPS / 8, set->nr_churned);
}

/* Swap one half of the objects for fresh ones, and back. */
static void churn_half(const struct run *r, unsigned int half)
{
	size_t passes = churn_passes(r->set), nr = r->set->nr_churned / 2;
	struct object **old = r->set->shuffled + half * nr, **fresh = r->set->fresh + half * nr;

	while (passes--) {
		r->c->churn(old, fresh, nr);
		r->c->churn(fresh, old, nr);
	}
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

static void look_up_half(const struct run *r)
{
	const struct keys_to_find *keys = &r->set->present;
	size_t i;

	for (i = 0; i < BENCH_BLOCKS / 2; i++)
		require(r->c->lookup(keys->keys + i * BENCH_TURN, BENCH_TURN) == keys->sums[i]);
}

void bench_two_cpus(const struct run *r)
{
	const struct set *set = r->set;
	u64 spent;

	if (num_online_cpus() < 2 || set->nr_churned < 2 * WINDOW)
		return;

	if (bench_wants("churn-2")) {
		bench_partner_start(churn_second_half, (void *)r);
		spent = timed(churn_half(r, 0); bench_partner_wait(); bench_settle(r->c));
		emit_time(r, "churn-2", spent, churn_passes(set) * 4 * (set->nr_churned / 2));
	}
	if (!bench_wants("hit-2"))
		return;

	reader_done = false;
	bench_partner_start(churn_beside_reader, (void *)r);
	r->c->lookup(set->present.keys + BENCH_OPS / 2, BENCH_OPS / 4);
	spent = timed(look_up_half(r));
	WRITE_ONCE(reader_done, true);
	bench_partner_wait();
	bench_settle(r->c);
	emit_time(r, "hit-2", spent, BENCH_OPS / 2);
}
