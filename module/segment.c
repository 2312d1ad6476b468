// SPDX-License-Identifier: GPL-2.0
/*
 * One segment: a clustered array that is changed in place beside its readers.
 */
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
	unsigned long i, slot = *next, count = to.seg->count;
	const struct chtable_shape shape = *to.shape;

	while (end > start && from.seg->hashes[end - 1] == CHTABLE_EMPTY)
		end--;

	/* A test for empty slots would mispredict; copy them, and stay put. */
	for (i = start; i < end; i++) {
		u32 hash = from.seg->hashes[i];
		unsigned long used = hash != CHTABLE_EMPTY;

		slot = max(slot, __chtable_bucket(&shape, hash) & -used);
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

/*
 * Overwrite a slot that is empty, is being removed, or has a copy next to it.
 *
 * Between two values of the counter only this slot changes, so a reader that
 * sees one value throughout finds every other entry at rest. No step makes a
 * reader wait: each leaves a segment that can be searched.
 */
static __always_inline void chtable_slot_write(struct chtable_view view, unsigned long slot,
					       u32 hash, void *entry)
{
	void __rcu **entries = __chtable_entries(view);

	/* (A) The copy before the count; pairs with __chtable_read_begin(). */
	smp_wmb();
	WRITE_ONCE(view.seg->moves, view.seg->moves + 1);
	/* (B) The count before the overwrite; pairs with __chtable_read_retry(). */
	smp_wmb();
	RCU_INIT_POINTER(entries[slot], NULL);
	/* (C) Never the old entry with the new hash; pairs with chtable_slot_read(). */
	smp_wmb();
	WRITE_ONCE(view.seg->hashes[slot], hash);
	/* (D) The object and the hash before the entry; pairs with each read of it. */
	rcu_assign_pointer(entries[slot], entry);
}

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
 * Find room for @hash, given the @slot from chtable_segment_seek(). Returns
 * -ENOSPC if the segment must grow, -EOVERFLOW if growing would not help.
 */
int chtable_segment_place(struct chtable_view view, u32 hash, unsigned int slot,
			  struct chtable_place *place)
{
	const u32 *hashes = view.seg->hashes;
	unsigned int rank = 0;

	/* The lowest free rank, so that no other entry's rank changes. */
	while (hashes[slot] == hash && chtable_rank(chtable_entry(view, slot)) == rank) {
		slot++;
		rank++;
	}
	if (rank == CHTABLE_MAX_COLLISIONS)
		return -EOVERFLOW;
	if (view.seg->count >= view.shape->limit)
		return -ENOSPC;

	place->slot = slot;
	place->rank = rank;
	while (hashes[slot] != CHTABLE_EMPTY)
		slot++;
	place->gap = slot;
	return slot < view.shape->slots ? 0 : -ENOSPC;
}

void chtable_segment_insert(struct chtable_view view, const struct chtable_place *place,
			    u32 hash, void *obj)
{
	unsigned long slot;

	lockdep_assert_held(&view.seg->lock);
	/* Before barrier (A): chtable_segment_next() skips a segment that counts none. */
	WRITE_ONCE(view.seg->count, view.seg->count + 1);
	for (slot = place->gap; slot > place->slot; slot--)
		chtable_slot_write(view, slot, view.seg->hashes[slot - 1],
				   chtable_entry(view, slot - 1));
	chtable_slot_write(view, slot, hash, obj + place->rank);
}

/* One store that keeps the rank, so a walk sees the old object or the new. */
void chtable_segment_replace(struct chtable_view view, unsigned int slot, void *obj)
{
	lockdep_assert_held(&view.seg->lock);
	rcu_assign_pointer(__chtable_entries(view)[slot],
			   obj + chtable_rank(chtable_entry(view, slot)));
}

void chtable_segment_remove(struct chtable_view view, unsigned int slot)
{
	u32 hash;

	lockdep_assert_held(&view.seg->lock);
	while ((hash = view.seg->hashes[slot + 1]) != CHTABLE_EMPTY &&
	       __chtable_bucket(view.shape, hash) <= slot) {
		chtable_slot_write(view, slot, hash, chtable_entry(view, slot + 1));
		slot++;
	}
	chtable_slot_write(view, slot, CHTABLE_EMPTY, NULL);
	WRITE_ONCE(view.seg->count, view.seg->count - 1);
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

	if (entry)
		*pos = chtable_position(hash, chtable_rank(entry));
	return __chtable_object(entry);
}
