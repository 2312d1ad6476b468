// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The dimensions of a segment for every depth and size.
 */
#include <linux/build_bug.h>
#include <linux/export.h>

#include "shape.h"

#define LIMIT(b)	CHTABLE_LIMIT(CHTABLE_LINES(b) * CHTABLE_SLOTS)

#define SHAPE(d, n, b)				\
[CHTABLE_SHAPE_INDEX(d, n)] = {			\
	.mask = U32_MAX >> (d),			\
	.scale = CHTABLE_LINES(b) << (d),	\
	.bytes = (b),				\
	.limit = LIMIT(b),			\
	.lines = CHTABLE_LINES(b),		\
	.sparse = CHTABLE_SPARSE(LIMIT(b)),	\
	.depth = (d),				\
	.size = (n),				\
}

#define SMALL(n)	SHAPE(0, n, CHTABLE_SMALL_BYTES(n))
#define MEDIUM(d)	SHAPE(d, CHTABLE_MEDIUM, CHTABLE_MEDIUM_BYTES)
#define LARGE(d)	SHAPE(d, CHTABLE_LARGE, CHTABLE_LARGE_BYTES)

const struct chtable_shape chtable_shapes[] = {
	{ .mask = U32_MAX }, SMALL(0), SMALL(1), SMALL(2), SMALL(3), SMALL(4),
	MEDIUM(0), LARGE(0), MEDIUM(1), LARGE(1), MEDIUM(2), LARGE(2), MEDIUM(3), LARGE(3),
	MEDIUM(4), LARGE(4), MEDIUM(5), LARGE(5), MEDIUM(6), LARGE(6), MEDIUM(7), LARGE(7),
	MEDIUM(8), LARGE(8), MEDIUM(9), LARGE(9), MEDIUM(10), LARGE(10), MEDIUM(11), LARGE(11),
	MEDIUM(12), LARGE(12), MEDIUM(13), LARGE(13), MEDIUM(14), LARGE(14), MEDIUM(15), LARGE(15),
	MEDIUM(16), LARGE(16), MEDIUM(17), LARGE(17), MEDIUM(18), LARGE(18), MEDIUM(19), LARGE(19),
	MEDIUM(20), LARGE(20), MEDIUM(21), LARGE(21),
};
EXPORT_SYMBOL_NS_GPL(chtable_shapes, CHTABLE_NAMESPACE);

static_assert(CHTABLE_SMALL_SIZES == 5);
static_assert(CHTABLE_SHAPE_INDEX(CHTABLE_MAX_DEPTH, CHTABLE_LARGE) < ARRAY_SIZE(chtable_shapes));
static_assert(ARRAY_SIZE(chtable_shapes) <= CHTABLE_SHAPE_MASK + 1);
static_assert(CHTABLE_LARGE_BYTES <= PAGE_SIZE);
static_assert(CHTABLE_SMALL_BYTES(0) > CHTABLE_HEADER_BYTES);
static_assert(sizeof(struct chtable_line) == CHTABLE_LINE_BYTES);
static_assert(CHTABLE_AWAY_SHIFT + CHTABLE_SLOTS <= CHTABLE_FILTER_SHIFT);
/* The scale fits its field. */
static_assert((u64)CHTABLE_LARGE_LINES << CHTABLE_MAX_DEPTH <= U32_MAX);
