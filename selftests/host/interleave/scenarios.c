// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The scenarios. script.h has the verbs, and linux/chtable-geometry.h the sizes.
 *
 * A read section that starts after a call_rcu() sees all before it. Readers that
 * are to meet stale values therefore keep one section, in parentheses.
 */
#include "scenarios.h"

/* One large segment that is empty. Its buckets begin at 00, 40, 80 and c0. */
#define LARGE		"insert 10 20 50 60 90 remove 10 20 50 60 90 "
/* One large segment that is full, with three entries for each half. */
#define FULL		"insert 10 30 50 90 b0 d0 "
/* Two medium segments of depth 1, with four references each. */
#define HALVES		FULL "insert 70 "
/* The same, but a walk finds nothing before 28, which has another reference than 00. */
#define HIGH_HALF	"insert 28 70 74 90 b0 d0 7c "
/* Two of depth 1 that the pending work will merge. */
#define SPARSE		HALVES "remove 30 50 70 b0 d0 "
/* The same at depth 2, beside an upper half that is too full to join them. */
#define QUARTERS	HALVES "insert 20 40 60 remove 20 30 40 50 60 "
/* These part only at depth 6, on the third level of the directory. */
#define NARROW		"insert 00 01 02 03 04 05 "

const struct scenario scenarios[] = {
	/* Within one line. */
	{
		"fill", LARGE "insert 10",
		{ "insert 20 remove 10", "( lookup 20 20 10 10 )" },
		"quick retry frozen stale grace", 4, { 2, 2 },
	}, {
		/* Another key with the same tag takes over the slot. */
		"reuse", LARGE "insert 11",
		{ "remove 11 insert 21", "( lookup 11 11 21 21 )" },
		"quick retry frozen stale grace", 4, { 2, 2 },
	}, {
		"same-tag", LARGE "insert 11 21",
		{ "remove 11 put 21 insert 31", "( lookup 21 11 11 31 )" },
		"replace retry frozen stale", 3, { 2, 2 },
	}, {
		"sample", LARGE "insert 10",
		{ "remove 10 insert 50", "( lookup 10 sample lookup 50 )" },
		"quick frozen stale", 3, { 2, 2 },
	},

	/* Spills and moves, each beside a miss of one load. */
	{
		"spill", LARGE "insert 10 20",
		{ "insert 30", "( lookup 30 30 13 34 )" },
		"spill quick frozen stale", 4, { 2, 2 },
	}, {
		/* The first lookup passes the bucket for its filter bit, which 13 has set. */
		"hit-again", LARGE "insert 10 20 13",
		{ "remove 13 insert 30", "( lookup 30 30 )" },
		"spill clear quick frozen stale", 3, { 2, 2 },
	}, {
		/* A walk sees the new entry in its line, without the bucket's filter. */
		"walk-lookup", LARGE "insert 10 20",
		{ "insert 30", "( steps lookup 30 )" },
		"spill quick frozen stale", 3, { 2, 2 },
	}, {
		"clear", LARGE "insert 10 20 30",
		{ "remove 30 insert 13", "( lookup 30 30 13 13 )" },
		"clear spill quick retry frozen stale", 4, { 2, 2 },
	}, {
		"push", LARGE "insert 10 20 50 60",
		{ "insert 30", "( lookup 50 50 30 30 70 )" },
		"push quick retry frozen stale", 4, { 2, 2 },
	}, {
		/* The new key has the tag of the one whose slot it takes. */
		"push-tag", LARGE "insert 10 20 51 60",
		{ "insert 31", "( lookup 51 31 31 )" },
		"push quick retry frozen stale", 4, { 2, 2 },
	}, {
		/* It moves an entry that is away already. */
		"push-far", LARGE "insert 10 20 30 50 60 70",
		{ "noalloc 38", "( lookup 60 70 50 38 38 )" },
		"push spare quick retry frozen stale", 3, { 2, 2 },
	}, {
		"pull", LARGE "insert 10 20 30 50 60",
		{ "remove 10", "( lookup 30 30 60 60 10 10 )" },
		"pull clear quick retry frozen stale grace", 4, { 2, 2 },
	}, {
		/* Its entries have passed two lines, and the next line has two buckets. */
		"pull-far", LARGE "insert 10 20 30 34 50 38",
		{ "remove 10 20", "( lookup 38 38 50 10 )" },
		"pull clear quick retry frozen stale", 3, { 2, 2 },
	}, {
		"push-wrap", LARGE "insert 90 a0 d0 e0",
		{ "insert b0", "( lookup d0 d0 b0 b0 f0 )" },
		"push wrap quick retry frozen stale", 4, { 2, 2 },
	}, {
		"pull-wrap", LARGE "insert d0 e0 f0 10 20",
		{ "remove d0", "( lookup f0 f0 20 d0 d0 )" },
		"pull wrap clear quick retry frozen stale", 4, { 2, 2 },
	}, {
		/* Every slot is in use. */
		"full-ring", LARGE "insert 10 20 30 90 a0 b0 noalloc d0",
		{ "noalloc 94 remove 90", "( lookup d0 b0 38 steps )" },
		"push pull wrap spare retry frozen stale", 2, { 1, 2 },
	}, {
		"to-and-fro", LARGE "insert 10 20 30 50 60",
		{ "remove 10 insert 10 remove 20", "( lookup 60 30 30 )" },
		"push pull clear retry frozen stale", 4, { 2, 2 },
	}, {
		"replace", LARGE "insert 10 20 30",
		{ "remove 10 put 30 insert 10", "( lookup 30 30 sync lookup 30 )" },
		"pull replace frozen stale", 4, { 2, 2 },
	}, {
		"batch", LARGE "insert 10 20 50 60",
		{ "insert 30 remove 20", "( batch 30 20 50 sync batch 20 )" },
		"push pull retry frozen stale", 3, { 2, 1 },
	}, {
		"batch-again", LARGE "insert 10 20 30",
		{ "remove 10 put 30 insert 10", "( lookup 30 batch 30 batch 30 )" },
		"pull replace frozen stale", 3, { 2, 2 },
	}, {
		"two-readers", LARGE "insert 10 20",
		{ "insert 30 remove 30", "( lookup 30 )", "( sync lookup 30 )" },
		"spill clear retry frozen stale", 3, { 2, 1 },
	}, {
		"two-writers", LARGE "insert 20 30 50 60",
		{ "insert 10 unlink 20", "get 10 replace 20", "( lookup 20 )" },
		"push pull replace contention frozen stale", 2, { 2, 1 },
	}, {
		"limit", HALVES "remove 70",
		{ "insert 20 remove 10", "insert a0 a0", "count" },
		"refusal", 3, { 2, 1 }, .max_entries = 7,
	},

	/* Walks. */
	{
		"walk-reuse", LARGE "insert 10 20",
		{ "remove 10 insert 30", "( walk )" },
		"retry frozen stale", 3, { 2, 2 },
	}, {
		"walk-push", LARGE "insert 10 20 50 60",
		{ "insert 30", "( walk )" },
		"push retry frozen stale", 3, { 2, 2 },
	}, {
		"walk-pull", LARGE "insert 10 20 30",
		{ "remove 10 20", "( walk )" },
		"pull clear retry frozen stale", 3, { 2, 2 },
	}, {
		"walk-wrap", LARGE "insert d0 e0 10",
		{ "insert f0 remove d0", "( steps )" },
		"spill pull wrap retry frozen stale", 3, { 2, 2 },
	}, {
		"walk-empty", LARGE,
		{ "insert 20 10 remove 20", "( lookup 20 walk )" },
		"retry frozen stale", 3, { 2, 2 },
	},

	/* Equal hashes. */
	{
		"equal", LARGE "insert 20 20b 20c",
		{ "remove 20 insert 20d", "( lookup 20c 20d batch 20b )" },
		"pull spill retry frozen stale", 3, { 2, 1 },
	}, {
		"equal-walk", LARGE "insert 20 20b 20c",
		{ "put 20b remove 20 insert 20d", "walk" },
		"pull replace retry frozen stale", 3, { 2, 1 },
	}, {
		"equal-split", "insert 20 20b 20c 90 90b 90c remove 20 insert 20d",
		{ "insert 20e", "replace 90b", "walk" },
		"split replace restart frozen", 2, { 1, 1 },
	}, {
		"equal-merge", HALVES "insert 90b remove 10 30 50 70 b0 d0",
		{ "work remove 90 insert 90c", "( walk lookup 90b )" },
		"merge frozen stale grace", 3, { 2, 1 },
	}, {
		"equal-overflow", "insert 00 00b 00c 00d 00e 00f",
		{ "insert 00g 00h 00i", "remove 00b", "lookup 00f" },
		"split refusal restart deepen", 2, { 1, 1 },
	},

	/* Growth. */
	{
		"first", "",
		{ "insert 10", "insert 90", "( lookup 10 count )" },
		"first resize contention frozen stale", 3, { 2, 1 },
	}, {
		"grow", "insert 10 50 90",
		{ "insert 30", "remove 50", "( lookup 50 sync lookup 50 )" },
		"resize restart frozen stale grace", 2, { 2, 1 },
	}, {
		"grow-shared", HALVES,
		{ "insert 20", "insert 08 18 1c", "lookup 70" },
		"resize split restart frozen grace", 2, { 1, 1 },
	}, {
		"batch-walk", HIGH_HALF,
		{ "insert 60 remove 28", "( batch 60 28 walk )" },
		"resize frozen stale grace", 3, { 2, 1 },
	}, {
		"lookup-walk", HIGH_HALF,
		{ "insert 60 remove 28", "( lookup 28 walk )" },
		"resize frozen stale grace", 3, { 2, 1 },
	}, {
		"split", FULL,
		{ "insert 70", "put 90", "( lookup 90 sync lookup 90 count )" },
		"split restart frozen stale grace", 2, { 2, 1 },
	}, {
		"split-race", FULL,
		{ "insert 70", "insert f0", "count" },
		"split restart contention frozen", 2, { 1, 1 },
	}, {
		"split-both", HALVES "insert 08 28 a0 c0 e0",
		{ "insert 60", "insert f0" },
		"split grace", 3, { 2, 1 },
	}, {
		"split-shared", HALVES "insert 08 28",
		{ "insert 60", "insert 18", "batch 30 70" },
		"split resize restart frozen grace", 2, { 1, 1 },
	}, {
		"split-walk", FULL,
		{ "insert 70 remove 90", "walk" },
		"split frozen stale grace", 3, { 2, 1 },
	}, {
		/* The lower half does not fit the medium size. */
		"lopsided", "insert 60 64 68 6c 70 74 noalloc 78",
		{ "insert 90 remove 64", "( lookup 74 64 )" },
		"split frozen stale", 3, { 2, 1 },
	}, {
		"deepen", NARROW,
		{ "insert 06", "remove 04", "lookup 05 04" },
		"deepen restart frozen grace", 2, { 1, 1 },
	}, {
		"deepen-batch", NARROW,
		{ "insert 06", "( batch 06 00 sync batch 06 )" },
		"deepen frozen stale grace", 2, { 2, 1 },
	}, {
		"deepen-walk", NARROW,
		{ "insert 06", "walk count" },
		"deepen frozen grace", 2, { 2, 1 },
	},

	/* Growth in the background. */
	{
		"spare", "insert 10 50 90",
		{ "noalloc 20 30 work", "insert 60 remove 10", "( lookup 20 50 )" },
		"spare ask refusal resize restart frozen stale grace", 2, { 1, 1 },
	}, {
		"refused", "",
		{ "noalloc 10 10", "work work", "insert 90 remove 90" },
		"refusal ask first last", 2, { 2, 1 },
	}, {
		/* The table is asked to grow and to shrink at once. */
		"grow-and-shrink", HALVES "remove 90 insert 20",
		{ "noalloc 40 60", "remove b0 d0", "work work" },
		"spare ask resize", 2, { 1, 1 },
	},

	/* Shrinking. */
	{
		"merge", SPARSE,
		{ "work", "put 90", "( lookup 90 sync lookup 90 )" },
		"merge restart frozen stale grace", 2, { 2, 1 },
	}, {
		"merge-shared", QUARTERS,
		{ "work", "insert 00 08 18", "lookup 70" },
		"merge resize restart frozen grace", 2, { 1, 1 },
	}, {
		"merge-grow", SPARSE,
		{ "work", "insert a0 b0 c0 d0" },
		"merge resize contention", 3, { 2, 1 },
	}, {
		/* With the lower half empty, a retired upper one would still fit. */
		"merge-empty", SPARSE "remove 10",
		{ "work", "insert a0 b0 c0 d0" },
		"merge resize contention", 3, { 2, 1 },
	}, {
		"merge-walk", SPARSE,
		{ "work", "remove 10", "walk" },
		"merge restart frozen grace", 2, { 1, 1 },
	}, {
		"merge-steps", SPARSE,
		{ "work", "insert 20", "steps" },
		"merge restart frozen grace", 2, { 1, 1 },
	}, {
		"merge-count", SPARSE,
		{ "work insert 30 50 70 b0 d0", "( count sync count )" },
		"merge split frozen stale grace", 3, { 2, 2 },
	}, {
		"collapse", NARROW "insert 06 remove 01 02 03 04 06",
		{ "work", "put 05", "batch 00 05" },
		"collapse restart frozen grace", 2, { 1, 1 },
	}, {
		"collapse-walk", NARROW "insert 06 remove 01 02 03 04 06",
		{ "work", "walk count" },
		"collapse frozen grace", 2, { 2, 1 },
	}, {
		"restart", "insert 10 20 remove 10 20",
		{ "insert 10 remove 10 insert 10 remove 10", "work work" },
		"stale", 2, { 4, 1 },
	}, {
		"last", "insert 10",
		{ "remove 10 work", "insert 90", "( lookup 90 walk )" },
		"last first restart frozen grace", 2, { 1, 1 },
	}, {
		"drain", SPARSE,
		{ "work", "remove 10", "remove 90" },
		"merge last restart", 2, { 2, 1 },
	},

	/* Reservation. */
	{
		"reserve", "insert 10 50 90",
		{ "reserve 10", "insert 30", "lookup 90" },
		"split resize restart frozen", 2, { 1, 1 },
	}, {
		"reserve-split", HALVES "insert 08 28",
		{ "reserve 08", "insert 60" },
		"split resize restart", 3, { 2, 1 },
	}, {
		"reserve-merge", SPARSE,
		{ "reserve 08 noalloc 20 30 40 50 60", "work" },
		"merge resize restart", 2, { 2, 1 },
	}, {
		"reserve-sparse", SPARSE,
		{ "reserve 08", "work" },
		"merge resize restart", 3, { 2, 1 },
	}, {
		"spares", "reserve 08 insert 10 20 30 50 60 70",
		{ "noalloc 40 work", "noalloc 08", "lookup 50" },
		"spare ask split restart frozen", 2, { 1, 1 },
	}, {
		"release", "reserve 08 insert 10 90",
		{ "reserve 00 work", "remove 10 insert 20" },
		"merge restart", 2, { 2, 1 },
	},

	/* Several objects per key. */
	{
		"multi", "insert 20 20b",
		{ "insert 20c unlink 20b 20c", "( lookup 20 20c 20b )" },
		"replace unlink frozen stale grace", 4, { 2, 2 }, .multi = true,
	}, {
		"multi-writers", "insert 20 20b 20c",
		{ "unlink 20b insert 20d", "unlink 20b 20 20c", "( lookup 20 20d )" },
		"replace unlink contention frozen stale", 2, { 1, 1 }, .multi = true,
	}, {
		"multi-split", FULL "insert 90b",
		{ "insert 70", "unlink 90b insert 90c", "walk" },
		"split unlink restart frozen grace", 2, { 1, 1 }, .multi = true,
	},

	/* rhashtable's interface. A chain has its newest object first. */
	{
		/* The reader stands on an object that moves to another chain. */
		"chain-move", "insert 20 20b 20c 90 lookup 90z",
		{ "move 20b", "( lookup 20 20 20b 20b )" },
		"chain retry frozen stale", 4, { 2, 2 }, .chains = true,
	}, {
		"chain-move-first", "insert 20 20b lookup 90z",
		{ "move 20b", "( lookup 20 20 20b 20b )" },
		"chain retry frozen stale", 4, { 2, 2 }, .chains = true,
	}, {
		/* The same, but the reader is in a segment that has been replaced. */
		"chain-move-resize", "insert 20 20b 50 90 lookup 90z",
		{ "insert d0 work move 20b", "( lookup 20 20 )" },
		"chain resize frozen stale grace", 3, { 2, 2 }, .chains = true,
	}, {
		"chain-spill", "insert 10 30 20 20b lookup 90z",
		{ "unlink 10 move 20b", "( lookup 20 20 )" },
		"chain pull retry frozen stale", 3, { 2, 1 }, .chains = true,
	}, {
		"chain-replace", "insert 20 20b 20c",
		{ "replace 20b insert 20d unlink 20c", "( lookup 20b 20b 20 20d 20d )" },
		"chain retry frozen stale grace", 3, { 2, 2 }, .chains = true,
	}, {
		"chain-writers", "insert 20 20b",
		{ "insert 20c unlink 20", "insert 20c unlink 20b 20", "( lookup 20c )" },
		"chain contention frozen stale", 2, { 1, 1 }, .chains = true,
	}, {
		"chain-walk", "insert 20 20b 20c 50",
		{ "move 20b insert 50b", "resume" },
		"chain contention frozen", 3, { 2, 1 }, .chains = true,
	}, {
		"chain-steps", "insert 20 20b 20c 50 90",
		{ "insert d0 work unlink 20b", "iterate" },
		"chain resize restart grace", 3, { 2, 1 }, .chains = true,
	}, {
		"list", "insert 20 20b 20p",
		{ "insert 20c unlink 20b 20c 20p", "( lookup 20 20c 20b 20 )" },
		"chain frozen stale grace", 3, { 2, 2 }, .chains = true, .multi = true,
	}, {
		/* The head of a list leaves, and its heir leads on to the other key. */
		"list-heir", "insert 20p 20 20b",
		{ "insert 20q unlink 20b 20p", "( lookup 20q 20q 20 )" },
		"chain frozen stale grace", 3, { 2, 2 }, .chains = true, .multi = true,
	}, {
		"list-walk", "insert 20p 20 20b 20c",
		{ "unlink 20b insert 20d 20q", "resume" },
		"chain contention", 3, { 2, 1 }, .chains = true, .multi = true,
	},
	{ }
};
