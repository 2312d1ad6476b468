/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_SHAPE_H
#define _CHTABLE_SHAPE_H

#include <linux/chtable-compat.h>
#include <linux/chtable.h>

/**
 * enum chtable_size - The sizes of a segment, after the small ones.
 * @CHTABLE_MEDIUM: What a split or a merge makes.
 * @CHTABLE_LARGE: The last size before a split.
 *
 * Only a segment of depth 0 can be small.
 */
enum chtable_size {
	CHTABLE_MEDIUM = CHTABLE_SMALL_SIZES,
	CHTABLE_LARGE,
};

#define CHTABLE_LINES(bytes)	(((bytes) - CHTABLE_HEADER_BYTES) / sizeof(struct chtable_line))
#define CHTABLE_LARGE_LINES	CHTABLE_LINES(CHTABLE_LARGE_BYTES)
#define CHTABLE_LARGE_LIMIT	CHTABLE_LIMIT(CHTABLE_LARGE_LINES * CHTABLE_SLOTS)

/*
 * Shapes stand in the order in which a table grows: the small sizes, and then the
 * other two for each depth. The first shape is that of a table without a segment.
 */
#define CHTABLE_SHAPE_INDEX(depth, size)	(1 + 2 * (depth) + (size))
#define CHTABLE_NO_SHAPE			(&chtable_shapes[0])
#define CHTABLE_FIRST_SHAPE			chtable_shape(0, 0)
#define CHTABLE_LAST_SHAPE			chtable_shape(CHTABLE_MAX_DEPTH, CHTABLE_LARGE)

#define CHTABLE_END_HASH	BIT_ULL(32)

static inline const struct chtable_shape *chtable_shape(unsigned int depth, unsigned int size)
{
	return &chtable_shapes[CHTABLE_SHAPE_INDEX(depth, size)];
}

/* No segment shrinks below this shape, and one that is below it should grow. */
static inline const struct chtable_shape *chtable_floor(const struct chtable *table)
{
	return &chtable_shapes[READ_ONCE(table->floor)];
}

static inline unsigned int chtable_slots(const struct chtable_shape *shape)
{
	return shape->lines * CHTABLE_SLOTS;
}

/* The first hash of the segment that holds @hash. */
static inline u32 chtable_first_hash(const struct chtable_shape *shape, u32 hash)
{
	return hash & ~shape->mask;
}

/* The first hash of the next segment, or 2^32. */
static inline u64 chtable_end_hash(const struct chtable_shape *shape, u32 hash)
{
	return (u64)(hash | shape->mask) + 1;
}

#endif /* _CHTABLE_SHAPE_H */
