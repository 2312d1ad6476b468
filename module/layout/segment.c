// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The memory of segments and branches, from its allocation to the grace period that frees it.
 */
#include <linux/kmemleak.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/vmstat.h>

#include "segment.h"

static_assert(CHTABLE_LAST_SHAPE <= CHTABLE_SHAPE_MASK);
static_assert(CHTABLE_LARGE_BYTES <= PAGE_SIZE);
static_assert(CHTABLE_SMALL_BYTES(0) > CHTABLE_HEADER_BYTES);
static_assert(sizeof(struct chtable_line) == CHTABLE_LINE_BYTES);
static_assert(CHTABLE_AWAY_SHIFT + CHTABLE_SLOTS <= CHTABLE_FILTER_SHIFT);

/*
 * Zeroed memory for a segment or a branch, aligned to its size. Blocks that fill a page would come
 * in slabs of eight. An insert would wait while those are cleared, and a segment that survives
 * a shrink would pin the others. So they are pages, which count as kmalloc()'s large blocks do.
 */
void *chtable_alloc(size_t bytes, gfp_t gfp, int nid)
{
	struct page *page;

	/* The block must be mapped, and can be neither moved nor reclaimed. */
	gfp &= ~(GFP_ZONEMASK | __GFP_RECLAIMABLE | __GFP_WRITE);
	if (bytes <= PAGE_SIZE / 2)
		return kzalloc_node(roundup_pow_of_two(bytes), gfp, nid);

	page = alloc_pages_node(nid, gfp | __GFP_ZERO, 0);
	if (!page)
		return NULL;
	lruvec_stat_mod_folio(page_folio(page), NR_SLAB_UNRECLAIMABLE_B, PAGE_SIZE);
	kmemleak_alloc(page_address(page), bytes, 1, gfp);
	return page_address(page);
}

/* This also takes NULL, and what kmalloc() has given of up to a page. */
void chtable_free(void *block)
{
	struct page *page = block ? virt_to_head_page(block) : NULL;

	if (!page || PageSlab(page)) {
		kfree(block);
		return;
	}
	kmemleak_free(block);
	lruvec_stat_mod_folio(page_folio(page), NR_SLAB_UNRECLAIMABLE_B, -(int)PAGE_SIZE);
	__free_page(page);
}

/* Returns a reference to an empty segment. */
void *chtable_segment_alloc(unsigned int shape, gfp_t gfp, int nid)
{
	struct chtable_segment *seg = chtable_alloc(__chtable_shape_bytes(shape), gfp, nid);

	if (!seg)
		return NULL;
	raw_spin_lock_init(&seg->lock);
	seg->shape = shape;
	return (void *)seg + shape;
}

static void chtable_segment_free_rcu(struct rcu_head *head)
{
	struct chtable_segment *seg = container_of(head, struct chtable_segment, rcu);

	chtable_free(seg->companion);
	chtable_free(seg);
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
