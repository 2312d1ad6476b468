/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The kernel's rhashtable, with the includer's PARAMS.
 */
#include <linux/rhashtable.h>

/* In Linux 6.1 a bucket's lock turns off only softirqs, and so returns no flags. */
#define TABLE_IRQ_SAFE	__same_type(rht_lock(NULL, NULL), unsigned long)

#include "rhashtable-user.h"

#if defined(CONFIG_SMP) && !defined(MODULE)
/* rhashtable would wake its worker on the writer's own CPU. */
static void wake_worker(struct irq_work *work)
{
	schedule_work_on(bench_worker_cpu, &table.run_work);
}
#endif

static int init(size_t entries)
{
	struct rhashtable_params sized = params;
	int err;

	/* nelem_hint has 16 bits, but the table takes a larger size from its worker. */
	sized.nelem_hint = min_t(size_t, entries, U16_MAX);
	sized.automatic_shrinking = !entries;
	err = rhashtable_init(&table, &sized);
	if (err)
		return err;
#if defined(CONFIG_SMP) && !defined(MODULE)
	init_irq_work(&table.run_irq_work, wake_worker);
#endif
	if (entries > U16_MAX) {
		atomic_set(&table.nelems, entries);
		while (rht_grow_above_75(&table, rcu_dereference_raw(table.tbl))) {
			schedule_work(&table.run_work);
			flush_work(&table.run_work);
		}
		atomic_set(&table.nelems, 0);
	}
	return 0;
}

static void settle(void)
{
	while (flush_work(&table.run_work) && !bench_stopped())
		;
}

static size_t bytes(size_t entries)
{
	size_t buckets;

	require(atomic_read(&table.nelems) == entries);
	rcu_read_lock();
	buckets = rcu_dereference(table.tbl)->size;
	rcu_read_unlock();
	return (buckets + entries) * sizeof(void *);
}

#define RHASHTABLE	.init = init, .settle = settle, .bytes = bytes, .destroy = destroy, \
			.batch = lookup, .walk = walk, .walk_batch = walk, .shared = true, LOOPS
