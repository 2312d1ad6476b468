/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What follows from a segment's size and depth.
 */
#ifndef _CHTABLE_SHAPE_H
#define _CHTABLE_SHAPE_H

#include <linux/chtable-compat.h>
#include <linux/chtable.h>

#define CHTABLE_LAST_SHAPE	(CHTABLE_LARGE + CHTABLE_MAX_DEPTH)
#define CHTABLE_END_HASH	BIT_ULL(32)

static inline unsigned int chtable_shape_depth(unsigned int shape)
{
	return max(shape, CHTABLE_LARGE) - CHTABLE_LARGE;
}

static inline unsigned int chtable_shape_lines(unsigned int shape)
{
	return shape == CHTABLE_NO_SHAPE ? 0 : CHTABLE_LINES(__chtable_shape_bytes(shape));
}

/*
 * A segment starts to grow when it has this many entries. That is 75% of its slots, which
 * keeps clusters short until the last slice, and is four in the first segment.
 */
static inline unsigned int chtable_threshold(unsigned int lines)
{
	return (lines * CHTABLE_SLOTS * 3 + 1) / 4;
}

static inline unsigned int chtable_shape_threshold(unsigned int shape)
{
	return chtable_threshold(chtable_shape_lines(shape));
}

/* An insert that finds this many entries may ask the worker to grow the table ahead of time. */
static inline unsigned int chtable_ask_mark(struct chtable_view view)
{
	return chtable_threshold(view.lines) - (view.lines == CHTABLE_LARGE_LINES) * CHTABLE_LEAD;
}

/* The worker then splits each segment that has this many. */
static inline unsigned int chtable_due_mark(struct chtable_view view)
{
	return 2 * chtable_ask_mark(view) - chtable_threshold(view.lines);
}

static __always_inline struct chtable_view chtable_view_of(struct chtable_segment *seg)
{
	unsigned int shape = seg->shape;

	if (likely(shape > CHTABLE_LARGE))
		return (struct chtable_view){ seg, shape - CHTABLE_LARGE, CHTABLE_LARGE_LINES };
	return (struct chtable_view){ seg, 0, __chtable_lone_lines(shape) };
}

static inline unsigned int chtable_slots(struct chtable_view view)
{
	return view.lines * CHTABLE_SLOTS;
}

static inline size_t chtable_segment_bytes(struct chtable_view view)
{
	return CHTABLE_HEADER_BYTES + view.lines * sizeof(struct chtable_line);
}

/* No segment shrinks below this shape, and one that is below it should grow. */
static inline unsigned int chtable_floor(const struct chtable *table)
{
	return CHTABLE_NO_SHAPE + READ_ONCE(table->floor);
}

static inline void chtable_set_floor(struct chtable *table, unsigned int shape)
{
	lockdep_assert_held(&table->lock);
	WRITE_ONCE(table->floor, shape - CHTABLE_NO_SHAPE);
}

/* The first hash of a segment of @depth that holds @hash. */
static inline u32 chtable_first_hash(unsigned int depth, u32 hash)
{
	return hash & ~(U32_MAX >> depth);
}

/* The first hash of the next segment, or 2^32. */
static inline u64 chtable_end_hash(unsigned int depth, u32 hash)
{
	return (u64)(hash | U32_MAX >> depth) + 1;
}

/* 0 if @hash is in the lower half of its segment of @depth, and 1 in the upper. */
static inline unsigned int chtable_half(unsigned int depth, u32 hash)
{
	return hash << depth >> 31;
}

/* A hash in the segment that would merge with the one of @depth at @hash. */
static inline u32 chtable_buddy_hash(unsigned int depth, u32 hash)
{
	return hash ^ BIT(32 - depth);
}

#endif /* _CHTABLE_SHAPE_H */
