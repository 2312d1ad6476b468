/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DIRECTORY_H
#define _CHTABLE_DIRECTORY_H

#include "segment.h"

/* Hash bits that the branch below @depth consumes. */
static inline unsigned int chtable_branch_bits(unsigned int depth)
{
	if (depth >= CHTABLE_TWO_LEVELS)
		return CHTABLE_DEEP_BITS;
	return depth ? CHTABLE_BRANCH_BITS : CHTABLE_ROOT_BITS;
}

/* A branch's address must leave the shape's bits clear. */
static inline size_t chtable_branch_bytes(unsigned int depth)
{
	return max_t(size_t, sizeof(void *) << chtable_branch_bits(depth), CHTABLE_SHAPE_MASK + 1);
}

/* True if a segment of this depth has one reference, so its split adds a branch. */
static inline bool chtable_needs_branch(unsigned int depth)
{
	return !depth || depth == CHTABLE_ROOT_BITS || depth == CHTABLE_TWO_LEVELS ||
	       depth == CHTABLE_THREE_LEVELS;
}

bool chtable_directory_start(struct chtable *table, void *ref);
bool chtable_directory_empty(struct chtable *table);
void chtable_directory_end(struct chtable *table, struct chtable_view old);
void chtable_directory_replace(struct chtable *table, u32 hash, struct chtable_view old);
void chtable_directory_merge(struct chtable *table, u32 hash, struct chtable_view lower,
			     struct chtable_view upper);
bool chtable_directory_leads_to(struct chtable *table, u32 hash, struct chtable_view view);

#endif /* _CHTABLE_DIRECTORY_H */
