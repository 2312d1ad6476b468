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
/* One large segment that is at its threshold, with three entries for each half. */
#define FULL		"insert 10 30 50 90 b0 d0 "
/* These give it both successors, and copy the hashes below 80. The next write publishes. */
#define BEGIN		"grow 10 10 "
#define HALFWAY		BEGIN "grow 10 "
/* Two segments of depth 1, with four references each. */
#define HALVES		FULL HALFWAY "insert 70 "
/* The same, with the lower one halfway through a split, after which 28 has another reference. */
#define QUARTERING	"insert 28 70 74 90 b0 d0 " HALFWAY "insert 7c 60 64 " HALFWAY
/* Two of depth 1 that the pending work will merge. */
#define SPARSE		HALVES "remove 30 50 70 b0 d0 "
/* This starts the merge, and copies the hashes below c0. The next write publishes. */
#define MERGING		"shrink 10 10 10 10 "
/* Two of depth 2 that can merge, beside an upper half that is too full to join them. */
#define QUARTERS	HALVES "insert 20 40 " HALFWAY "remove 20 30 40 50 "
/* These part only at depth 6, on the third level of the directory. */
#define NARROW		"insert 00 01 02 03 04 05 "
/* With chains: d0 hangs on an anchor in the lower half, and the upper half is full. */
#define OUTGROWN	"noalloc 10 50 90 d0 insert 30 b0 grow 10 10 10 10 noalloc a0 c0 e0 f0 98 "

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
		/* The pull goes on through a line in which all are away, and across the end. */
		"pull-on", LARGE "insert 90 94 98 9c a0 d0 noalloc e0",
		{ "remove 90 94", "( lookup a0 d0 e0 )" },
		"pull wrap clear retry frozen stale", 3, { 2, 1 },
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
		/* The batch sees a later key's filter bit, and must not find the removed one. */
		"miss-then-batch", LARGE "insert 10 20 30",
		{ "remove 30 insert 13", "( lookup 30 batch 30 )" },
		"spill clear quick frozen stale", 3, { 2, 2 },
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
		/* One scan can see an entry in its old slot and in its new one. */
		"steps-pull", LARGE "insert 10 20 30",
		{ "remove 10", "( steps )" },
		"pull retry frozen stale", 3, { 2, 2 },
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
		"equal-merge", HALVES "insert 90b remove 10 30 50 70 b0 d0",
		{ "work remove 90 insert 90c", "( walk lookup 90b )" },
		"merge frozen stale grace", 3, { 2, 1 },
	}, {
		"equal-overflow", "insert 00 00b 00c 00d 00e 00f 00g",
		{ "insert 00h 00i work", "remove 00b", "lookup 00f" },
		"split refusal", 2, { 1, 1 },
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
		"batch-walk", QUARTERING,
		{ "insert 20 remove 28", "( batch 20 28 walk )" },
		"split frozen stale grace", 3, { 2, 1 },
	}, {
		"lookup-walk", QUARTERING,
		{ "remove 60 28", "( lookup 28 walk )" },
		"split frozen stale grace", 3, { 2, 1 },
	}, {
		"split", FULL HALFWAY,
		{ "insert 70", "put 90", "( lookup 90 sync lookup 90 count )" },
		"split mirror restart frozen stale grace", 2, { 2, 1 },
	}, {
		/* Two writers race to attach each successor. */
		"split-race", FULL,
		{ "insert 70", "insert f0 e0", "count" },
		"split contention frozen", 2, { 1, 1 },
	}, {
		"split-both", HALVES "insert 08 28 a0 c0 e0 " HALFWAY "grow 90 90 90",
		{ "insert 60", "insert f0" },
		"split grace", 3, { 2, 1 },
	}, {
		/* A successor begins its own split while it gets its references. */
		"split-shared", HALVES "remove 50 70 insert 04 08 18 28 " HALFWAY,
		{ "insert 60", "grow 10 10 10 10", "batch 30 60" },
		"split restart frozen grace", 2, { 1, 1 },
	}, {
		"split-walk", FULL HALFWAY,
		{ "insert 70 remove 90", "walk" },
		"split frozen stale grace", 3, { 2, 1 },
	}, {
		/* One successor is there, and the segment is no longer at its threshold. */
		"split-undone", FULL "insert 70",
		{ "remove 10 30 work", "insert f0", "lookup 70" },
		"give-up split", 2, { 1, 1 },
	}, {
		/* The slice has too many entries, so it goes one hash at a time. */
		"crowded", "insert 10 14 20 20b 50 60 noalloc 70 " BEGIN,
		{ "remove 10 insert 18", "put 20b 14", "( lookup 14 20 )" },
		"split mirror frozen stale", 2, { 1, 1 },
	}, {
		"deepen", NARROW,
		{ "noalloc 06 work", "remove 04", "lookup 05 04" },
		"deepen restart frozen grace", 2, { 1, 1 },
	}, {
		"deepen-batch", NARROW,
		{ "insert 06 07 06b", "( batch 06 00 sync batch 06 )" },
		"deepen frozen stale grace", 2, { 2, 1 },
	}, {
		"deepen-walk", NARROW,
		{ "noalloc 06 work", "walk count" },
		"deepen frozen grace", 2, { 2, 1 },
	},

	/*
	 * Writes during a split. Whichever comes first copies the lower half. So the key of
	 * each lies in the slice that it copies, or beyond it, or among those copied before.
	 */
	{
		"slice-insert", FULL BEGIN,
		{ "insert 20", "get a0", "( lookup 20 a0 )" },
		"split mirror frozen stale", 2, { 2, 1 },
	}, {
		"slice-remove", FULL BEGIN,
		{ "remove 10", "unlink 90", "walk" },
		"split mirror frozen", 2, { 1, 1 },
	}, {
		"slice-replace", FULL BEGIN,
		{ "put 10 replace 30", "replace 90", "( lookup 10 30 90 )" },
		"split mirror replace restart frozen stale", 2, { 1, 1 },
	}, {
		/* The writes push and pull entries across the end of the first slice. */
		"slice-moves", "insert 50 60 70 90 a0 d0 " BEGIN,
		{ "remove 50", "insert 74", "steps" },
		"split mirror push pull frozen", 2, { 1, 1 },
	}, {
		"slice-equal", "insert 20 20b 20c 90 90b d0 " BEGIN,
		{ "remove 20 insert 20d", "replace 90b", "walk" },
		"split mirror replace restart frozen", 2, { 1, 1 },
	}, {
		"slice-multi", FULL "insert 10b 90b " BEGIN,
		{ "insert 10c", "insert 90c", "( lookup 10c 90c )" },
		"split mirror replace frozen stale", 2, { 1, 1 }, .multi = true,
	}, {
		"slice-multi-remove", FULL "insert 10b 90b " BEGIN,
		{ "unlink 10b", "unlink 90b", "walk" },
		"split mirror replace frozen", 2, { 1, 1 }, .multi = true,
	}, {
		"slice-chain", FULL BEGIN,
		{ "insert 10b", "insert 90b", "( lookup 10b 90b )" },
		"split mirror chain frozen stale", 2, { 1, 1 }, .chains = true,
	}, {
		"slice-chain-remove", FULL "insert 10b 90b " BEGIN,
		{ "unlink 10b", "unlink 90b", "resume" },
		"split mirror chain", 2, { 1, 1 }, .chains = true,
	}, {
		"slice-chain-replace", FULL BEGIN,
		{ "replace 10", "replace 90", "( lookup 10 90 )" },
		"split mirror chain frozen stale", 2, { 1, 1 }, .chains = true,
	}, {
		"slice-list", FULL "insert 30b " BEGIN,
		{ "insert 10b unlink 30b", "insert 90b", "iterate" },
		"split mirror chain", 2, { 1, 1 }, .chains = true, .multi = true,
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
		/* The sixth key has asked early, and writes meet the worker's split. */
		"ahead", "insert 10 30 50 90 b0 work noalloc d0",
		{ "remove 10 noalloc 20", "work", "( lookup 30 d0 )" },
		"split mirror frozen", 2, { 1, 1 },
	}, {
		/* No early request is lost, although the sweep for another is under way. */
		"ahead-twice", HALVES "insert 20 a0 c0 work noalloc 60",
		{ "noalloc e0", "work" },
		"ahead split", 3, { 2, 1 },
	}, {
		/* A writer runs into its spares during such a sweep. */
		"ahead-spare", HALVES "insert 20 a0 c0 work noalloc 60",
		{ "noalloc e0 f0", "work" },
		"ahead spare split", 2, { 2, 1 },
	}, {
		/* The table is asked to grow and to shrink at once. */
		"grow-and-shrink", HALVES "remove 90 insert 20 work",
		{ "noalloc 40 60", "remove b0 d0", "work work" },
		"spare ask split", 2, { 1, 1 },
	}, {
		/* The writes stop in mid-split, and the worker finishes it. */
		"idle", FULL "work",
		{ "insert 70 f0", "work work" },
		"ask split", 3, { 2, 1 },
	},

	/* Shrinking. */
	{
		"merge", SPARSE,
		{ "work", "put 90", "( lookup 90 sync lookup 90 )" },
		"merge mirror restart frozen stale grace", 2, { 2, 1 },
	}, {
		/* The writers of both halves meet in the successor. */
		"merge-meet", SPARSE MERGING,
		{ "insert 20", "remove 90", "( lookup 20 90 )" },
		"merge mirror restart frozen stale grace", 2, { 2, 1 },
	}, {
		/* The successor begins a split while it gets its references. */
		"merge-shared", QUARTERS MERGING,
		{ "shrink 10", "insert 00 08 18 28 grow 10 10 10 10", "lookup 70" },
		"merge split restart frozen grace", 2, { 1, 1 },
	}, {
		"merge-outgrown", SPARSE "shrink 10",
		{ "insert a0 b0", "insert 20 30", "lookup 90" },
		"give-up mirror contention", 2, { 1, 1 },
	}, {
		/* The upper half splits while a merge is planned. */
		"merge-grow", SPARSE "remove 10",
		{ "shrink 10 10", "insert a0 b0 c0 d0 e0 f0 f4 f8" },
		"merge split contention", 3, { 2, 1 },
	}, {
		"merge-walk", SPARSE MERGING,
		{ "shrink 10", "remove 10", "walk" },
		"merge mirror restart frozen grace", 2, { 1, 1 },
	}, {
		"merge-steps", SPARSE,
		{ "work", "insert 20", "steps" },
		"merge mirror restart frozen grace", 2, { 1, 1 },
	}, {
		"merge-count", SPARSE MERGING,
		{ "insert 30 50 70 b0 " HALFWAY "insert d0", "( count sync count )" },
		"merge split frozen stale grace", 3, { 2, 2 },
	}, {
		/* Three inserts can be mirrored before any sees that the successor is too small. */
		"shrink-overflow", LARGE "insert 10 shrink 10 insert 20",
		{ "insert 30", "insert 50", "insert 60" },
		"give-up mirror", 2, { 2, 1 },
	}, {
		"collapse", NARROW "noalloc 06 work remove 01 02 03 04 06",
		{ "work", "put 05", "batch 00 05" },
		"collapse restart frozen grace", 2, { 1, 1 },
	}, {
		"collapse-walk", NARROW "noalloc 06 work remove 01 02 03 04 06",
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
		/* The successor is a tree of four segments. */
		"reserve", "insert 10 50 90 d0",
		{ "reserve 10", "insert 30", "( lookup 30 90 count )" },
		"split mirror restart frozen", 2, { 1, 1 },
	}, {
		"reserve-split", HALVES "insert 08 28",
		{ "reserve 10", "insert 60" },
		"split restart", 3, { 2, 1 },
	}, {
		"reserve-merge", SPARSE MERGING,
		{ "reserve 08 noalloc 20 30 40 50 60", "work" },
		"merge give-up split", 2, { 2, 1 },
	}, {
		"reserve-sparse", SPARSE,
		{ "reserve 08", "work" },
		"merge give-up split restart", 3, { 2, 1 },
	}, {
		"spares", "reserve 08 insert 10 20 30 50 60 70",
		{ "noalloc 40 work", "noalloc 08", "lookup 50" },
		"spare ask split restart frozen", 2, { 1, 1 },
	}, {
		"release", "reserve 08 insert 10 90",
		{ "reserve 00 work", "remove 10 insert 20" },
		"merge restart", 2, { 2, 1 },
	},

	/* Eviction. */
	{
		"evict", LARGE "insert 10 20 30",
		{ "evict 14", "evict 50 remove 20", "( lookup 10 30 14 )" },
		"eviction pull frozen stale", 2, { 1, 1 }, .max_entries = 3,
	}, {
		/* The victim has been copied, and the new key has not. */
		"evict-slice", FULL HALFWAY,
		{ "evict a0", "( lookup 10 a0 walk )" },
		"eviction mirror split frozen stale", 3, { 2, 1 }, .max_entries = 6,
	}, {
		"evict-merge", SPARSE "shrink 10 10",
		{ "evict 70", "work", "lookup 10" },
		"eviction mirror merge", 2, { 1, 1 }, .max_entries = 2,
	}, {
		/* No slot is left, and the worker may or may not come first. */
		"evict-full", "insert 10 50 90 noalloc d0",
		{ "evict 20", "work", "walk" },
		"eviction resize frozen", 2, { 1, 1 },
	}, {
		/* The victim's slot serves the new key, and the filter before it is cleared. */
		"evict-in-place", LARGE "insert 20 30 10 50",
		{ "evict 60", "( lookup 10 50 60 steps )" },
		"eviction clear retry frozen stale", 3, { 2, 1 }, .max_entries = 4,
	}, {
		/* The gap goes on past an earlier bucket's entries, of which two lines are full. */
		"evict-on", LARGE "insert 20 30 10 34 38",
		{ "evict 50", "( lookup 38 50 steps )" },
		"eviction pull clear retry frozen stale", 3, { 2, 1 }, .max_entries = 5,
	}, {
		/* It comes back across the end, past a later bucket. */
		"evict-back", LARGE "insert d0 e0 20 30 10",
		{ "evict f0", "( lookup 20 30 f0 steps )" },
		"eviction spill retry frozen stale", 3, { 2, 1 }, .max_entries = 5,
	}, {
		/* Only the new key's bucket has no filter, so the gap must go round the ring. */
		"evict-round", LARGE "insert 20 30 10 50 60 90 noalloc a0 d0",
		{ "remove 20 noalloc 24 evict e0", "( lookup 60 d0 e0 )" },
		"eviction pull retry frozen stale", 2, { 1, 1 }, .max_entries = 8,
	},

	/* Prepared slots. */
	{
		"commit", LARGE "insert 10 20 prepare 30",
		{ "commit 30 remove 10", "( lookup 30 30 walk batch 30 )" },
		"replace pull frozen stale", 3, { 2, 2 },
	}, {
		/* The placeholder takes a slot that a reader has just looked at, and moves. */
		"prepare", LARGE "insert 10 20 50",
		{ "remove 20 prepare 20 30 cancel 20", "( lookup 20 10 steps sample )" },
		"spill pull frozen stale", 3, { 2, 1 },
	}, {
		"creators", "",
		{ "prepare 20 commit 20", "prepare 20 commit 20", "( lookup 20 20 )" },
		"first replace contention stale", 2, { 1, 1 },
	}, {
		"prepared-split", "insert 10 50 90 d0 prepare 30 30 " BEGIN,
		{ "commit 30", "prepare 30 cancel 30 30", "( lookup 30 walk )" },
		"split mirror replace frozen", 2, { 1, 1 },
	}, {
		/* A mirror finds more placeholders in the successor than it should, and fewer. */
		"prepared-merge", SPARSE "remove 10 prepare 20 shrink 10 10",
		{ "prepare 20 cancel 20", "work", "commit 20" },
		"merge mirror replace", 2, { 1, 1 },
	}, {
		"prepared-last", "insert 10",
		{ "remove 10 work", "prepare 90 commit 90", "( lookup 90 )" },
		"last first restart", 2, { 1, 1 },
	}, {
		"prepared-evict", LARGE "insert 20 prepare 10 30",
		{ "evict 14", "commit 10", "check" },
		"eviction replace", 2, { 1, 1 }, .max_entries = 3,
	},

	/* An object that gets another key at once. */
	{
		"reuse-replaced", LARGE "insert 10 20 30 lookup 90z",
		{ "reuse 30", "( lookup 30 30 batch 30 )" },
		"replace retry frozen stale", 4, { 2, 2 }, .reuse = true,
	}, {
		/* The reader searches on for a spilled key in a segment that has been replaced. */
		"reuse-resize", "insert 10 20 30 90 b0 d0 " HALFWAY "lookup 90z",
		{ "remove b0", "reuse 30", "( lookup 30 )" },
		"split replace frozen stale", 3, { 2, 2 }, .reuse = true,
	}, {
		"reuse-check", LARGE "insert 10 20 lookup 90z",
		{ "reuse 10", "check" },
		"replace", 3, { 2, 1 }, .reuse = true,
	}, {
		/* The checker's copy has two entries of one hash, whose objects get one key. */
		"reuse-twins", LARGE "insert 90 90b lookup 90z",
		{ "reuse 90 remove 90z reuse 90b", "check" },
		"replace", 2, { 1, 1 }, .reuse = true,
	}, {
		"check-split", FULL HALFWAY,
		{ "remove 10 insert 70", "check" },
		"mirror split", 2, { 1, 1 },
	}, {
		"check-merge", SPARSE "shrink 10 10",
		{ "insert 20 a0 work", "check" },
		"mirror merge", 2, { 1, 1 },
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
		/* Neither inserts nor a lone remove from its list may make a walk repeat. */
		"list-walk", "insert 20p 20 20b 20c",
		{ "insert 20d 20q", "resume" },
		"chain contention", 3, { 2, 1 }, .chains = true, .multi = true,
	}, {
		"list-walk-unlink", "insert 20p 20 20b 20c 20d",
		{ "unlink 20b", "resume" },
		"chain contention", 3, { 2, 1 }, .chains = true, .multi = true,
	}, {
		/* The noted object leaves, and both tries of a step can be disturbed. */
		"list-restart", "insert 20p 20 20b 20c",
		{ "unlink 20b insert 20d 20q", "roam" },
		"chain contention", 3, { 2, 1 }, .chains = true, .multi = true,
	}, {
		/* The walk passes over the list unlocked, and an object takes it elsewhere. */
		"list-astray", "insert 20 20b 20c 20d 90 90b",
		{ "move 20d", "roam" },
		"chain contention", 3, { 2, 1 }, .chains = true, .multi = true,
	}, {
		/* Other writes spoil the first pass, and the head leaves during the second. */
		"list-astray-twice", "insert 20 20b 20c 20d 50",
		{ "insert 50b 50c move 20d", "roam" },
		"chain", 4, { 2, 1 }, .chains = true, .multi = true,
	}, {
		"list-behind", "insert 20p 20q 20r 20 20b 20c",
		{ "unlink 20b 20c 20", "roam" },
		"chain contention", 3, { 2, 1 }, .chains = true, .multi = true,
	},

	/* The overflow. Three keys and the anchor of all others fill the only segment. */
	{
		"overflow-add", "noalloc 10 50 90",
		{ "noalloc 20 30 unlink 20 30", "( lookup 20 20 30 10 )" },
		"overflow frozen stale", 3, { 2, 2 }, .chains = true,
	}, {
		/* The overflow is empty for a moment, which a reader must not see after a hit. */
		"overflow-again", "noalloc 10 50 90 20",
		{ "unlink 20 noalloc 30", "( lookup 30 30 )" },
		"overflow frozen stale", 3, { 2, 2 }, .chains = true,
	}, {
		/* The reader stands on an object that leaves for a chain of the table. */
		"overflow-move", "noalloc 10 50 90 20 30 lookup 90z",
		{ "move 30", "( lookup 20 20 30 )" },
		"overflow chain frozen stale", 3, { 2, 2 }, .chains = true,
	}, {
		"overflow-drain", "noalloc 10 50 90 20 30",
		{ "work", "( lookup 20 30 )" },
		"overflow drain resize frozen stale", 2, { 2, 2 }, .chains = true,
	}, {
		"overflow-equal", "noalloc 10 50 90 20 20b",
		{ "work", "( lookup 20b 20 )", "noalloc 20" },
		"overflow drain chain contention", 2, { 1, 1 }, .chains = true,
	}, {
		"overflow-writers", "noalloc 10 50 90 20 30",
		{ "work", "replace 30 unlink 20 noalloc 60" },
		"overflow drain contention grace", 2, { 1, 1 }, .chains = true,
	}, {
		/* No request for the worker is lost, although a pass is under way. */
		"overflow-wakeup", "noalloc 10 50 90",
		{ "work", "noalloc 20 30" },
		"overflow drain contention", 3, { 2, 1 }, .chains = true,
	}, {
		"overflow-list", "noalloc 10 50 90 20 20b",
		{ "work", "noalloc 20c unlink 20b", "( lookup 20 20c )" },
		"overflow drain chain contention", 2, { 1, 1 }, .chains = true, .multi = true,
	}, {
		"overflow-walk", "noalloc 10 50 90 20 20b 30",
		{ "work", "roam" },
		"overflow drain contention", 2, { 2, 1 }, .chains = true, .multi = true,
	}, {
		/* The object goes into a chain, and the walk stands before it in the anchor. */
		"overflow-join", "noalloc 10 50 90 20 30 34 unlink 10 50 insert 20b 20c",
		{ "work", "roam" },
		"overflow drain chain contention", 2, { 2, 1 }, .chains = true,
	}, {
		/* The object moves to a later anchor, and from there to its own entry. */
		"overflow-far", OUTGROWN,
		{ "work", "( lookup d0 d0 )" },
		"overflow drain split frozen stale", 2, { 1, 2 }, .chains = true,
	}, {
		"overflow-far-writers", OUTGROWN,
		{ "work", "noalloc d0 replace d0 unlink d0" },
		"overflow drain split contention", 2, { 1, 1 }, .chains = true,
	}, {
		/* These writes are mirrored, although they copy no slice. */
		"overflow-slice", OUTGROWN "noalloc 94 grow 90 90 90",
		{ "unlink a0 replace 94", "work", "lookup 94" },
		"overflow drain mirror split", 2, { 1, 1 }, .chains = true,
	}, {
		"overflow-far-walk", OUTGROWN,
		{ "work", "roam" },
		"overflow drain split", 2, { 1, 1 }, .chains = true,
	}, {
		/* One writer starts the overflow while another adds the same key. */
		"overflow-race", "noalloc 10 50 90",
		{ "noalloc 20", "unlink 10 noalloc 20", "( lookup 20 20 )" },
		"overflow contention stale", 2, { 1, 1 }, .chains = true,
	},
	{ }
};
