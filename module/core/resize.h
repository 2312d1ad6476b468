/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RESIZE_H
#define _CHTABLE_RESIZE_H

#include "directory.h"

/**
 * enum chtable_motive - Who resizes, and so towards what.
 * @CHTABLE_GROW: A worker grows a segment that is at its threshold or below the floor.
 * @CHTABLE_SHRINK: A worker shrinks or merges a sparse one.
 * @CHTABLE_AHEAD: As @CHTABLE_GROW, and also a large segment that is nearly at its threshold.
 * @CHTABLE_INSERT: As @CHTABLE_GROW, by a writer that will not stay until the end.
 * @CHTABLE_RESERVE: As @CHTABLE_GROW, by a caller that has time to build many segments.
 */
enum chtable_motive {
	CHTABLE_GROW,
	CHTABLE_SHRINK,
	CHTABLE_AHEAD,
	CHTABLE_INSERT,
	CHTABLE_RESERVE,
};

/**
 * struct chtable_plan - What a resize does next: plan it, allocate, take it, free the rest.
 * @motive: Set by the caller.
 * @hash: Set by the caller, to select the segment.
 * @shape: The shape of that segment.
 * @goal: The shape of its successors.
 * @action: What taking the plan does.
 * @nid: The NUMA node to allocate on.
 * @ref: The new successor. This and the next two are cleared as the table takes them.
 * @branch: A new branch of the directory, if a split needs one.
 * @counters: New counters, for the first split.
 */
struct chtable_plan {
	enum chtable_motive motive;
	u32 hash;
	unsigned int shape, goal;
	enum {
		CHTABLE_NOTHING,
		/* Attach the lower successor of a split. */
		CHTABLE_ADD_LOWER,
		/* Attach the last successor, which starts the copy. */
		CHTABLE_ADD_LAST,
		/* Call chtable_advance(). */
		CHTABLE_ADVANCE,
	} action;
	int nid;
	void *ref;
	void *branch;
	struct chtable_counter *counters;
};

bool chtable_plan_make(struct chtable *table, struct chtable_plan *plan);
int chtable_plan_alloc(struct chtable_plan *plan, gfp_t gfp);
void chtable_plan_take(struct chtable *table, struct chtable_plan *plan);
void chtable_plan_starve(struct chtable *table, const struct chtable_plan *plan);
void chtable_plan_free(struct chtable_plan *plan);
int chtable_plan_run(struct chtable *table, struct chtable_plan *plan, gfp_t gfp);

/* True if the held segment is below the floor, or is full enough for @motive and can grow. */
static inline bool chtable_should_grow(const struct chtable *table, struct chtable_view view,
				       enum chtable_motive motive)
{
	bool early = motive == CHTABLE_AHEAD && !view.seg->starved;
	unsigned int mark = early ? chtable_due_mark(view) : chtable_threshold(view.lines);

	return view.seg->shape < chtable_floor(table) ||
	       (view.seg->count >= mark && view.seg->shape < CHTABLE_LAST_SHAPE);
}

/* The other half of @view's parent, or a NULL segment if that half is split further. */
static inline struct chtable_view chtable_buddy(const struct chtable *table,
						struct chtable_view view, u32 hash)
{
	struct chtable_view buddy;

	buddy = __chtable_descend(__chtable_root(table), chtable_buddy_hash(view.depth, hash));
	if (buddy.depth != view.depth)
		buddy.seg = NULL;
	return buddy;
}

void chtable_advance(struct chtable *table, u32 hash);
void chtable_end_write_slow(struct chtable *table, struct chtable_segment *seg, u32 hash,
			    unsigned long flags) __releases(RCU);

/* A holder that may have changed the entries with its hash ends the hold with this. */
static __always_inline void chtable_end_write(struct chtable *table, struct chtable_hold hold)
	__releases(RCU)
{
	if (likely(hold.seg) && unlikely(chtable_is_copying(hold.seg)))
		chtable_end_write_slow(table, hold.seg, hold.hash, hold.flags);
	else
		chtable_unlock_segment(hold);
}

#endif /* _CHTABLE_RESIZE_H */
