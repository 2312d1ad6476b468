/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RESIZE_H
#define _CHTABLE_RESIZE_H

#include "layout/directory.h"
#include "layout/flags.h"

/**
 * enum chtable_motive - Who resizes, and so towards what.
 * @CHTABLE_GROW: A worker grows a segment that is at its threshold or below the floor.
 * @CHTABLE_TIDY: A worker shrinks or merges a sparse one, or ends a resize that was left.
 * @CHTABLE_AHEAD: As @CHTABLE_GROW, and also a large segment that is nearly at its threshold.
 * @CHTABLE_INSERT: As @CHTABLE_GROW, by a writer that will not stay until the end.
 * @CHTABLE_RESERVE: As @CHTABLE_GROW, by a caller that has time to build many segments.
 */
enum chtable_motive {
	CHTABLE_GROW,
	CHTABLE_TIDY,
	CHTABLE_AHEAD,
	CHTABLE_INSERT,
	CHTABLE_RESERVE,
};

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
