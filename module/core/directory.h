/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DIRECTORY_H
#define _CHTABLE_DIRECTORY_H

#include <linux/cpumask.h>
#include <linux/prefetch.h>
#include <linux/sizes.h>
#include <linux/smp.h>

#include "segment.h"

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

/* Lockdep subclasses, in the order of locking. A segment alone, or a lower half, has 0. */
enum { CHTABLE_LOCK_UPPER = 1, CHTABLE_LOCK_NEW, CHTABLE_LOCK_NEW_UPPER };

/* The locked segment of a hash. If the table has none, only @hash is set. */
struct chtable_hold {
	struct chtable_view view;
	struct chtable_line *home;
	unsigned long flags;
	u32 hash;
};

/*
 * Enter an RCU read section and lock the segment of @hash, if there is one.
 * chtable_unlock_segment() follows in either case, so sparse tracks the section alone.
 */
static __always_inline struct chtable_hold chtable_lock_segment(struct chtable *table, u32 hash)
	__acquires(RCU)
{
	struct chtable_hold hold = { .hash = hash };
	struct chtable_counter *counters;
	void *root;

	rcu_read_lock();
	counters = (void __force *)rcu_access_pointer(table->counters);
	if (counters)
		prefetchw(&counters[raw_smp_processor_id() % CHTABLE_MAX_COUNTERS]);
	while (likely(root = __chtable_root(table))) {
		hold.view = __chtable_descend(root, hash);
		hold.home = __chtable_home(hold.view, hash);
		/* Taking the lock would hold these cache misses back. */
		prefetchw(hold.view.seg);
		prefetchw(hold.home);
		__builtin_prefetch(hold.home + 1);

		raw_spin_lock_irqsave(&hold.view.seg->lock, hold.flags);
		if (likely(!hold.view.seg->retired)) {
			__release(&hold.view.seg->lock);
			return hold;
		}
		raw_spin_unlock_irqrestore(&hold.view.seg->lock, hold.flags);
	}
	return (struct chtable_hold){ .hash = hash };
}

static __always_inline void chtable_unlock_segment(struct chtable_hold hold)
	__releases(RCU)
{
	if (likely(hold.view.seg)) {
		__acquire(&hold.view.seg->lock);
		raw_spin_unlock_irqrestore(&hold.view.seg->lock, hold.flags);
	}
	rcu_read_unlock();
}

/* Account for a write of @view. The caller holds it, which keeps the counters in place. */
static __always_inline void chtable_directory_count(struct chtable *table,
						    struct chtable_view view, long delta)
{
	struct chtable_counter *counters;
	atomic_long_t *entries;

	if (!view.depth)
		return;
	counters = rcu_dereference(table->counters);
	entries = &counters[smp_processor_id() % CHTABLE_MAX_COUNTERS].entries;
	/* Interrupts are off, so only a counter that CPUs share needs an atomic update. */
	if (likely(nr_cpu_ids <= CHTABLE_MAX_COUNTERS))
		atomic_long_set(entries, atomic_long_read(entries) + delta);
	else
		atomic_long_add(delta, entries);
}

/* Hash bits that the node below @depth consumes. */
static inline unsigned int chtable_node_bits(unsigned int depth)
{
	if (depth >= CHTABLE_TWO_LEVELS)
		return CHTABLE_DEEP_BITS;
	return depth ? CHTABLE_NODE_BITS : CHTABLE_ROOT_BITS;
}

/* A node's address must leave the shape's bits clear. */
static inline size_t chtable_node_bytes(unsigned int depth)
{
	return max_t(size_t, sizeof(void *) << chtable_node_bits(depth), CHTABLE_SHAPE_MASK + 1);
}

/* True if a segment of this depth has one reference, so its split adds a node. */
static inline bool chtable_needs_node(unsigned int depth)
{
	return !depth || depth == CHTABLE_ROOT_BITS || depth == CHTABLE_TWO_LEVELS ||
	       depth == CHTABLE_THREE_LEVELS;
}

bool chtable_directory_start(struct chtable *table, void *ref);
bool chtable_directory_empty(struct chtable *table);
void chtable_directory_end(struct chtable *table, struct chtable_view old);
void chtable_directory_replace(struct chtable *table, u32 hash, struct chtable_view old);
void chtable_directory_merge(struct chtable *table, u32 hash, struct chtable_view lower,
			     struct chtable_view upper);
bool chtable_directory_leads_to(struct chtable *table, u32 hash, struct chtable_view view);
void chtable_retire(struct chtable *table, struct chtable_view old, size_t companion_bytes);
size_t chtable_retired_bytes(const struct chtable *table);

/* A tree is a reference at @depth with all that it leads to. These are for one without readers. */
void chtable_node_fill(void **node, unsigned int depth, void *const halves[2]);
void *chtable_tree_alloc(unsigned int depth, unsigned int shape, gfp_t gfp, int nid);
void chtable_tree_free(void *ref, unsigned int depth, void (*free_fn)(void *obj, void *arg),
		       void *arg);

#endif /* _CHTABLE_DIRECTORY_H */
