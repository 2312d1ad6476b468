// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Carrying a resize on: copying the next slice, and publishing the successors after the last.
 * Nothing here allocates, so any writer can do it.
 */
#include "resize.h"
#include "slice.h"
#include "trace.h"

/* The segments that a resize replaces, all held. Only a merge has an @upper half. */
struct chtable_sources {
	struct chtable_view lower, upper;
	u32 hash;
};

static unsigned int chtable_sources_count(const struct chtable_sources *old)
{
	return old->lower.seg->count + (old->upper.seg ? old->upper.seg->count : 0);
}

/* True if a split is no longer needed, or if a smaller successor has become too small. */
static bool chtable_is_futile(struct chtable *table, const struct chtable_sources *old)
{
	struct chtable_segment *seg = old->lower.seg;

	if (!chtable_is_copying(seg))
		return !chtable_should_grow(table, old->lower, CHTABLE_GROW);
	if (seg->goal > seg->shape)
		return false;
	return seg->goal < chtable_floor(table) ||
	       __chtable_view(seg->successors[0]).seg->incomplete ||
	       chtable_sources_count(old) >= chtable_shape_threshold(seg->goal);
}

/* chtable_read_header() reads these without the lock. */
static void chtable_detach(struct chtable_segment *seg)
{
	WRITE_ONCE(seg->successors[0], NULL);
	WRITE_ONCE(seg->successors[1], NULL);
}

/* Returns the successor, which is a single segment. */
static struct chtable_view chtable_give_up(struct chtable *table, const struct chtable_sources *old)
{
	struct chtable_view successor = __chtable_view(old->lower.seg->successors[0]);

	trace_chtable_resize_cancel(table, old->lower.seg, old->hash, old->lower.seg->goal);
	chtable_detach(old->lower.seg);
	if (old->upper.seg)
		chtable_detach(old->upper.seg);
	return successor;
}

/* True if that was the last slice. */
static bool chtable_copy_next(const struct chtable_sources *old)
{
	u64 end = chtable_end_hash(old->lower.depth, old->hash);

	if (!old->upper.seg) {
		chtable_copy_slice(old->lower);
		return old->lower.seg->copied == end;
	}
	chtable_copy_slice(old->lower.seg->copied < end ? old->lower : old->upper);
	return old->upper.seg->copied == chtable_end_hash(old->upper.depth - 1, old->hash);
}

static void chtable_resize_finish(struct chtable *table, const struct chtable_sources *old)
{
	unsigned int goal_depth = chtable_shape_depth(old->lower.seg->goal);
	unsigned int depth = old->lower.depth;

	trace_chtable_resize_end(table, old->lower.seg, old->hash, old->lower.seg->goal);
	if (old->upper.seg) {
		chtable_directory_merge(table, old->hash, old->lower, old->upper);
		atomic_long_inc(&table->merges);
		trace_chtable_merge(table, goal_depth, chtable_sources_count(old));
		return;
	}
	chtable_directory_replace(table, old->hash, old->lower);
	if (goal_depth > depth) {
		atomic_long_add(BIT(goal_depth - depth) - 1, &table->splits);
		trace_chtable_split(table, depth, old->lower.seg->count);
	}
}

/* Carry on the resize of the segment of @hash, if any. A merge needs its lower half. */
void chtable_advance(struct chtable *table, u32 hash)
{
	struct chtable_hold hold = chtable_lock_segment(table, hash);
	struct chtable_sources old = { .hash = hash };
	struct chtable_segment *seg = hold.seg;
	struct chtable_view abandoned = { };
	bool finished = false;

	if (!seg || !chtable_is_resizing(seg))
		goto unlock;
	old.lower = chtable_view_of(seg);
	if (chtable_shape_depth(seg->goal) < old.lower.depth) {
		if (chtable_half(old.lower.depth - 1, hash))
			goto unlock;
		/* It has the same successor, so nothing else can have replaced it. */
		old.upper = chtable_buddy(table, old.lower, hash);
		raw_spin_lock_nested(&old.upper.seg->lock, CHTABLE_LOCK_UPPER);
		__release(&old.upper.seg->lock);
	}

	if (chtable_is_futile(table, &old))
		abandoned = chtable_give_up(table, &old);
	else if (chtable_is_copying(seg))
		finished = chtable_copy_next(&old);
	if (finished)
		chtable_resize_finish(table, &old);

	if (old.upper.seg) {
		__acquire(&old.upper.seg->lock);
		raw_spin_unlock(&old.upper.seg->lock);
	}
unlock:
	chtable_unlock_segment(hold);

	/* No reader has seen it, but this caller may be one that cannot call kfree(). */
	if (abandoned.seg)
		chtable_retire(table, abandoned, 0);
	if (!finished)
		return;
	if (old.upper.seg)
		chtable_retire(table, old.upper, chtable_counters_bytes());
	chtable_retire(table, old.lower,
		       old.upper.seg ? chtable_branch_bytes(old.lower.depth - 1) : 0);
}

/*
 * The slice has a hold of its own, so that interrupts come on in between. One read section spans
 * both, since whoever sees the effect of the write may destroy the table after a grace period.
 */
void chtable_end_write_slow(struct chtable *table, struct chtable_segment *seg, u32 hash,
			    unsigned long flags)
	__releases(RCU)
{
	struct chtable_view view = chtable_view_of(seg);
	unsigned int depth = min(view.depth, chtable_shape_depth(seg->goal));
	bool rests = seg->rests;

	if (seg->count >= chtable_threshold(view.lines))
		seg->rests = false;
	chtable_mirror(view, hash);
	rcu_read_lock();
	chtable_unlock_segment((struct chtable_hold){ .seg = seg, .flags = flags });
	if (!rests)
		chtable_advance(table, chtable_first_hash(depth, hash));
	rcu_read_unlock();
}
