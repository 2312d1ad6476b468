/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The dimensions of segments and of the directory. Private to chtable.
 *
 * They stand alone so that a test can build the same code with tiny ones.
 */
#ifndef _LINUX_CHTABLE_GEOMETRY_H
#define _LINUX_CHTABLE_GEOMETRY_H

/* The root node fills 4 KiB. */
#define CHTABLE_ROOT_BITS	9
/* A new node serves two segments, so a larger one would show in the memory. */
#define CHTABLE_NODE_BITS	6

/* Slots that a lookup passes over with one comparison. As many empty ones end a segment. */
#define CHTABLE_SCAN		4

/*
 * Bytes in a segment of each size. The largest is 4 KiB whatever the page
 * size, which bounds the work. The one below is about 1/sqrt(2) of that, so a
 * growing segment never doubles; eleven of them fill a 32 KiB slab.
 */
#define CHTABLE_SMALL_SIZES	5
#define CHTABLE_SMALL_BYTES(n)	((n) || CHTABLE_HEADER_BYTES <= 40 ? 128 << (n) : 256)
#define CHTABLE_MEDIUM_BYTES	2944
#define CHTABLE_LARGE_BYTES	4096

/* An even number of slots keeps the pointers behind the hashes aligned. */
#define CHTABLE_SLOTS(bytes) \
	((((bytes) - CHTABLE_HEADER_BYTES - CHTABLE_SCAN * sizeof(u32)) / \
	  (sizeof(u32) + sizeof(void *))) & ~1UL)

/* Clusters lengthen fast above 80% load. */
#define CHTABLE_LIMIT(slots)	((slots) * 4 / 5)

/*
 * Random hashes overflow a sixteenth of a full segment about once in 1,000
 * times. With three slots, the smallest segment takes any four entries.
 */
#define CHTABLE_TAIL(slots)	((slots) < 48 ? 3 : (slots) / 16)

/*
 * A segment is grown in the background once it has room for only so many more
 * entries, which costs about 3% of memory. Below this depth, that many inserts
 * come too soon for a worker.
 */
#define CHTABLE_AHEAD_ENTRIES	8
#define CHTABLE_AHEAD_DEPTH	5

#endif /* _LINUX_CHTABLE_GEOMETRY_H */
