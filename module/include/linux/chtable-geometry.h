/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The dimensions of lines, segments and the directory. Private to chtable.
 *
 * They stand alone so that a test can build the same code with tiny ones.
 */
#ifndef _LINUX_CHTABLE_GEOMETRY_H
#define _LINUX_CHTABLE_GEOMETRY_H

/* The root branch fills 4 KiB. */
#define CHTABLE_ROOT_BITS	9
/* A new branch serves two segments, so a larger one would show in the memory. */
#define CHTABLE_BRANCH_BITS	6
/* Further down there are tens of thousands of branches, so they are small enough to stay cached. */
#define CHTABLE_DEEP_BITS	3

/*
 * A line is eight words. Its control word must be loaded in one access, and has
 * room for the tags of five slots, or of three on a 32-bit machine.
 */
#define CHTABLE_LINE_BYTES	BITS_PER_LONG
#define CHTABLE_SLOTS		(BITS_PER_LONG == 64 ? 5 : 3)
#define CHTABLE_FILTER_BITS	(BITS_PER_LONG == 64 ? 16 : 4)

/*
 * A table's only segment doubles through the small sizes. All other segments are large:
 * just under 4 KiB, whatever the page size.
 */
#define CHTABLE_SMALL_SIZES	5
#define CHTABLE_SMALL_BYTES(n)	((n) || CHTABLE_HEADER_BYTES <= 64 ? 128 << (n) : 256)
#define CHTABLE_LARGE_BYTES	4032

/*
 * This far below its threshold, a large segment asks the worker to split all that are within
 * twice as much. Hashes spread evenly, so one request serves many segments.
 */
#define CHTABLE_LEAD		10

/* A slice is the entries of this many buckets: 15 on average when a segment starts to grow. */
#define CHTABLE_SLICE_BUCKETS	4
/* A slice with more entries than this, or over more lines, is cut down to one hash. */
#define CHTABLE_SLICE_ENTRIES	32
#define CHTABLE_SLICE_LINES	16

/* A walk makes 16 passes, each over a part of every segment. */
#define CHTABLE_PASS_BITS	4

#endif /* _LINUX_CHTABLE_GEOMETRY_H */
