// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The packets of the flow table, the same in every run. They follow Zipf's law: the flow
 * of rank n sends 1/n as many as the first.
 */
#include <linux/hash.h>
#include <linux/kernel.h>
#include <linux/prandom.h>
#include <linux/vmalloc.h>

#include "flows.h"

/* So many flows can send for each that the table holds at its fullest. */
#define FLOWS_PER_ENTRY	2
/* A turn of a small table has several periods, so that its cold start counts for little. */
#define LEAST_PACKETS	SZ_256K

struct flow_model {
	u32 packets, period;
};

static struct rnd_state rnd;

/* Each octave of ranks is as likely. Within one, rejection thins the ranks out to 1/n. */
static u32 random_rank(const struct traffic *t)
{
	u32 low, rank;

	do {
		low = BIT(reciprocal_scale(prandom_u32_state(&rnd), fls(t->nr_flows)));
		rank = low + reciprocal_scale(prandom_u32_state(&rnd), low);
	} while (rank > t->nr_flows || reciprocal_scale(prandom_u32_state(&rnd), rank) >= low);
	return rank;
}

/* A table holds the flows of two periods at most. Count the packets that bring @entries. */
static size_t find_period(struct traffic *t, size_t entries)
{
	size_t packets;

	for (packets = 0; entries; packets++)
		entries -= !t->model[random_rank(t) - 1].packets++;
	memset(t->model, 0, t->nr_flows * sizeof(*t->model));
	return round_up(DIV_ROUND_UP(packets, 2), BENCH_BATCH);
}

void bench_make_traffic(struct traffic *t, size_t entries)
{
	prandom_seed_state(&rnd, entries);
	/* The period before the first is not 0, which the model has for a flow that never sent. */
	*t = (struct traffic){ .nr_flows = FLOWS_PER_ENTRY * entries, .period = 1 };
	t->model = bench_array(t->nr_flows, sizeof(*t->model));
	t->per_period = find_period(t, entries);
	t->periods = DIV_ROUND_UP(LEAST_PACKETS, t->per_period);
	t->keys = bench_array(t->periods * t->per_period, BENCH_LONG_KEY);
}

static void make_period(struct traffic *t, u64 *key)
{
	size_t i, active = 0, held = t->alive;
	struct flow_model *flow;
	u64 client;
	u32 rank;

	t->period++;
	for (i = 0; i < t->per_period; i++, key += FLOW_KEY_WORDS) {
		rank = random_rank(t);
		/* An odd multiplier scatters the ranks, and keeps them distinct. */
		client = rank * GOLDEN_RATIO_64;
		bench_flow_key(key, client, rank, client >> 48);

		flow = &t->model[rank - 1];
		if (flow->period < t->period - 1) {
			flow->packets = 0;
			t->expected.inserted++;
			held++;
		}
		active += flow->period != t->period;
		flow->period = t->period;
		t->expected.counts += ++flow->packets;
	}
	t->expected.expired += held - active;
	t->alive = active;
}

/* Make the packets of the next turn. */
void bench_next_traffic(struct traffic *t)
{
	size_t i;

	t->expected = (struct tally){ };
	for (i = 0; i < t->periods; i++) {
		make_period(t, t->keys + i * t->per_period * FLOW_KEY_WORDS);
		bench_yield();
	}
}

void bench_free_traffic(struct traffic *t)
{
	vfree(t->keys);
	vfree(t->model);
}
