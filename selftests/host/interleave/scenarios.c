// SPDX-License-Identifier: GPL-2.0
/*
 * The scenarios. script.h has the verbs, and linux/chtable-geometry.h the sizes.
 *
 * A read section that starts after a call_rcu() sees all before it. Readers that
 * are to meet stale values therefore keep one section, in parentheses.
 */
#include "scenarios.h"

/* One large segment, in which 20 and 30 follow whatever is lower. */
#define CLUSTER		"insert 20 30 c0 d0 e0 remove c0 d0 e0 "
/* One large segment that is full, with three entries for each half. */
#define FULL		"insert 10 30 50 90 b0 d0 "
/* Two medium segments of depth 1, with four references each. */
#define HALVES		FULL "insert 70 "
/* The same, but a walk finds nothing before 60, which has another reference than 00. */
#define HIGH_HALF	"insert 68 70 74 90 b0 d0 78 "
/* Two of depth 1 that the pending work will merge. */
#define SPARSE		HALVES "remove 30 50 70 b0 d0 "
/* The same at depth 2, beside an upper half that is too full to join them. */
#define QUARTERS	HALVES "insert 20 40 60 remove 20 30 40 50 60 "
/* These part only at depth 6, on the third level of the directory. */
#define NARROW		"insert 00 01 02 03 04 05 "

const struct scenario scenarios[] = {
	/* Moves within a segment. */
	{
		"insert", CLUSTER "insert 34 38 50",
		{ "insert 10", "( lookup 20 50 10 10 )" },
		"shift retry frozen stale", 4, { 2, 2 },
	}, {
		"remove", CLUSTER "insert 10 34 38 50",
		{ "remove 10", "( lookup 20 50 10 10 )" },
		"shift retry frozen stale grace", 4, { 2, 2 },
	}, {
		"to-and-fro", CLUSTER "insert 10",
		{ "remove 10 insert 10 remove 20", "( lookup 30 20 20 )" },
		"shift retry frozen stale", 4, { 2, 2 },
	}, {
		"replace", CLUSTER "insert 10",
		{ "remove 10 put 20 insert 10", "( lookup 20 20 sync lookup 20 )" },
		"shift replace frozen stale", 4, { 2, 2 },
	}, {
		"batch", CLUSTER,
		{ "insert 10 remove 20", "( batch 10 20 30 sync batch 20 )" },
		"shift retry frozen stale", 3, { 2, 1 },
	}, {
		"batch-again", CLUSTER "insert 10 remove 30",
		{ "remove 10 put 20 insert 10", "( lookup 20 batch 20 batch 20 )" },
		"shift replace frozen stale", 3, { 2, 2 },
	}, {
		"two-readers", CLUSTER "remove 30",
		{ "insert 10 remove 10", "( lookup 10 )", "( sync lookup 10 )" },
		"shift retry frozen stale", 3, { 2, 1 },
	}, {
		"two-writers", CLUSTER,
		{ "insert 10 unlink 20", "get 10 replace 20", "( lookup 20 )" },
		"shift replace contention frozen stale", 2, { 2, 1 },
	}, {
		"limit", HALVES "remove 70",
		{ "insert 20 remove 10", "insert a0 a0", "count" },
		"refusal", 3, { 2, 1 }, .max_entries = 7,
	}, {
		"walk-insert", CLUSTER,
		{ "insert 10 28", "( walk )" },
		"shift retry frozen stale", 3, { 2, 2 },
	}, {
		"walk-remove", CLUSTER "insert 10",
		{ "remove 10 20", "( walk )" },
		"shift retry frozen stale", 3, { 2, 2 },
	}, {
		"walk-empty", CLUSTER "remove 20 30",
		{ "insert 20 10 remove 20", "( lookup 20 walk )" },
		"shift retry frozen stale", 3, { 2, 2 },
	},

	/* Equal hashes. */
	{
		"equal", CLUSTER "insert 20b 20c",
		{ "remove 20 insert 20d", "( lookup 20c 20d batch 20b )" },
		"shift retry frozen stale", 3, { 2, 1 },
	}, {
		"equal-walk", CLUSTER "insert 20b 20c remove 30",
		{ "put 20b remove 20 insert 20d", "walk" },
		"shift replace retry frozen stale", 3, { 2, 1 },
	}, {
		"equal-split", "insert 20 20b 20c 90 90b 90c remove 20 insert 20d",
		{ "insert 20e", "replace 90b", "walk" },
		"split replace restart frozen", 2, { 1, 1 },
	}, {
		"equal-merge", HALVES "insert 90b remove 10 30 50 70 b0 d0",
		{ "work remove 90 insert 90c", "( walk lookup 90b )" },
		"merge shift frozen stale grace", 3, { 2, 1 },
	}, {
		"equal-overflow", "insert 00 00b 00c 00d 00e 00f",
		{ "insert 00g", "remove 00b", "lookup 00f" },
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
		{ "insert 60", "( batch 60 walk )" },
		"resize frozen stale grace", 3, { 2, 1 },
	}, {
		"lookup-walk", HIGH_HALF,
		{ "insert 60", "( lookup 60 walk )" },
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
		"skew", "insert 60 64 68 6c 70 74",
		{ "insert 90 remove 64", "( lookup 74 64 )" },
		"split skew frozen stale", 3, { 2, 1 },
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

	/* Growing ahead. */
	{
		"ahead", HALVES "remove 50 70 insert 20",
		{ "work", "insert 40 remove 10", "( lookup 20 40 )" },
		"ahead resize restart frozen stale grace", 2, { 1, 1 }, .grows_ahead = true,
	}, {
		/* A successor asks again on the setup's CPU, so that its list forms a loop. */
		"ahead-again", HALVES "remove 50 70 d0 insert 20",
		{ "insert 40 60", "work work", "insert f0" },
		"request ahead resize split restart", 2, { 1, 1 }, .grows_ahead = true,
	}, {
		/* The lists go with the counters, in a merge to depth 0. */
		"ahead-merge", SPARSE,
		{ "work work", "insert 20 30 remove 20 30" },
		"request ahead merge restart", 2, { 2, 1 }, .grows_ahead = true,
	}, {
		"ahead-reserve", HALVES "insert 20",
		{ "work", "reserve 08" },
		"ahead split resize refill restart", 2, { 2, 1 }, .grows_ahead = true,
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
		"split resize refill restart frozen", 2, { 1, 1 },
	}, {
		"reserve-split", HALVES "insert 08 28",
		{ "reserve 08", "insert 60" },
		"split resize refill restart", 3, { 2, 1 },
	}, {
		"reserve-merge", SPARSE,
		{ "reserve 08 noalloc 20 30 40 50 60", "work" },
		"merge resize refill restart", 2, { 2, 1 },
	}, {
		"spares", "reserve 08 insert 10 20 30 50 60 70",
		{ "noalloc 40 work", "noalloc 08", "lookup 50" },
		"spare split refill restart frozen", 2, { 1, 1 },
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
	{ }
};
