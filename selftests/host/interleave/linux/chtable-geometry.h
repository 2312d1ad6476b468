/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tiny segments and nodes, in place of the real dimensions: seven keys split a
 * segment, and can take the directory through all three levels.
 *
 *	size		slots	buckets	entries
 *	first		2	1	1
 *	other small	4	2	3
 *	medium		6	3	4
 *	large		8	4	6
 *	skewed		8	3	6
 */
#ifndef _LINUX_CHTABLE_GEOMETRY_H
#define _LINUX_CHTABLE_GEOMETRY_H

/* The least with which both halves of a split can have two references each. */
#define CHTABLE_ROOT_BITS	3
#define CHTABLE_NODE_BITS	2

#define CHTABLE_SCAN		4

#define TINY_SLOT		(sizeof(u32) + sizeof(void *))
#define TINY_BYTES(slots) \
	(CHTABLE_HEADER_BYTES + CHTABLE_SCAN * sizeof(u32) + (slots) * TINY_SLOT)

#define CHTABLE_SMALL_SIZES	5
#define CHTABLE_SMALL_BYTES(n)	TINY_BYTES((n) ? 4 : 2)
#define CHTABLE_MEDIUM_BYTES	TINY_BYTES(6)
#define CHTABLE_LARGE_BYTES	TINY_BYTES(8)

#define CHTABLE_SLOTS(bytes)	(((bytes) - TINY_BYTES(0)) / TINY_SLOT)
#define CHTABLE_LIMIT(slots)	((slots) * 3 / 4)
#define CHTABLE_TAIL(slots)	((slots) / 2)

/* From depth 1 in the scenarios that ask for it, and otherwise never. */
extern bool grows_ahead;

#define CHTABLE_AHEAD_ENTRIES	1
#define CHTABLE_AHEAD_DEPTH	(grows_ahead ? 1 : 32)

#endif /* _LINUX_CHTABLE_GEOMETRY_H */
