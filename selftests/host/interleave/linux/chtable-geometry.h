/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Tiny segments and branches, in place of the real dimensions: seven keys split a
 * segment, and can take the directory through all its levels.
 *
 *	size		lines	slots	threshold
 *	first		1	2	1
 *	second		2	4	3
 *	large		4	8	6
 */
#ifndef _LINUX_CHTABLE_GEOMETRY_H
#define _LINUX_CHTABLE_GEOMETRY_H

/* The least with which both halves of a split can have two references each. */
#define CHTABLE_ROOT_BITS	3
#define CHTABLE_BRANCH_BITS	2
#define CHTABLE_DEEP_BITS	1

#define CHTABLE_LINE_BYTES	32
#define CHTABLE_SLOTS		2
#define CHTABLE_FILTER_BITS	16

#define TINY_BYTES(lines)	(CHTABLE_HEADER_BYTES + (lines) * CHTABLE_LINE_BYTES)

#define CHTABLE_SMALL_SIZES	2
#define CHTABLE_SMALL_BYTES(n)	TINY_BYTES((n) + 1)
#define CHTABLE_LARGE_BYTES	TINY_BYTES(4)

/* A large segment asks the worker at five entries, and is due at four. */
#define CHTABLE_LEAD		1

/* A large segment has two slices. */
#define CHTABLE_SLICE_BUCKETS	2
#define CHTABLE_SLICE_ENTRIES	6
#define CHTABLE_SLICE_LINES	4

#define CHTABLE_PASS_BITS	1

#endif /* _LINUX_CHTABLE_GEOMETRY_H */
