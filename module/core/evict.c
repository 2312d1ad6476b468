// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * An insert that takes the place of a neighbour. It needs no room, no random number and no
 * second lock, and it leaves the count of every segment as it is.
 */
#include <linux/export.h>
#include <linux/hash.h>

#include "resize/slice.h"
#include "resize/trace.h"
#include "state.h"

/* The oldest of so many neighbours is nearly as good a victim as the oldest of all. */
#define NEIGHBOURS	8
/* If those are all pinned, the search goes on up to this many. */
#define MOST_SCORED	32

/*
 * The line is NULL if no neighbour can go. Equal scores go by @lot. If the first of them always
 * went, new entries would evict each other and the old ones would stay.
 */
static struct chtable_slot chtable_pick_victim(const struct chtable_hold *hold, u32 lot,
					       u64 (*score)(const void *obj))
{
	struct chtable_slot victim = { }, slot = { .line = hold->home };
	struct chtable_view view = chtable_view_of(hold->seg);
	u64 value, lowest = U64_MAX;
	unsigned int turn, first = 0, scored = 0;
	unsigned long used;

	do {
		for (used = chtable_used(slot.line->control); used; used &= used - 1) {
			slot.index = chtable_lowest(used);
			if (chtable_is_placeholder(slot))
				continue;
			value = score(chtable_object_in(slot));
			turn = (scored + lot) % NEIGHBOURS;
			if (value < lowest || (value == lowest && turn < first)) {
				lowest = value;
				first = turn;
				victim = slot;
			}
			if (++scored >= (victim.line ? NEIGHBOURS : MOST_SCORED))
				return victim;
		}
		slot.line = __chtable_after(view, slot.line);
	} while (slot.line != hold->home);
	return victim;
}

/* Returns the object whose place @obj has taken, or NULL. */
static void *chtable_evict(struct chtable_state *state, void *obj, u64 (*score)(const void *obj))
{
	unsigned long rank = chtable_free_rank(state->slot);
	const struct chtable_hold *hold = &state->hold;
	struct chtable_slot slot;
	void *victim;
	u32 hash, lot;

	if (!chts_locked(state) || rank == CHTABLE_MAX_COLLISIONS)
		return NULL;
	lot = hash_32(hold->hash + atomic_long_read(&state->table->evictions), ilog2(NEIGHBOURS));
	slot = chtable_pick_victim(hold, lot, score);
	victim = chtable_object_in(slot);
	if (!victim)
		return NULL;
	hash = chtable_slot_hash(slot);
	chtable_segment_exchange(hold->seg, slot, hold->home, hold->hash, obj + rank);
	/* The end of the write mirrors only the new hash. */
	if (chtable_is_copying(hold->seg))
		chtable_mirror(chtable_view_of(hold->seg), hash);
	atomic_long_inc(&state->table->evictions);
	trace_chtable_evict(state->table, chtable_shape_depth(hold->seg->shape), hold->seg->count);
	return victim;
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
 * comes close to evicting the least recently used of all. Among equal scores it
 * chooses as if at random.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: 0 if @obj was added. Otherwise what chtable_insert() returns, with nothing
 * evicted. The three errors above then mean that no neighbour could go.
 */
int chtable_insert_or_evict(struct chtable *table, void *obj, gfp_t gfp,
			    u64 (*score)(const void *obj), void **victim)
{
	struct chtable_state state = chts_init(table, gfp);
	int err;

	*victim = NULL;
	if (!chtable_storable(obj))
		return -EINVAL;
	do {
		chts_lock_object(&state, obj);
		err = chts_load_twin(&state, obj) ? -EEXIST : chts_insert(&state, obj);
		if (err == -E2BIG || (err == -ENOSPC && chts_denied(&state))) {
			*victim = chtable_evict(&state, obj, score);
			err = *victim ? 0 : err;
		}
		chts_unlock(&state);
	} while (chts_retry(&state, &err));
	return err;
}
EXPORT_SYMBOL_NS_GPL(chtable_insert_or_evict, CHTABLE_NAMESPACE);
