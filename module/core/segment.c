// SPDX-License-Identifier: GPL-2.0
/*
 * One segment: a clustered array that is changed in place beside its readers.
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

/* kfree() frees a segment of any size. */
struct chtable_segment *chtable_segment_alloc(unsigned int size, gfp_t gfp)
{
	if (size != CHTABLE_MEDIUM)
		return kmalloc(CHTABLE_BYTES(size), gfp);
	/* When built in, an earlier initcall may already have a table. */
	if (unlikely(!chtable_medium_cache))
		return kmalloc(CHTABLE_LARGE_BYTES, gfp);
	return kmem_cache_alloc(chtable_medium_cache, gfp);
}

void chtable_segment_init(struct chtable_view view)
{
	struct chtable_segment *seg = view.seg;

	raw_spin_lock_init(&seg->lock);
	seg->moves = 0;
	seg->count = 0;
	seg->retired = false;
	seg->requested = false;
	seg->next_request = 0;
	memset(seg->hashes, 0xff, (view.shape->slots + CHTABLE_SCAN) * sizeof(u32));
	memset(__chtable_entries(view), 0, view.shape->slots * sizeof(void *));
}

/*
 * Copy the entries of slots @start to @end - 1 into @to, which no reader sees
 * yet. *@next is the slot after its last entry. False if they do not fit.
 */
bool chtable_segment_append(struct chtable_view to, struct chtable_view from,
			    unsigned int start, unsigned int end, unsigned int *next)
{
	void __rcu **source = __chtable_entries(from), **entries = __chtable_entries(to);
	const struct chtable_shape shape = *to.shape;
	unsigned long i, slot = *next, count = to.seg->count;

	while (end > start && from.seg->hashes[end - 1] == CHTABLE_EMPTY)
		end--;

	/* A test for empty slots would mispredict; copy them, and stay put. */
	for (i = start; i < end; i++) {
		u32 hash = from.seg->hashes[i];
		unsigned long used = hash < CHTABLE_EMPTY;

		/* The empty hash wraps to zero, whose bucket moves nothing. */
		slot = max(slot, __chtable_bucket(&shape, hash + !used));
		if (unlikely(slot >= shape.slots))
			return false;
		to.seg->hashes[slot] = hash;
		entries[slot] = source[i];
		slot += used;
		count += used;
	}

	to.seg->count = count;
	*next = slot;
	return count <= shape.limit;
}

static void chtable_segment_free_rcu(struct rcu_head *head)
{
	struct chtable_segment *seg = container_of(head, struct chtable_segment, rcu);

	kfree(seg->companion);
	kfree(seg);
}

/*
 * The directory no longer leads to @seg. The caller's RCU read section keeps it
 * until the unlock. Not kfree_rcu(), which may allocate.
 */
void chtable_segment_retire(struct chtable_segment *seg, void *companion)
{
	lockdep_assert_held(&seg->lock);
	seg->retired = true;
	seg->companion = companion;
	call_rcu(&seg->rcu, chtable_segment_free_rcu);
}

/* As __chtable_search(), for any distance, equal hashes and writers in the way. */
void *__chtable_search_all(struct chtable_view view, u32 hash, const void *key,
			   const struct chtable_params *params)
{
	unsigned long slot;
	u32 moves, found;
	void *obj;

	do {
		moves = __chtable_read_begin(view.seg);
		slot = __chtable_skip(view.seg->hashes, __chtable_bucket(view.shape, hash), hash);
		for (; (found = READ_ONCE(view.seg->hashes[slot])) <= hash; slot++) {
			if (found != hash)
				continue;
			obj = __chtable_object(rcu_dereference_raw(__chtable_entries(view)[slot]));
			if (obj && __chtable_equal(key, obj, params))
				return obj;
		}
	} while (__chtable_read_retry(view.seg, moves));

	return NULL;
}
EXPORT_SYMBOL_GPL(__chtable_search_all);

/* A slot's entry and hash, or NULL if it is empty or being written. */
static void *chtable_slot_read(struct chtable_view view, unsigned int slot, u32 *hash)
{
	void *entry;

	*hash = READ_ONCE(view.seg->hashes[slot]);
	/* The new hash hides the old entry; pairs with (C) in chtable_slot_write(). */
	smp_rmb();
	entry = rcu_dereference_raw(__chtable_entries(view)[slot]);
	/* The new entry shows the new hash; pairs with (D) in chtable_slot_write(). */
	smp_rmb();
	return READ_ONCE(view.seg->hashes[slot]) == *hash ? entry : NULL;
}

/*
 * The first object at or after *@pos, which lies in this segment; *@pos becomes
 * its position. Needs only RCU.
 */
void *chtable_segment_next(struct chtable_view view, u64 *pos)
{
	unsigned int slot;
	u32 moves, hash;
	void *entry;

	do {
		moves = __chtable_read_begin(view.seg);
		if (!READ_ONCE(view.seg->count))
			return NULL;
		slot = chtable_segment_seek(view, *pos >> CHTABLE_RANK_BITS);
		for (entry = NULL; !entry && slot < view.shape->slots; slot++) {
			entry = chtable_slot_read(view, slot, &hash);
			if (chtable_position(hash, chtable_rank(entry)) < *pos)
				entry = NULL;
		}
	} while (__chtable_read_retry(view.seg, moves));

	if (!entry)
		return NULL;
	/* The caller will soon want that object. */
	slot = min_t(unsigned int, slot + CHTABLE_SCAN, view.shape->slots - 1);
	__builtin_prefetch((void __force *)rcu_access_pointer(__chtable_entries(view)[slot]));
	*pos = chtable_position(hash, chtable_rank(entry));
	return __chtable_object(entry);
}
