/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_ROOM_H
#define _CHTABLE_ROOM_H

#include <linux/log2.h>

#include "layout/segment.h"

/**
 * enum chtable_claim - The right of an insert to a spare slot.
 * @CHTABLE_NO_CLAIM: Only if the segment has all its successors.
 * @CHTABLE_PAID: Also if it has some, since this insert has allocated one.
 * @CHTABLE_BORROWED: In any case. The worker is asked for the successors.
 * @CHTABLE_KEPT: The same, and also to the slots that a table with hooks keeps back.
 */
enum chtable_claim {
	CHTABLE_NO_CLAIM,
	CHTABLE_PAID,
	CHTABLE_BORROWED,
	CHTABLE_KEPT,
};

/* A segment keeps back 2 to the power of this many slots, which is about a tenth of them. */
static inline unsigned int chtable_kept_bits(struct chtable_view view)
{
	return ilog2(chtable_slots(view) / 9 | 1);
}

bool chtable_may_allocate(gfp_t gfp);
int chtable_check_room(struct chtable *table, struct chtable_segment *seg, u32 hash, gfp_t gfp,
		       int claim);
int chtable_make_room(struct chtable *table, u32 hash, gfp_t gfp, enum chtable_claim claim);
void chtable_count_refusal(struct chtable *table, int err);
void chtable_refuse(struct chtable *table, int err);

#endif /* _CHTABLE_ROOM_H */
