// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The memory of a segment, and the search that goes beyond one slot.
 */
#include <linux/export.h>
#include <linux/slab.h>

#include "segment.h"

static_assert(!(CHTABLE_RANK_MASK >> CHTABLE_RANK_BITS));

/* The other sizes are powers of two, which kmalloc() aligns to their size. */
static struct kmem_cache *chtable_medium_cache __ro_after_init;

int __init chtable_segment_cache_init(void)
{
	chtable_medium_cache = kmem_cache_create("chtable_segment", CHTABLE_MEDIUM_BYTES,
						 CHTABLE_SHAPE_MASK + 1, 0, NULL);
	return chtable_medium_cache ? 0 : -ENOMEM;
}

void chtable_segment_cache_exit(void)
{
	/* Retired segments still need the cache, and this module's code. */
	rcu_barrier();
	kmem_cache_destroy(chtable_medium_cache);
}

/* An empty segment, which kfree() frees. */
struct chtable_segment *chtable_segment_alloc(const struct chtable_shape *shape, gfp_t gfp)
{
	struct chtable_segment *seg;

	if (shape->size != CHTABLE_MEDIUM)
		seg = kmalloc(shape->bytes, gfp);
	else if (likely(chtable_medium_cache))
		seg = kmem_cache_alloc(chtable_medium_cache, gfp);
	else	/* When built in, an earlier initcall may already have a table. */
		seg = kmalloc(CHTABLE_LARGE_BYTES, gfp);

	if (seg) {
		memset(seg, 0, shape->bytes);
		raw_spin_lock_init(&seg->lock);
	}
	return seg;
}

static void chtable_segment_free_rcu(struct rcu_head *head)
{
	struct chtable_segment *seg = container_of(head, struct chtable_segment, rcu);

	kfree(seg->companion);
	kfree(seg);
}

/*
 * The directory no longer leads to @seg. The caller's RCU read section keeps it
 * until the unlock. Not kfree_rcu(), which may allocate; and not a lazy callback,
 * which could hold the memory for many seconds.
 */
void chtable_segment_retire(struct chtable_segment *seg, void *companion)
{
	lockdep_assert_held(&seg->lock);
	seg->retired = true;
	seg->companion = companion;
	call_rcu_hurry(&seg->rcu, chtable_segment_free_rcu);
}

static __always_inline void *chtable_if_equal(const void *key, const void *params, void *obj)
{
	return __chtable_equal(key, obj, params) ? obj : NULL;
}

void *__chtable_search_all(struct chtable_view view, u32 hash, const void *key,
			   const struct chtable_params *params)
{
	return chtable_search_lines(view, hash, chtable_if_equal, key, params);
}
EXPORT_SYMBOL_NS_GPL(__chtable_search_all, CHTABLE_NAMESPACE);
