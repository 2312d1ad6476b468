/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_WALK_H
#define _CHTABLE_WALK_H

#include "search.h"

/* A position orders all entries of a table: the hash, then the rank. */
#define CHTABLE_RANK_BITS	3

static inline u64 chtable_position(u32 hash, unsigned long rank)
{
	return (u64)hash << CHTABLE_RANK_BITS | rank;
}

/* The most steps of one scan. Few enough to end between two writes of a busy segment. */
#define CHTABLE_SCAN_STEPS	32

unsigned int chtable_next_positions(const struct chtable *table, struct chtable_cursor *cursor,
				    void **objs, u64 *positions, unsigned int nr);
void *chtable_next_in_order(const struct chtable *table, u64 *position);
void *chtable_next_after(const struct chtable *table, u64 *position, u8 *depth);

#endif /* _CHTABLE_WALK_H */
