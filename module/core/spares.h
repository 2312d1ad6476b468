/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_SPARES_H
#define _CHTABLE_SPARES_H

#include <linux/preempt.h>

#include "directory.h"

/* Splits that a reserved table can make before the refill must have run. */
#define CHTABLE_SPARE_SPLITS	4

/* The allocator and get_random_bytes() take sleeping locks on PREEMPT_RT. */
static inline bool chtable_may_allocate(gfp_t gfp)
{
	return (gfp & (__GFP_RECLAIM | __GFP_HIGH)) &&
	       (!IS_ENABLED(CONFIG_PREEMPT_RT) || preemptible());
}

/* Zero for a table without a reservation. */
static inline unsigned int chtable_reserved_depth(const struct chtable *table)
{
	return READ_ONCE(table->reserved_depth);
}

/* Ask for background work. Safe under any lock, the scheduler's included. */
static inline void chtable_kick(struct chtable *table)
{
	WRITE_ONCE(table->kicked, true);
	irq_work_queue(&table->kick);
}

bool chtable_spares_take(struct chtable *table, struct chtable_segment **segs,
			 unsigned int nr_segs, void **node);
bool chtable_spares_low(const struct chtable *table);
int chtable_spares_adjust(struct chtable *table);
size_t chtable_spares_bytes(const struct chtable *table);

#endif /* _CHTABLE_SPARES_H */
