// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Resizing, one segment at a time. Memory is allocated between two holds of the
 * segment's lock, so a step is taken only if it is still the right one.
 */
#include <linux/slab.h>

#include "resize.h"
#include "trace.h"

/* Half of what splits a segment, so that churn does not undo a merge. */
#define MERGE_LIMIT	(CHTABLE_LARGE_LIMIT / 2)

/* The goal of growth. */
const struct chtable_shape *chtable_grown(struct chtable *table, const struct chtable_hold *hold)
{
	const struct chtable_shape *floor = chtable_floor(table), *shape = hold->view.shape;
	struct chtable_segment *seg = hold->view.seg;

	if (!seg)
		return CHTABLE_FIRST_SHAPE;
	if (shape->depth < floor->depth)
		return chtable_shape(shape->depth + 1, seg->lopsided ? CHTABLE_LARGE : floor->size);
	if (shape < floor)
		return floor;
	if (seg->count < shape->limit || shape == CHTABLE_LAST_SHAPE)
		return NULL;
	return shape + 1 + seg->lopsided;
}

/* The other half of @hold's parent, or a NULL segment if that half is split further. */
static struct chtable_view chtable_buddy(struct chtable *table, const struct chtable_hold *hold)
{
	const struct chtable_shape *shape = hold->view.shape;
	struct chtable_view buddy;

	buddy = __chtable_descend(__chtable_root(table), hold->hash ^ (shape->mask + 1));
	if (buddy.shape->depth != shape->depth)
		buddy.seg = NULL;
	return buddy;
}

/* The goal of shrinking. An empty table with no floor ends with CHTABLE_NO_SHAPE. */
const struct chtable_shape *chtable_shrunk(struct chtable *table, const struct chtable_hold *hold)
{
	const struct chtable_shape *least = chtable_floor(table), *shape = hold->view.shape;
	struct chtable_view buddy;

	if (shape->depth > least->depth) {
		buddy = chtable_buddy(table, hold);
		if (!buddy.seg || hold->view.seg->count + READ_ONCE(buddy.seg->count) > MERGE_LIMIT)
			return NULL;
		return max(least, chtable_shape(shape->depth - 1, CHTABLE_MEDIUM));
	}
	for (; least < shape; least++) {
		if (hold->view.seg->count <= least->limit / 2)
			return least;
	}
	return NULL;
}

/* False if the segment, whose shape is then in @step->old, should stay as it is. */
bool chtable_step_plan(struct chtable *table, struct chtable_step *step)
{
	struct chtable_hold hold;

	do {
		hold = chtable_lock(table, step->hash);
		step->old = hold.view.shape;
		step->new = step->goal(table, &hold);
		chtable_unlock(hold);
	} while (!hold.view.seg && !chtable_directory_empty(table));
	return step->new;
}

/* This does not touch the table, which may be destroyed meanwhile. */
int chtable_step_alloc(struct chtable_step *step, gfp_t gfp)
{
	unsigned int depth = step->old->depth;

	if (step->new == CHTABLE_NO_SHAPE)
		return 0;
	step->segs[0] = chtable_segment_alloc(step->new, gfp);
	if (!step->segs[0])
		return -ENOMEM;
	if (step->new->depth <= depth)
		return 0;

	step->segs[1] = chtable_segment_alloc(step->new, gfp);
	if (!step->segs[1])
		return -ENOMEM;
	if (!chtable_needs_node(depth))
		return 0;

	step->node = kmalloc(chtable_node_bytes(depth), gfp);
	if (!step->node)
		return -ENOMEM;
	if (depth)
		return 0;

	step->counters = kzalloc(chtable_counters_bytes(), gfp);
	return step->counters ? 0 : -ENOMEM;
}

static void chtable_step_clear(struct chtable_step *step)
{
	*step = (struct chtable_step){ step->goal, step->hash, step->old, step->new };
}

void chtable_step_free(struct chtable_step *step)
{
	kfree(step->segs[0]);
	kfree(step->segs[1]);
	kfree(step->node);
	kfree(step->counters);
	chtable_step_clear(step);
}

static bool chtable_split(struct chtable *table, const struct chtable_hold *hold,
			  const struct chtable_view *new, const struct chtable_step *step)
{
	struct chtable_view old = hold->view;

	if (!chtable_segment_copy(new, 2, &old, 1)) {
		/* Large halves take whatever one segment holds. */
		old.seg->lopsided = true;
		return false;
	}
	chtable_directory_split(table, hold->hash, old, new, step->node, step->counters);
	atomic_long_inc(&table->splits);
	trace_chtable_split(table, old.shape->depth, old.seg->count);
	return true;
}

/*
 * The caller holds the lower half. chtable_reserve() goes upwards, so it has passed
 * neither half unless the caller saw the new floor.
 */
static bool chtable_merge(struct chtable *table, const struct chtable_hold *hold,
			  struct chtable_view new)
{
	struct chtable_view halves[2] = { hold->view, chtable_buddy(table, hold) };
	struct chtable_segment *upper = halves[1].seg;
	bool merged;

	if (!upper)
		return false;

	raw_spin_lock_nested(&upper->lock, SINGLE_DEPTH_NESTING);
	merged = !upper->retired && hold->view.seg->count + upper->count <= new.shape->limit &&
		 chtable_segment_copy(&new, 1, halves, 2);
	if (merged) {
		trace_chtable_merge(table, new.shape->depth, new.seg->count);
		chtable_directory_merge(table, hold->hash, halves, new);
		atomic_long_inc(&table->merges);
	}
	raw_spin_unlock(&upper->lock);
	return merged;
}

/* True if the table has taken over the step's memory. */
static bool chtable_step_locked(struct chtable *table, const struct chtable_hold *hold,
				const struct chtable_step *step)
{
	struct chtable_view new[2] = { { step->segs[0], step->new }, { step->segs[1], step->new } };
	struct chtable_view old = hold->view;

	if (old.shape->depth != step->old->depth || step->goal(table, hold) != step->new)
		return false;

	if (step->new->depth > old.shape->depth)
		return chtable_split(table, hold, new, step);
	if (step->new->depth < old.shape->depth)
		return chtable_merge(table, hold, new[0]);
	if (step->new == CHTABLE_NO_SHAPE)
		chtable_directory_end(table, old);
	else if (chtable_segment_copy(new, 1, &old, 1))
		chtable_directory_replace(table, hold->hash, old, new[0]);
	else
		return false;
	return true;
}

/* This does nothing if the segment has changed too much; the caller plans again. */
void chtable_step_take(struct chtable *table, struct chtable_step *step)
{
	struct chtable_hold hold;
	bool taken;

	if (step->old == CHTABLE_NO_SHAPE) {
		taken = chtable_directory_start(table,
						(struct chtable_view){ step->segs[0], step->new });
	} else {
		/* For a merge, that is the lower half. */
		hold = chtable_lock(table, chtable_first_hash(step->new, step->hash));
		taken = hold.view.seg && chtable_step_locked(table, &hold, step);
		chtable_unlock(hold);
	}
	if (taken)
		chtable_step_clear(step);
}

/* All that follows the plan. */
int chtable_step_run(struct chtable *table, struct chtable_step *step, gfp_t gfp)
{
	int err = chtable_step_alloc(step, gfp);

	if (!err)
		chtable_step_take(table, step);
	chtable_step_free(step);
	return err;
}
