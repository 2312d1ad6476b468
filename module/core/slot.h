/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changing a segment in place, beside its readers. Inline, because the fewer
 * instructions a write takes, the sooner the next one's cache misses start.
 */
#ifndef _CHTABLE_SLOT_H
#define _CHTABLE_SLOT_H

#include "segment.h"

/**
 * struct chtable_place - Where a new entry goes.
 * @slot: Its slot.
 * @gap: The empty slot that the entries from @slot on move into.
 * @rank: Its rank among those of equal hash.
 */
struct chtable_place {
	unsigned long slot;
	unsigned long gap;
	unsigned long rank;
};

/* What each write of a slot needs, in registers: its barriers would force reloads. */
struct chtable_pen {
	struct chtable_segment *seg;
	void __rcu **entries;
	u32 moves;
};

static __always_inline struct chtable_pen chtable_pen(struct chtable_view view)
{
	lockdep_assert_held(&view.seg->lock);
	return (struct chtable_pen){ view.seg, __chtable_entries(view), view.seg->moves };
}

/*
 * Overwrite a slot that is empty, is being removed, or has a copy next to it.
 *
 * Between two values of the counter only this slot changes, so a reader that
 * sees one value throughout finds every other entry at rest. No step makes a
 * reader wait: each leaves a segment that can be searched.
 */
static __always_inline void chtable_slot_write(struct chtable_pen *pen, unsigned long slot,
					       u32 hash, void *entry)
{
	pen->moves++;
	/* (A) The copy before the count; pairs with __chtable_read_begin(). */
	smp_wmb();
	WRITE_ONCE(pen->seg->moves, pen->moves);
	/* (B) The count before the overwrite; pairs with __chtable_read_retry(). */
	smp_wmb();
	RCU_INIT_POINTER(pen->entries[slot], NULL);
	/* (C) Never the old entry with the new hash; pairs with chtable_slot_read(). */
	smp_wmb();
	WRITE_ONCE(pen->seg->hashes[slot], hash);
	/* (D) The object and the hash before the entry; pairs with each read of it. */
	rcu_assign_pointer(pen->entries[slot], entry);
}

static __always_inline void chtable_slot_copy(struct chtable_pen *pen, unsigned long to,
					      unsigned long from)
{
	chtable_slot_write(pen, to, pen->seg->hashes[from],
			   rcu_dereference_protected(pen->entries[from], true));
}

/*
 * Find room for @hash, given the @slot from chtable_segment_seek(). Returns
 * -ENOSPC if the segment must grow, -EOVERFLOW if growing would not help.
 */
static __always_inline int chtable_segment_place(struct chtable_view view, u32 hash,
						 unsigned long slot, struct chtable_place *place)
{
	const u32 *hashes = view.seg->hashes;
	unsigned long rank = 0;

	/* The lowest free rank, so that no other entry's rank changes. */
	while (unlikely(hashes[slot] == hash) && chtable_rank(chtable_entry(view, slot)) == rank) {
		slot++;
		if (++rank == CHTABLE_MAX_COLLISIONS)
			return -EOVERFLOW;
	}
	if (unlikely(view.seg->count >= view.shape->limit))
		return -ENOSPC;

	place->slot = slot;
	place->rank = rank;
	while (hashes[slot] != CHTABLE_EMPTY)
		slot++;
	place->gap = slot;
	return likely(slot < view.shape->slots) ? 0 : -ENOSPC;
}

static __always_inline void chtable_segment_insert(struct chtable_view view,
						   const struct chtable_place *place, u32 hash,
						   void *obj)
{
	struct chtable_pen pen = chtable_pen(view);
	unsigned long slot;

	/* Before barrier (A): chtable_segment_next() skips a segment that counts none. */
	WRITE_ONCE(view.seg->count, view.seg->count + 1);
	for (slot = place->gap; slot > place->slot; slot--)
		chtable_slot_copy(&pen, slot, slot - 1);
	chtable_slot_write(&pen, slot, hash, obj + place->rank);
}

/* One store that keeps the rank, so a walk sees the old object or the new. */
static inline void chtable_segment_replace(struct chtable_view view, unsigned long slot, void *obj)
{
	lockdep_assert_held(&view.seg->lock);
	rcu_assign_pointer(__chtable_entries(view)[slot],
			   obj + chtable_rank(chtable_entry(view, slot)));
}

static __always_inline void chtable_segment_remove(struct chtable_view view, unsigned long slot)
{
	const struct chtable_shape shape = *view.shape;
	struct chtable_pen pen = chtable_pen(view);
	u32 hash;

	/* An empty slot counts as in the last bucket, so one test ends nearly every shift. */
	while (hash = view.seg->hashes[slot + 1],
	       __chtable_bucket(&shape, hash) <= slot && likely(hash != CHTABLE_EMPTY)) {
		chtable_slot_copy(&pen, slot, slot + 1);
		slot++;
	}
	chtable_slot_write(&pen, slot, CHTABLE_EMPTY, NULL);
	WRITE_ONCE(view.seg->count, view.seg->count - 1);
}

#endif /* _CHTABLE_SLOT_H */
