/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_ROOM_H
#define _CHTABLE_ROOM_H

#include "segment.h"

/**
 * enum chtable_claim - The right of an insert to a spare slot.
 * @CHTABLE_NO_CLAIM: Only if the segment has all its successors.
 * @CHTABLE_PAID: Also if it has some, since this insert has allocated one.
 * @CHTABLE_BORROWED: In any case. The worker is asked for the successors.
 */
enum chtable_claim {
	CHTABLE_NO_CLAIM,
	CHTABLE_PAID,
	CHTABLE_BORROWED,
};

int chtable_check_room(struct chtable *table, struct chtable_segment *seg, u32 hash, gfp_t gfp,
		       int claim);
int chtable_make_room(struct chtable *table, u32 hash, gfp_t gfp, enum chtable_claim claim);
void chtable_refuse(struct chtable *table, int err);

#endif /* _CHTABLE_ROOM_H */
