// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The memory of a segment, and the search that goes beyond one slot.
 */
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/slab.h>

#include "segment.h"

static_assert(!(CHTABLE_RANK_MASK >> CHTABLE_RANK_BITS));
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

/* Not kfree_rcu(), which may allocate; and not lazily, which could take many seconds. */
void chtable_segment_free_later(struct chtable_segment *seg)
{
	call_rcu_hurry(&seg->rcu, chtable_segment_free_rcu);
}

static __always_inline void *chtable_if_equal(const void *key, const void *params, void *obj)
{
	return __chtable_equal(key, obj, params) ? obj : NULL;
}

/*
 * An object that has been replaced may get another key at once, and a reader that still holds
 * it then misses. But the replace has raised the move counter. So a miss is true if the counter
 * stood still, and if the directory still leads to the segment that has this counter.
 */
void *__chtable_search_all(const struct chtable *table, u32 hash, const void *key,
			   const struct chtable_params *params)
{
	struct chtable_segment *searched = NULL;
	struct chtable_view view;
	void *root, *obj = NULL;

	/* The barrier of chtable_read_retry() comes before each later look at the root. */
	while (!obj && (root = __chtable_root(table))) {
		view = __chtable_descend(root, hash);
		if (view.seg == searched)
			break;
		searched = view.seg;
		obj = chtable_search_lines(view, hash, chtable_if_equal, key, params);
	}
	return obj;
}
EXPORT_SYMBOL_NS_GPL(__chtable_search_all, CHTABLE_NAMESPACE);
