// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * An insert that takes the place of a neighbour. It needs no room, no random number and no
 * second lock, and it leaves the count of every segment as it is.
 */
#include <linux/export.h>

#include "slice.h"
#include "trace.h"
#include "write.h"

/* The oldest of so many neighbours is nearly as good a victim as the oldest of all. */
#define NEIGHBOURS	8
/* If those are all pinned, the search goes on up to this many. */
#define MOST_SCORED	32

/* The line is NULL if no neighbour can go. */
static struct chtable_slot chtable_pick_victim(const struct chtable_hold *hold,
					       u64 (*score)(const void *obj))
{
	struct chtable_slot victim = { }, slot = { .line = hold->home };
	u64 value, lowest = U64_MAX;
	unsigned int scored = 0;
	unsigned long used;

	do {
		for (used = chtable_used(slot.line->control); used; used &= used - 1) {
			slot.index = chtable_lowest(used);
			value = score(chtable_object_in(slot));
			if (value < lowest) {
				lowest = value;
				victim = slot;
			}
			if (++scored >= (victim.line ? NEIGHBOURS : MOST_SCORED))
				return victim;
		}
		slot.line = __chtable_after(hold->view, slot.line);
	} while (slot.line != hold->home);
	return victim;
}

/* Returns the object whose place @obj has taken, or NULL. */
static void *chtable_evict(struct chtable *table, const struct chtable_hold *hold, void *obj,
			   unsigned long rank, u64 (*score)(const void *obj))
{
	struct chtable_slot slot = chtable_pick_victim(hold, score);
	void *victim = chtable_object_in(slot);
	u32 hash;

	if (!victim)
		return NULL;
	hash = chtable_slot_hash(slot);
	chtable_segment_remove(hold->view, slot);
	/* The end of the write mirrors only the new hash. */
	if (chtable_is_copying(hold->view.seg))
		chtable_mirror(hold->view, hash);
	chtable_segment_insert(hold->view, hold->home, hold->hash, obj + rank);
	atomic_long_inc(&table->evictions);
	trace_chtable_evict(table, hold->view.depth, hold->view.seg->count);
	return victim;
}

/* One try. If room has been @denied, a segment that has none evicts too. */
static int chtable_try_evict(struct chtable *table, void *obj, u32 hash, enum chtable_claim claim,
			     bool denied, u64 (*score)(const void *obj), void **victim)
{
	struct chtable_hold hold = chtable_lock_segment(table, hash);
	struct chtable_slot twin;
	unsigned long rank;
	int err = -ENOSPC;

	if (hold.view.seg) {
		twin = chtable_find_twin(table, &hold, obj);
		rank = chtable_free_rank(twin);
		err = twin.line ? -EEXIST : chtable_add_entry(table, &hold, obj, rank, claim);
		if ((err == -E2BIG || (err == -ENOSPC && denied)) && rank < CHTABLE_MAX_COLLISIONS)
			*victim = chtable_evict(table, &hold, obj, rank, score);
	}
	chtable_end_write(table, hold);
	return *victim ? 0 : err;
}

/**
 * chtable_insert_or_evict() - Add an object, in place of a neighbour if there is no room.
 * @table: The table.
 * @obj: The object, as for chtable_insert().
 * @gfp: As for chtable_insert().
 * @score: Rates an object in the table. The lowest is evicted, and %U64_MAX never is. It
 *	runs under a raw spinlock, at most 32 times, and must not sleep, take a lock or
 *	use the table.
 * @victim: Receives the evicted object, which readers may still see, or %NULL.
 *
 * Where chtable_insert() would return -E2BIG, -ENOBUFS or -ENOMEM, this removes the
 * lowest of about eight entries that lie near @obj's hash in its segment, and adds
 * @obj in the same hold of the lock. With the time of last use as the score, that
 * comes close to evicting the least recently used of all.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: 0 if @obj was added. Otherwise what chtable_insert() returns, with nothing
 * evicted. The three errors above then mean that no neighbour could go.
 */
int chtable_insert_or_evict(struct chtable *table, void *obj, gfp_t gfp,
			    u64 (*score)(const void *obj), void **victim)
{
	enum chtable_claim claim = CHTABLE_NO_CLAIM;
	int err = -ENOSPC, denial = 0;
	u32 hash = 0;

	*victim = NULL;
	might_sleep_if(gfpflags_allow_blocking(gfp));
	if (!chtable_storable(obj))
		return -EINVAL;

	for (;;) {
		/* A table that has had a segment has its seed. */
		if (__chtable_root(table)) {
			hash = chtable_hash_of(table, obj);
			err = chtable_try_evict(table, obj, hash, claim, denial, score, victim);
		}
		if (err != -ENOSPC || denial)
			break;
		denial = chtable_make_room(table, hash, gfp, &claim);
	}
	if (!err || err == -EEXIST)
		return err;
	return PTR_ERR(chtable_refuse(table, err == -ENOSPC ? denial : err));
}
EXPORT_SYMBOL_NS_GPL(chtable_insert_or_evict, CHTABLE_NAMESPACE);
