/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * A flow table. Time passes in periods. Each packet counts itself in its flow, which the
 * first packet inserts. After each period a walk removes the flows that had no packet in it.
 */
#ifndef _CHTABLE_BENCH_FLOWS_H
#define _CHTABLE_BENCH_FLOWS_H

#include "bench.h"

#define FLOW_BYTES	256
#define FLOW_KEY_WORDS	(BENCH_LONG_KEY / sizeof(u64))

/* What some periods came to. @counts sums the count that each packet left in its flow. */
struct tally {
	u64 inserted, expired, counts;
};

/* The user of one table. Its unused objects are a stack, so that no allocator is timed. */
struct flows {
	struct object **unused;
	size_t nr_unused;
	u32 period;
	struct tally tally;
};

/**
 * struct flow_loops - The loops of a flow table, compiled around one table.
 * @forward: Take packets one at a time. A packet is its key.
 * @forward_batch: The same, %BENCH_BATCH at a time.
 * @expire: End a period.
 */
struct flow_loops {
	void (*forward)(struct flows *flows, const u64 *keys, size_t nr);
	void (*forward_batch)(struct flows *flows, const u64 *keys, size_t nr);
	void (*expire)(struct flows *flows);
};

/**
 * struct traffic - Packets, and a model of what any table must make of them.
 * @nr_flows: The flows that can send.
 * @per_period: The packets in a period.
 * @periods: The periods in a turn.
 * @keys: The packets of this turn.
 * @expected: What they come to.
 * @model: The state of each flow.
 * @period: The last period of this turn.
 * @alive: The flows that outlast it.
 */
struct traffic {
	size_t nr_flows, per_period, periods;
	u64 *keys;
	struct tally expected;
	struct flow_model *model;
	u32 period;
	size_t alive;
};

void bench_make_traffic(struct traffic *t, size_t entries);
void bench_next_traffic(struct traffic *t);
void bench_free_traffic(struct traffic *t);

#endif /* _CHTABLE_BENCH_FLOWS_H */
