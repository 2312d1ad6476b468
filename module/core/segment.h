/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_SEGMENT_H
#define _CHTABLE_SEGMENT_H

#include "line.h"

/* A position orders all entries of a table: the hash, then the rank. */
#define CHTABLE_RANK_BITS	3

static inline u64 chtable_position(u32 hash, unsigned long rank)
{
	return (u64)hash << CHTABLE_RANK_BITS | rank;
}

static __always_inline u32 chtable_read_begin(const struct chtable_segment *seg)
{
	u32 moves = READ_ONCE(seg->moves);

	/* See every copy made before this count; pairs with (B) in chtable_count_move(). */
	smp_rmb();
	return moves;
}

/* False if no entry lost its last slot to a move, and no slot was reused. */
static __always_inline bool chtable_read_retry(const struct chtable_segment *seg, u32 moves)
{
	/* See the count of every change seen; pairs with (C) in chtable_count_move(). */
	smp_rmb();
	return unlikely(READ_ONCE(seg->moves) != moves);
}

/*
 * As __chtable_search(), for any distance, equal tags and writers in the way. It offers
 * each likely object to @test, and returns the first result that is not NULL.
 */
static __always_inline void *
chtable_search_lines(struct chtable_view view, u32 hash,
		     void *(*test)(const void *key, const void *params, void *obj),
		     const void *key, const void *params)
{
	unsigned long control, matches;
	struct chtable_line *line;
	u8 middle = hash >> 8;
	void *obj;
	u32 moves;

	do {
		moves = chtable_read_begin(view.seg);
		for (line = __chtable_home(view, hash);; line = __chtable_after(view, line)) {
			control = READ_ONCE(line->control);
			matches = __chtable_match(control, hash);
			for (; matches; matches &= matches - 1) {
				obj = __chtable_candidate(line, matches);
				if (!obj || READ_ONCE(line->middle[__ffs(matches) / 8]) != middle)
					continue;
				obj = test(key, params, obj);
				if (obj)
					return obj;
			}
			/* At any moment some line has an empty filter, so this ends. */
			if (!__chtable_spilled(control, hash))
				break;
		}
	} while (chtable_read_retry(view.seg, moves));

	return NULL;
}

int chtable_segment_cache_init(void);
void chtable_segment_cache_exit(void);
void *chtable_segment_alloc(unsigned int shape, gfp_t gfp, int nid);
void chtable_segment_free_later(struct chtable_segment *seg);

#endif /* _CHTABLE_SEGMENT_H */
