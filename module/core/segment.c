// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The memory of a segment, from its allocation to the grace period that frees it.
 */
#include <linux/log2.h>
#include <linux/slab.h>

#include "segment.h"

static_assert(CHTABLE_LAST_SHAPE <= CHTABLE_SHAPE_MASK);
static_assert(CHTABLE_LARGE_BYTES <= PAGE_SIZE);
static_assert(CHTABLE_SMALL_BYTES(0) > CHTABLE_HEADER_BYTES);
static_assert(sizeof(struct chtable_line) == CHTABLE_LINE_BYTES);
static_assert(CHTABLE_AWAY_SHIFT + CHTABLE_SLOTS <= CHTABLE_FILTER_SHIFT);

/* The small sizes are powers of two, which kmalloc() aligns to their size. */
static struct kmem_cache *chtable_large_cache __ro_after_init;

int __init chtable_segment_cache_init(void)
{
	chtable_large_cache = kmem_cache_create("chtable_segment", CHTABLE_LARGE_BYTES,
						CHTABLE_SHAPE_MASK + 1, 0, NULL);
	return chtable_large_cache ? 0 : -ENOMEM;
}

void chtable_segment_cache_exit(void)
{
	/* Retired segments still need the cache, and this module's code. */
	rcu_barrier();
	kmem_cache_destroy(chtable_large_cache);
}

/* Returns a reference to an empty segment, which kfree() frees. */
void *chtable_segment_alloc(unsigned int shape, gfp_t gfp, int nid)
{
	struct chtable_segment *seg;

	gfp |= __GFP_ZERO;
	if (shape < CHTABLE_LARGE)
		seg = kmalloc_node(__chtable_shape_bytes(shape), gfp, nid);
	else if (likely(chtable_large_cache))
		seg = kmem_cache_alloc_node(chtable_large_cache, gfp, nid);
	else	/* When built in, earlier code may already have a table. */
		seg = kmalloc_node(roundup_pow_of_two(CHTABLE_LARGE_BYTES), gfp, nid);
	if (!seg)
		return NULL;

	raw_spin_lock_init(&seg->lock);
	seg->shape = shape;
	return (void *)seg + shape;
}

static void chtable_segment_free_rcu(struct rcu_head *head)
{
	struct chtable_segment *seg = container_of(head, struct chtable_segment, rcu);

	kfree(seg->companion);
	kfree(seg);
}

/*
 * Free a segment that the directory no longer leads to, after a grace period. Count its bytes
 * by that grace period, and not down in the RCU callback, which may run when the table is
 * gone. At most two grace periods are unfinished at any time.
 */
void chtable_retire(struct chtable *table, struct chtable_view old, size_t companion_bytes)
{
	size_t bytes = chtable_segment_bytes(old) + (old.seg->companion ? companion_bytes : 0);
	unsigned long *cookies = table->retired.cookies;
	u32 *longs = table->retired.longs;
	unsigned long cookie, flags;

	raw_spin_lock_irqsave(&table->lock, flags);
	cookie = get_state_synchronize_rcu();
	if (cookie != cookies[1]) {
		if (!poll_state_synchronize_rcu(cookies[0]))
			longs[1] += longs[0];
		table->retired = (struct chtable_retired){
			.cookies = { cookies[1], cookie },
			.longs = { longs[1], 0 },
		};
	}
	longs[1] += bytes / sizeof(long);
	raw_spin_unlock_irqrestore(&table->lock, flags);

	/* Not kfree_rcu(), which may allocate; and not lazily, which could take many seconds. */
	call_rcu_hurry(&old.seg->rcu, chtable_segment_free_rcu);
}

size_t chtable_retired_bytes(const struct chtable *table)
{
	raw_spinlock_t *lock = (raw_spinlock_t *)&table->lock;
	size_t i, bytes = 0;

	raw_spin_lock_irq(lock);
	for (i = 0; i < ARRAY_SIZE(table->retired.cookies); i++) {
		if (!poll_state_synchronize_rcu(table->retired.cookies[i]))
			bytes += table->retired.longs[i] * sizeof(long);
	}
	raw_spin_unlock_irq(lock);
	return bytes;
}
