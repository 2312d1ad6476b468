// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Starting a resize: what a segment should become, and its successors for that. Memory is
 * allocated between two holds of the segment's lock, so a plan is checked again before use.
 */
#include <linux/slab.h>

#include "background.h"
#include "layout/tree.h"
#include "plan.h"
#include "trace.h"

static unsigned int chtable_larger_shape(struct chtable *table, struct chtable_view view,
					 enum chtable_motive motive)
{
	unsigned int floor = chtable_floor(table), shape = view.seg->shape;

	if (!chtable_should_grow(table, view, motive))
		return shape;
	/* In the place of a single reference, a whole tree is published with one store. */
	if (shape < floor && (floor <= CHTABLE_LARGE ||
			      (motive == CHTABLE_RESERVE && chtable_needs_branch(view.depth))))
		return floor;
	return shape + 1;
}

/* The result is at most half as full as what makes it grow, so that churn cannot undo it. */
static unsigned int chtable_smaller_shape(struct chtable *table, struct chtable_view view, u32 hash)
{
	unsigned int least = chtable_floor(table), shape = view.seg->shape;
	unsigned int count = view.seg->count;
	struct chtable_view buddy;

	if (test_bit(CHTABLE_KEEPS_SIZE, &table->flags))
		return shape;
	if (view.depth) {
		buddy = chtable_buddy(table, view, hash);
		if (!buddy.seg)
			return shape;
		count += READ_ONCE(buddy.seg->count);
		least = max(least, shape - 1);
	}
	for (; least < shape; least++) {
		if (count <= chtable_shape_threshold(least) / 2)
			return least;
	}
	return shape;
}

static void chtable_plan_locked(struct chtable *table, const struct chtable_hold *hold,
				struct chtable_plan *plan)
{
	struct chtable_segment *seg = hold->seg;
	struct chtable_view view = seg ? chtable_view_of(seg) : (struct chtable_view){ };

	plan->shape = seg ? seg->shape : CHTABLE_NO_SHAPE;
	plan->action = CHTABLE_ADD_LAST;
	if (!seg) {
		/* A request to grow may be older than the end of the last segment. */
		plan->goal = plan->motive == CHTABLE_INSERT ? CHTABLE_FIRST_SHAPE :
			     min(chtable_floor(table), CHTABLE_FIRST_SHAPE);
	} else if (chtable_is_resizing(seg)) {
		plan->goal = seg->goal;
		if (chtable_is_copying(seg) || !chtable_should_grow(table, view, plan->motive))
			plan->action = CHTABLE_ADVANCE;
	} else if (plan->motive == CHTABLE_TIDY) {
		plan->goal = chtable_smaller_shape(table, view, hold->hash);
	} else {
		plan->goal = chtable_larger_shape(table, view, plan->motive);
		if (chtable_shape_depth(plan->goal) == view.depth + 1)
			plan->action = CHTABLE_ADD_LOWER;
	}
	if (plan->goal == plan->shape)
		plan->action = CHTABLE_NOTHING;
}

/* False if the segment, whose shape is then in @plan, should stay as it is. */
bool chtable_plan_make(struct chtable *table, struct chtable_plan *plan)
{
	struct chtable_hold hold;

	do {
		hold = chtable_lock_segment(table, plan->hash);
		chtable_plan_locked(table, &hold, plan);
		chtable_unlock_segment(hold);
	} while (!hold.seg && !chtable_directory_empty(table));
	plan->nid = NUMA_NO_NODE + READ_ONCE(table->numa_node);
	return plan->action != CHTABLE_NOTHING;
}

/* This does not touch the table, which may be destroyed meanwhile. */
int chtable_plan_alloc(struct chtable_plan *plan, gfp_t gfp)
{
	unsigned int depth = chtable_shape_depth(plan->shape);
	unsigned int goal_depth = chtable_shape_depth(plan->goal);

	if (plan->action == CHTABLE_ADVANCE || plan->goal == CHTABLE_NO_SHAPE)
		return 0;
	if (goal_depth > depth + 1)
		plan->ref = chtable_tree_alloc(depth, plan->goal, gfp, plan->nid);
	else
		plan->ref = chtable_segment_alloc(plan->goal, gfp, plan->nid);
	if (!plan->ref)
		return -ENOMEM;
	if (plan->action == CHTABLE_ADD_LOWER || goal_depth <= depth)
		return 0;

	if (goal_depth == depth + 1 && chtable_needs_branch(depth)) {
		plan->branch = chtable_alloc(chtable_branch_bytes(depth), gfp, plan->nid);
		if (!plan->branch)
			return -ENOMEM;
	}
	if (depth)
		return 0;
	plan->counters = kzalloc_node(chtable_counters_bytes(), gfp, plan->nid);
	return plan->counters ? 0 : -ENOMEM;
}

/*
 * Note on the segment that chtable_plan_alloc() has failed. If a writer has found it at its
 * threshold, the worker keeps trying.
 */
void chtable_plan_starve(struct chtable *table, const struct chtable_plan *plan)
{
	struct chtable_hold hold = chtable_lock_segment(table, plan->hash);
	struct chtable_segment *seg = hold.seg;

	if (seg && seg->shape == plan->shape && plan->goal > plan->shape &&
	    !chtable_is_copying(seg)) {
		WRITE_ONCE(seg->starved, true);
		if ((plan->motive == CHTABLE_INSERT || plan->motive == CHTABLE_RESERVE) &&
		    seg->count >= chtable_shape_threshold(seg->shape))
			chtable_ask(table, CHTABLE_GROW, chtable_zone(plan->hash));
	}
	chtable_unlock_segment(hold);
}

static void chtable_plan_clear(struct chtable_plan *plan)
{
	plan->ref = NULL;
	plan->branch = NULL;
	plan->counters = NULL;
}

void chtable_plan_free(struct chtable_plan *plan)
{
	chtable_tree_free(plan->ref, chtable_shape_depth(plan->shape), NULL, NULL);
	chtable_free(plan->branch);
	kfree(plan->counters);
	chtable_plan_clear(plan);
}

/* chtable_read_header() reads the goal and the successors without the lock. */
static void chtable_attach(struct chtable_view view, u32 hash, const struct chtable_plan *plan)
{
	struct chtable_segment *seg = view.seg;

	WRITE_ONCE(seg->goal, plan->goal);
	WRITE_ONCE(seg->starved, false);
	seg->rests = false;
	seg->copied = chtable_first_hash(view.depth, hash);
	seg->companion = plan->counters;
	if (!chtable_is_resizing(seg))
		WRITE_ONCE(seg->successors[0], plan->ref);
	if (plan->action == CHTABLE_ADD_LAST)
		WRITE_ONCE(seg->successors[1], plan->ref);
	if (plan->branch) {
		chtable_branch_fill(plan->branch, view.depth, seg->successors);
		WRITE_ONCE(seg->successors[0], plan->branch);
		WRITE_ONCE(seg->successors[1], plan->branch);
	}
}

/* The caller holds the lower half of a merge. Both halves get the successor, or neither. */
static bool chtable_attach_upper(struct chtable *table, const struct chtable_hold *hold,
				 const struct chtable_plan *plan)
{
	struct chtable_view upper = chtable_buddy(table, chtable_view_of(hold->seg), hold->hash);
	bool idle;

	if (!upper.seg)
		return false;
	raw_spin_lock_nested(&upper.seg->lock, CHTABLE_LOCK_UPPER);
	idle = !upper.seg->retired && !chtable_is_resizing(upper.seg);
	if (idle)
		chtable_attach(upper, chtable_end_hash(upper.depth, hold->hash), plan);
	raw_spin_unlock(&upper.seg->lock);
	return idle;
}

/* True if the table has taken over the plan's memory. */
static bool chtable_resize_begin(struct chtable *table, u32 hash, const struct chtable_plan *plan)
{
	unsigned int depth = chtable_shape_depth(plan->shape);
	bool merges = chtable_shape_depth(plan->goal) < depth;
	struct chtable_hold hold = chtable_lock_segment(table, hash);
	struct chtable_plan now = { .motive = plan->motive };
	bool valid;

	chtable_plan_locked(table, &hold, &now);
	valid = now.shape == plan->shape && now.goal == plan->goal && now.action == plan->action;
	if (valid && merges)
		valid = chtable_attach_upper(table, &hold, plan);

	if (valid && plan->goal == CHTABLE_NO_SHAPE) {
		chtable_directory_end(table, chtable_view_of(hold.seg));
	} else if (valid) {
		if (!chtable_is_resizing(hold.seg))
			trace_chtable_resize_start(table, hold.seg, hash, plan->goal);
		chtable_attach(chtable_view_of(hold.seg), hash, plan);
		/* These two may not stay until the end, unless one slice is all. */
		if ((plan->motive == CHTABLE_INSERT || plan->motive == CHTABLE_AHEAD) &&
		    chtable_shape_lines(plan->shape) > CHTABLE_SLICE_BUCKETS) {
			hold.seg->rests = true;
			chtable_ask(table, CHTABLE_TIDY, chtable_zone(hash));
		}
	}
	chtable_unlock_segment(hold);

	if (valid && plan->goal == CHTABLE_NO_SHAPE)
		chtable_retire(table, chtable_view_of(hold.seg), 0);
	/* The half that the plan did not see may have a resize of its own, which must end first. */
	if (!valid && merges)
		chtable_advance(table, chtable_buddy_hash(depth, plan->hash));
	return valid;
}

/* This does nothing if the segment has changed too much; the caller plans again. */
void chtable_plan_take(struct chtable *table, struct chtable_plan *plan)
{
	unsigned int depth = chtable_shape_depth(min(plan->shape, plan->goal));
	/* For a merge, this is in the lower half. */
	u32 hash = chtable_first_hash(depth, plan->hash);
	bool taken = false;

	if (plan->action == CHTABLE_ADVANCE)
		chtable_advance(table, hash);
	else if (plan->shape == CHTABLE_NO_SHAPE)
		taken = chtable_directory_start(table, plan->ref);
	else
		taken = chtable_resize_begin(table, hash, plan);
	if (taken)
		chtable_plan_clear(plan);
}

/* All that follows chtable_plan_make(). */
int chtable_plan_run(struct chtable *table, struct chtable_plan *plan, gfp_t gfp)
{
	int err = chtable_plan_alloc(plan, gfp);

	if (!err)
		chtable_plan_take(table, plan);
	else
		chtable_plan_starve(table, plan);
	chtable_plan_free(plan);
	return err;
}
