// SPDX-License-Identifier: GPL-2.0
/*
 * Shrinking. It needs new segments and a remove must not allocate, so it runs
 * as background work, of which a table has one.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "resize.h"
#include "trace.h"

/* Half of what splits a segment, so that churn does not undo a merge. */
#define MERGE_LIMIT	(CHTABLE_LARGE_LIMIT / 2)

/* The buddy of @view, or a NULL segment if that half is split further. */
static struct chtable_view chtable_buddy(struct chtable *table, u32 hash, struct chtable_view view)
{
	struct chtable_view buddy;

	buddy = __chtable_descend(__chtable_root(table), hash ^ (view.shape->mask + 1));
	if (buddy.shape->depth != view.shape->depth)
		buddy.seg = NULL;
	return buddy;
}

/* The shape that @view, which the caller holds, should shrink to, or NULL. */
static const struct chtable_shape *chtable_shrunk_shape(struct chtable *table, u32 hash,
							struct chtable_view view)
{
	unsigned int size, reserved = chtable_reserved_depth(table);
	unsigned int count = view.seg->count, depth = view.shape->depth;
	struct chtable_view buddy;

	if (!depth) {
		for (size = 0; !reserved && size < view.shape->size; size++) {
			if (count <= chtable_shape(0, size)->limit / 2)
				return chtable_shape(0, size);
		}
		return NULL;
	}

	if (depth <= reserved || count > MERGE_LIMIT)
		return NULL;
	buddy = chtable_buddy(table, hash, view);
	if (!buddy.seg || count + READ_ONCE(buddy.seg->count) > MERGE_LIMIT)
		return NULL;
	return chtable_shape(depth - 1, reserved ? CHTABLE_LARGE : CHTABLE_MEDIUM);
}

/*
 * Merge @lower, which the caller holds, with its buddy. chtable_reserve() goes
 * upwards, so it has passed neither unless the caller saw the reservation.
 */
static bool chtable_merge(struct chtable *table, u32 hash, struct chtable_view lower,
			  struct chtable_view new)
{
	struct chtable_view halves[2] = { lower, chtable_buddy(table, hash, lower) };
	struct chtable_segment *upper = halves[1].seg;
	unsigned int next = 0;
	bool merged;

	if (!upper)
		return false;

	raw_spin_lock_nested(&upper->lock, SINGLE_DEPTH_NESTING);
	merged = !upper->retired &&
		 chtable_segment_append(new, lower, 0, lower.shape->slots, &next) &&
		 chtable_segment_append(new, halves[1], 0, halves[1].shape->slots, &next);
	if (merged) {
		trace_chtable_merge(table, new.shape->depth, new.seg->count);
		chtable_directory_merge(table, hash, halves, new);
		atomic_long_inc(&table->merges);
	}
	raw_spin_unlock(&upper->lock);
	return merged;
}

/* Put @new in place if it is still what the segment at @hash should become. */
static bool chtable_shrink_into(struct chtable *table, u32 hash, struct chtable_view new)
{
	struct chtable_hold hold;
	unsigned int next = 0;
	bool done;

	hash = chtable_first_hash(new.shape, hash);
	chtable_segment_init(new);
	hold = chtable_lock(table, hash);
	if (!hold.view.seg || chtable_shrunk_shape(table, hash, hold.view) != new.shape) {
		done = false;
	} else if (hold.view.shape->depth) {
		done = chtable_merge(table, hash, hold.view, new);
	} else {
		done = chtable_segment_append(new, hold.view, 0, hold.view.shape->slots, &next);
		if (done)
			chtable_directory_replace(table, hash, hold.view, new);
	}
	chtable_unlock(hold);
	return done;
}

/* Shrink the segment at *@hash, or else advance *@hash past it. */
static int chtable_shrink_step(struct chtable *table, u64 *hash)
{
	struct chtable_hold hold;
	struct chtable_view new;
	u64 end;

	hold = chtable_lock(table, *hash);
	if (!hold.view.seg) {
		chtable_unlock(hold);
		if (chtable_directory_empty(table))
			*hash = CHTABLE_END_HASH;
		return 0;
	}
	end = chtable_end_hash(hold.view.shape, *hash);
	new.shape = chtable_shrunk_shape(table, *hash, hold.view);
	if (!hold.view.shape->depth && !hold.view.seg->count && !chtable_reserved_depth(table)) {
		chtable_directory_end(table, hold.view);
		new.shape = NULL;
		/* The next step confirms it. */
		end = *hash;
	}
	chtable_unlock(hold);

	if (new.shape) {
		new.seg = chtable_segment_alloc(new.shape->size, CHTABLE_BACKGROUND_GFP);
		if (!new.seg)
			return -ENOMEM;
		if (chtable_shrink_into(table, *hash, new))
			return 0;
		kfree(new.seg);
	}
	*hash = end;
	return 0;
}

/* Shrink the sparse zones. False if memory ran short, and some are left. */
bool chtable_shrink(struct chtable *table)
{
	unsigned long zones = xchg(&table->sparse_zones, 0);
	unsigned int zone;
	bool done = true;
	u64 hash = 0;

	for_each_set_bit(zone, &zones, BITS_PER_LONG) {
		hash = max(hash, (u64)zone << CHTABLE_ZONE_SHIFT);
		while (hash >> CHTABLE_ZONE_SHIFT == zone) {
			if (chtable_shrink_step(table, &hash)) {
				set_bit(zone, &table->sparse_zones);
				done = false;
				break;
			}
			cond_resched();
		}
	}
	return done;
}
