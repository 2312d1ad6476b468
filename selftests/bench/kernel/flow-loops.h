/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The measured loops of a flow table. Beside what loops.h needs, the includer defines
 * table_get_or_insert(), table_lookup_batch() and, afterwards, expire().
 */
#include "flows.h"

/* An earlier packet of the same batch may have inserted the flow since the lookup. */
static __always_inline struct object *add_flow(struct flows *flows, const u64 *key)
{
	struct object *obj, *twin;

	require(flows->nr_unused);
	obj = flows->unused[flows->nr_unused - 1];
	memcpy(obj->key, key, BENCH_LONG_KEY);
	obj->packets = 0;
	twin = table_get_or_insert(obj);
	require(!IS_ERR(twin));
	if (twin)
		return twin;
	flows->nr_unused--;
	flows->tally.inserted++;
	return obj;
}

static __always_inline void count_packet(struct flows *flows, const u64 *key, struct object *obj)
{
	if (!obj)
		obj = add_flow(flows, key);
	obj->period = flows->period;
	flows->tally.counts += ++obj->packets;
}

static void forward(struct flows *flows, const u64 *keys, size_t nr)
{
	size_t i;

	for (i = 0; i < nr; i++, keys += FLOW_KEY_WORDS) {
		rcu_read_lock();
		count_packet(flows, keys, table_lookup(keys));
		rcu_read_unlock();
		breathe(i);
	}
}

static void forward_batch(struct flows *flows, const u64 *keys, size_t nr)
{
	const void *pointers[BENCH_BATCH];
	struct object *objs[BENCH_BATCH];
	unsigned int i;

	for (; nr; nr -= BENCH_BATCH) {
		for (i = 0; i < BENCH_BATCH; i++, keys += FLOW_KEY_WORDS)
			pointers[i] = keys;
		rcu_read_lock();
		table_lookup_batch(pointers, objs);
		for (i = 0; i < BENCH_BATCH; i++)
			count_packet(flows, pointers[i], objs[i]);
		rcu_read_unlock();
		bench_yield();
	}
}

/* No other CPU reads the table, so an object can be used again without a grace period. */
static __always_inline void expire_if_idle(struct flows *flows, struct object *obj)
{
	if (obj->period == flows->period)
		return;
	require(!table_remove(obj));
	flows->unused[flows->nr_unused++] = obj;
	flows->tally.expired++;
}

static void expire(struct flows *flows);

static const struct flow_loops flow_loops = { forward, forward_batch, expire };
