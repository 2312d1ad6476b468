/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_SHAPE_H
#define _CHTABLE_SHAPE_H

#include <linux/chtable.h>

/**
 * enum chtable_size - The sizes of a segment, after the small ones.
 * @CHTABLE_MEDIUM: What a split or a merge makes.
 * @CHTABLE_LARGE: The last size before a split.
 * @CHTABLE_SKEWED: As large, but with few buckets and a tail that any hashes
 *	fit. For the half of a split whose entries crowd at its upper end.
 *
 * Only a segment of depth 0 can be small.
 */
enum chtable_size {
	CHTABLE_MEDIUM = CHTABLE_SMALL_SIZES,
	CHTABLE_LARGE,
	CHTABLE_SKEWED,
};

#define CHTABLE_BYTES(size)						\
	((size) >= CHTABLE_LARGE ? CHTABLE_LARGE_BYTES :		\
	 (size) == CHTABLE_MEDIUM ? CHTABLE_MEDIUM_BYTES : CHTABLE_SMALL_BYTES(size))

#define CHTABLE_LARGE_LIMIT	CHTABLE_LIMIT(CHTABLE_SLOTS(CHTABLE_LARGE_BYTES))

/* Index 0 marks a node. The small sizes follow, then three sizes per depth. */
#define CHTABLE_SHAPE_INDEX(depth, size)	(1 + 3 * (depth) + (size))

static inline const struct chtable_shape *chtable_shape(unsigned int depth, unsigned int size)
{
	return &chtable_shapes[CHTABLE_SHAPE_INDEX(depth, size)];
}

static inline unsigned int chtable_buckets(const struct chtable_shape *shape)
{
	return shape->scale >> shape->depth;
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

/* The hash bit that parts the two halves of a segment. */
static inline u32 chtable_half_bit(const struct chtable_shape *shape)
{
	return shape->mask / 2 + 1;
}

#endif /* _CHTABLE_SHAPE_H */
