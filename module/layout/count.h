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

/* Account for a write of @seg. The caller holds it, which keeps the counters in place. */
static __always_inline void chtable_count_add(struct chtable *table, struct chtable_segment *seg,
					      long delta)
{
	struct chtable_counter *counters;
	atomic_long_t *entries;

	if (unlikely(seg->shape <= CHTABLE_LARGE))
		return;
	/* Pairs with chtable_directory_replace(). */
	counters = rcu_dereference(table->counters);
	/* Interrupts are off, so only a counter that CPUs share needs an atomic update. */
	if (likely(nr_cpu_ids <= CHTABLE_MAX_COUNTERS)) {
		entries = &counters[smp_processor_id()].entries;
		atomic_long_set(entries, atomic_long_read(entries) + delta);
	} else {
		entries = &counters[smp_processor_id() % CHTABLE_MAX_COUNTERS].entries;
		atomic_long_add(delta, entries);
	}
}

/* A table has more entries than its limit if that was lowered. */
static inline bool chtable_at_limit(const struct chtable *table)
{
	int limit = READ_ONCE(table->max_entries);

	return limit && atomic_read(&table->limited_entries) >= limit;
}

/* Count one more entry against the limit, if there is one. False if the table is at it. */
static __always_inline bool chtable_count_within_limit(struct chtable *table)
{
	int count, seen, limit = READ_ONCE(table->max_entries);

	if (likely(!limit))
		return true;
	for (count = atomic_read(&table->limited_entries); count < limit; count = seen) {
		seen = atomic_cmpxchg_relaxed(&table->limited_entries, count, count + 1);
		if (seen == count)
			return true;
	}
	return false;
}

#endif /* _CHTABLE_COUNT_H */
