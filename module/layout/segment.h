/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_SEGMENT_H
#define _CHTABLE_SEGMENT_H

#include <linux/prefetch.h>

#include "count.h"
#include "line.h"

/**
 * DOC: Readers, writers and resizing
 *
 * Readers and writers both find a segment inside an RCU read section.
 *
 * **Writers** hold the lock of that segment, with interrupts off. A writer that gets the
 * lock of a retired segment starts again from the root. Every change to the entries is
 * built from four operations::
 *
 *   count a move  write barrier; raise the move counter; write barrier
 *   fill          store the other hash bits; store the tag; store the entry with release
 *   vacate        clear the entry; write barrier; clear the tag; count a move
 *   replace       store the new entry with release; count a move
 *
 * To move an entry, a writer fills the new slot, counts a move, and vacates the old slot.
 * Before an entry goes past a line, the writer sets its bit in that line's filter. A filter
 * is cleared only after the last such entry has gone. An insert or a replace takes effect
 * when its entry is stored, and a remove when the entry is cleared. After every single
 * store, each entry that stays can be found.
 *
 * **Readers** of the core take no lock and never wait, not even an NMI that has interrupted
 * a writer. The move counter rises between the copy of an entry and the loss of its old
 * slot, and again before an emptied slot is reused. A reader that sees one value throughout
 * has therefore seen every entry that stayed, each with its own hash.
 *
 * - A hit needs no move counter. The object was in the table at some moment during the
 *   lookup, and its key is compared. Only its owner can change that key, after a remove.
 * - A miss needs none either if the bucket's control word has neither the key's tag nor
 *   its filter bit. A key that is present has one of the two at all times.
 * - Any other miss is true only if the move counter stood still. The directory must also
 *   still lead to the segment that was searched, because an object that is replaced in a
 *   successor may get another key while the reader is comparing it. Otherwise the reader
 *   searches again, for as long as writers keep changing that segment.
 * - A walk has no key to compare, so it always checks the move counter.
 *
 * **A resize** copies a segment into successors that no reader can reach. Of the segment's
 * entries, they hold exactly those with hashes below its ``copied`` field.
 *
 * 1. Each empty successor is allocated outside the lock, and attached under it. Copying
 *    starts when the segment has them all.
 * 2. Each write then copies one slice and raises ``copied``. It does so in a second hold of
 *    the lock, after its own change. Workers and reservations copy slices too. An insert
 *    that has just allocated a successor copies none, unless one slice is the whole segment.
 *    Writes leave a split that the worker began early to it, until they reach the threshold.
 * 3. A write that changes a hash below ``copied`` mirrors that hash before it unlocks. Under
 *    the successor's lock, it makes the entries with that hash there equal to the segment's.
 * 4. The hold that copies the last slice publishes the successors in the directory. In a
 *    merge, or if that takes several stores, it locks the successors meanwhile. Otherwise a
 *    write to one could finish while a later reader still reached the old copy, or a second
 *    resize could overtake the first.
 * 5. The same hold notes that the old segment is retired. It never changes again, so its
 *    readers finish undisturbed, and it is freed after a grace period.
 *
 * The halves of a merge share one successor, and each slice is copied under both their locks.
 * A table's first segment is published under the table's lock. Its last one is retired when
 * it is empty, and has no successor.
 *
 * A split is given up if it has not started to copy and is no longer needed. A resize to a
 * smaller shape is given up if the entries reach the successor's threshold, if a mirrored
 * entry has found no slot there, or if a reservation wants a larger shape.
 *
 * **Locks** nest in this order: any lock that sleeps; the lock of an rhashtable's overflow; a
 * segment, or the lower half of a merge; the upper half; the lower successor; the upper
 * successor; the lock of an rhashtable's figures; the table's lock; that of the workers' queues.
 */

/* Lockdep subclasses of the segment locks, in that order. The first has subclass 0. */
enum { CHTABLE_LOCK_UPPER = 1, CHTABLE_LOCK_NEW, CHTABLE_LOCK_NEW_UPPER };

/* The locked segment of a hash. If the table has none, only @hash is set. */
struct chtable_hold {
	struct chtable_segment *seg;
	struct chtable_line *home;
	unsigned long flags;
	u32 hash;
};

/* As chtable_lock_segment(), for a caller that has entered the read section and read @root. */
static __always_inline struct chtable_hold chtable_lock_below(struct chtable *table, void *root,
							      u32 hash)
{
	struct chtable_hold hold = { .hash = hash };

	for (; likely(root); root = __chtable_root(table)) {
		hold.home = __chtable_locate(&root, hash);
		hold.seg = __chtable_segment(root);
		/* Taking the lock would hold these cache misses back. */
		prefetchw(hold.home);
		__builtin_prefetch(hold.home + 1);

		raw_spin_lock_irqsave(&hold.seg->lock, hold.flags);
		if (likely(!hold.seg->retired)) {
			__release(&hold.seg->lock);
			/* The compiler may not conclude this, and would test it again. */
			if (!hold.seg)
				__builtin_unreachable();
			return hold;
		}
		raw_spin_unlock_irqrestore(&hold.seg->lock, hold.flags);
	}
	return (struct chtable_hold){ .hash = hash };
}

/*
 * Enter an RCU read section and lock the segment of @hash, if there is one.
 * chtable_unlock_segment() follows in either case, so sparse tracks the section alone.
 */
static __always_inline struct chtable_hold chtable_lock_segment(struct chtable *table, u32 hash)
	__acquires(RCU)
{
	rcu_read_lock();
	return chtable_lock_below(table, __chtable_root(table), hash);
}

static __always_inline void chtable_unlock_segment(struct chtable_hold hold)
	__releases(RCU)
{
	if (likely(hold.seg)) {
		__acquire(&hold.seg->lock);
		raw_spin_unlock_irqrestore(&hold.seg->lock, hold.flags);
	}
	rcu_read_unlock();
}

/* True if a resize of the held segment has begun. It has at least its lower successor. */
static __always_inline bool chtable_is_resizing(const struct chtable_segment *seg)
{
	return seg->successors[0];
}

/* True if it has all its successors, so that writes copy slices and are mirrored. */
static __always_inline bool chtable_is_copying(const struct chtable_segment *seg)
{
	return seg->successors[1];
}

void *chtable_alloc(size_t bytes, gfp_t gfp, int nid);
void chtable_free(void *block);
void *chtable_segment_alloc(unsigned int shape, gfp_t gfp, int nid);
void chtable_retire(struct chtable *table, struct chtable_view old, size_t companion_bytes);
size_t chtable_retired_bytes(const struct chtable *table);

#endif /* _CHTABLE_SEGMENT_H */
