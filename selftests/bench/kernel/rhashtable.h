/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The kernel's rhashtable, with the includer's PARAMS.
 */
#include "rhashtable-user.h"

#ifdef CONFIG_SMP
/* rhashtable would wake its worker on the writer's own CPU. */
static void wake_worker(struct irq_work *work)
{
	schedule_work_on(bench_worker_cpu, &table.run_work);
}
#endif

static void init(size_t entries)
{
	struct rhashtable_params sized = params;

	/* nelem_hint has 16 bits, but the table takes a larger size from its worker. */
	sized.nelem_hint = min_t(size_t, entries, U16_MAX);
	require(!rhashtable_init(&table, &sized));
#ifdef CONFIG_SMP
	init_irq_work(&table.run_irq_work, wake_worker);
#endif
	if (entries > U16_MAX) {
		table.p.automatic_shrinking = false;
		atomic_set(&table.nelems, entries);
		while (rht_grow_above_75(&table, rcu_dereference_raw(table.tbl))) {
			schedule_work(&table.run_work);
			flush_work(&table.run_work);
		}
		atomic_set(&table.nelems, 0);
	}
}

static void settle(void)
{
	while (flush_work(&table.run_work))
		;
}

static size_t bytes(size_t entries)
{
	require(atomic_read(&table.nelems) == entries);
	return (rcu_dereference_raw(table.tbl)->size + entries) * sizeof(void *);
}

#define RHASHTABLE	.init = init, .settle = settle, .bytes = bytes, .destroy = destroy, \
			.batch = lookup, .walk = walk, .walk_batch = walk, .shared = true, LOOPS
