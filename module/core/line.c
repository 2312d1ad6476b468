// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The writes that go beyond one line. They keep clusters in bucket order and without
 * gaps, and move at most one entry for each line.
 */
#include "line.h"

/*
 * If an entry passes two lines, all entries in the second are away, and with two slots
 * or more one of them is still there after another has left. So when a line has no
 * entry that is away, none has passed the line before it, and no count is needed.
 */
static_assert(CHTABLE_SLOTS >= 2);

static void chtable_note_spill(struct chtable_line *line, u32 hash)
{
	WRITE_ONCE(line->control, line->control | BIT(__chtable_filter_bit(hash)));
}

static __always_inline void chtable_move(struct chtable_view view, struct chtable_slot to,
					 struct chtable_slot from, u32 hash)
{
	chtable_fill(to, hash, chtable_entry(from), to.line != __chtable_home(view, hash));
	chtable_count_move(view.seg);
	chtable_vacate(view.seg, from);
}

/*
 * Of the entries that are away, the one that is furthest from its bucket, or nearest. Buckets
 * are in the order of hashes, so this compares those, counted from the middle of the line's own.
 */
static __always_inline unsigned long chtable_extreme(struct chtable_view view,
						     struct chtable_line *line, bool furthest)
{
	u32 origin = (2 * (line - view.seg->lines) + 1) * (BIT(31) / (unsigned long)view.lines);
	unsigned long i, control = line->control;
	u64 score, best = 0;
	u32 ahead;

#pragma GCC unroll 5
	for (i = 0; i < CHTABLE_SLOTS; i++) {
		ahead = (chtable_hash_in(chtable_slot(line, i), control) << view.depth) - origin;
		score = (u64)(furthest ? ~ahead : ahead) * 8 + i;
		/* An insert looks only at lines in which all are away. */
		if (!furthest || control & chtable_away_bit(i))
			best = max(best, score);
	}
	return best % 8;
}

/* Bring the nearest empty slot back past the clusters of later buckets, and fill it. */
static noinline void chtable_push(struct chtable_segment *seg, struct chtable_line *home, u32 hash,
				  void *entry)
{
	struct chtable_view view = chtable_view_of(seg);
	struct chtable_slot gap = { .line = home }, last;
	unsigned long empty, at_home;
	u32 last_hash;

	do {
		gap.line = __chtable_after(view, gap.line);
		empty = __chtable_match(gap.line->control, 0);
	} while (!empty);
	gap.index = chtable_lowest(empty);

	while ((last.line = chtable_before(view, gap.line)) != home) {
		at_home = ~last.line->control & CHTABLE_AWAY_MASK;
		last.index = at_home ? __ffs(at_home) - CHTABLE_AWAY_SHIFT :
				       chtable_extreme(view, last.line, false);
		last_hash = chtable_slot_hash(last);
		if (!at_home && chtable_distance(view, last.line, last_hash) >=
				chtable_distance(view, last.line, hash))
			break;
		chtable_note_spill(last.line, last_hash);
		chtable_move(view, gap, last, last_hash);
		gap = last;
	}

	for (; home != gap.line; home = __chtable_after(view, home))
		chtable_note_spill(home, hash);
	chtable_fill(gap, hash, entry, true);
}

/* Insert an entry whose bucket, @home, is full. Mostly the next line has room. */
void chtable_spill(struct chtable_segment *seg, struct chtable_line *home, u32 hash, void *entry)
{
	struct chtable_line *next = __chtable_after(chtable_view_of(seg), home);
	unsigned long empty = __chtable_match(next->control, 0);

	if (unlikely(!empty))
		return chtable_push(seg, home, hash, entry);
	chtable_note_spill(home, hash);
	chtable_fill(chtable_slot(next, chtable_lowest(empty)), hash, entry, true);
}

/* After the remove of an entry that was @away or not: move others back, and clear filters. */
void chtable_close_gap(struct chtable_segment *seg, struct chtable_slot gap, bool away)
{
	struct chtable_view view = chtable_view_of(seg);
	struct chtable_line *before = chtable_before(view, gap.line);
	struct chtable_slot first;
	unsigned long control, passed;

	for (;; before = gap.line, gap = first, away = true) {
		control = gap.line->control;
		if (away && !(control & CHTABLE_AWAY_MASK))
			WRITE_ONCE(before->control, before->control & ~CHTABLE_FILTER_MASK);
		if (!(control & CHTABLE_FILTER_MASK))
			return;

		/* If an entry here is at home, all that passed it are of the same bucket. */
		first.line = __chtable_after(view, gap.line);
		passed = (first.line->control & CHTABLE_AWAY_MASK) >> CHTABLE_AWAY_SHIFT;
		if (~control & CHTABLE_AWAY_MASK & ~chtable_away_bit(gap.index) ||
		    !(passed & (passed - 1)))
			first.index = __ffs(passed);
		else
			first.index = chtable_extreme(view, first.line, true);
		chtable_move(view, gap, first, chtable_slot_hash(first));
	}
}
