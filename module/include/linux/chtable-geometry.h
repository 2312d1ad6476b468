/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The dimensions of lines, segments and the directory. Private to chtable.
 *
 * They stand alone so that a test can build the same code with tiny ones.
 */
#ifndef _LINUX_CHTABLE_GEOMETRY_H
#define _LINUX_CHTABLE_GEOMETRY_H

/* The root node fills 4 KiB. */
#define CHTABLE_ROOT_BITS	9
/* A new node serves two segments, so a larger one would show in the memory. */
#define CHTABLE_NODE_BITS	6
/* Further down there are tens of thousands of nodes. Small ones keep those in the cache. */
#define CHTABLE_DEEP_BITS	3

/*
 * A line is eight words. Its control word must be loaded in one access, and has
 * room for the tags of five slots, or of three on a 32-bit machine.
 */
#define CHTABLE_LINE_BYTES	BITS_PER_LONG
#define CHTABLE_SLOTS		(BITS_PER_LONG == 64 ? 5 : 3)
#define CHTABLE_FILTER_BITS	(BITS_PER_LONG == 64 ? 16 : 4)

/*
 * Bytes in a segment of each size. The largest is 4 KiB whatever the page
 * size, which bounds the work. The one below is about 1/sqrt(2) of that, so a
 * growing segment never doubles; eleven of them fill a 32 KiB slab.
 */
#define CHTABLE_SMALL_SIZES	5
#define CHTABLE_SMALL_BYTES(n)	((n) || CHTABLE_HEADER_BYTES <= 64 ? 128 << (n) : 256)
#define CHTABLE_MEDIUM_BYTES	2944
#define CHTABLE_LARGE_BYTES	4096

/* A segment grows at 80% load, above which clusters lengthen fast. */
#define CHTABLE_LIMIT(slots)	((slots) * 4 / 5)
/* With fewer entries than this, a segment fills half of the next smaller size at most. */
#define CHTABLE_SPARSE(limit)	(((limit) + 3) / 4)

#endif /* _LINUX_CHTABLE_GEOMETRY_H */
