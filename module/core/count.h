/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_COUNT_H
#define _CHTABLE_COUNT_H

#include <linux/cpumask.h>
#include <linux/sizes.h>
#include <linux/smp.h>

#include "shape.h"

/* A table with a directory counts its entries on a cache line per CPU. */
struct chtable_counter {
	atomic_long_t entries;
} ____cacheline_aligned;

/* As many as fit one allocation; on larger machines CPUs share them. */
#define CHTABLE_MAX_COUNTERS	(SZ_4K / sizeof(struct chtable_counter))

static inline unsigned int chtable_nr_counters(void)
{
	return min_t(unsigned int, nr_cpu_ids, CHTABLE_MAX_COUNTERS);
}

static inline size_t chtable_counters_bytes(void)
{
	return chtable_nr_counters() * sizeof(struct chtable_counter);
}

/* Account for a write of @view. The caller holds it, which keeps the counters in place. */
static __always_inline void chtable_count_add(struct chtable *table, struct chtable_view view,
					      long delta)
{
	struct chtable_counter *counters;
	atomic_long_t *entries;

	if (!view.depth)
		return;
	/* Pairs with chtable_directory_replace(). */
	counters = rcu_dereference(table->counters);
	entries = &counters[smp_processor_id() % CHTABLE_MAX_COUNTERS].entries;
	/* Interrupts are off, so only a counter that CPUs share needs an atomic update. */
	if (likely(nr_cpu_ids <= CHTABLE_MAX_COUNTERS))
		atomic_long_set(entries, atomic_long_read(entries) + delta);
	else
		atomic_long_add(delta, entries);
}

#endif /* _CHTABLE_COUNT_H */
