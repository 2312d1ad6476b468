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
					 struct chtable_slot from, u32 hash, bool away)
{
	chtable_fill(to, hash, chtable_entry(from), away);
	chtable_count_move(view.seg);
	chtable_vacate(view.seg, from);
}

/*
 * Buckets are in the order of hashes, so the entries of a line can be ranked by their hashes,
 * counted round the ring from the middle of the line's own bucket. A ruler follows that middle
 * from line to line. It measures the ring as 2^32, so rounding is far below half a bucket.
 */
struct chtable_ruler {
	u32 first_hash;
	/* The width of a bucket, rounded down. */
	u32 step;
	u32 middle;
};

/* @hash is any hash of the segment. */
static __always_inline struct chtable_ruler chtable_ruler(struct chtable_view view,
							  struct chtable_line *line, u32 hash)
{
	u32 step = U32_MAX / view.lines;

	return (struct chtable_ruler){
		.first_hash = chtable_first_hash(view.depth, hash),
		.step = step,
		.middle = (line - view.seg->lines) * step + step / 2,
	};
}

static __always_inline u32 chtable_hash_at(struct chtable_view view, struct chtable_ruler ruler,
					   u32 point)
{
	return ruler.first_hash | point >> view.depth;
}

/*
 * Of the entries in @slot's line that have a bit in @away, select the one that is furthest
 * from its bucket, or nearest. Returns its hash. @origin is the middle of the line's bucket.
 */
static __always_inline u32 chtable_extreme(struct chtable_slot *slot, u32 origin,
					   unsigned long away, bool furthest)
{
	struct chtable_line *line = slot->line;
	unsigned long i, control = line->control;
	u64 score, best = furthest ? U64_MAX : 0;
	u32 hash;

#pragma GCC unroll 5
	for (i = 0; i < CHTABLE_SLOTS; i++) {
		if (!(away & chtable_away_bit(i)))
			continue;
		/* With the marked loads of chtable_hash_in(), GCC runs out of registers. */
		hash = (u32)line->high[i] << 16 | line->middle[i] << 8 | chtable_tag(control, i);
		score = (u64)(hash - origin) * 8 + i;
		best = furthest ? min(best, score) : max(best, score);
	}
	slot->index = best % 8;
	return best / 8 + origin;
}

/* Bring @gap back past the clusters of later buckets, and fill it. The lines before are full. */
static __always_inline void chtable_push_to(struct chtable_view view, struct chtable_slot gap,
					    struct chtable_line *home, u32 hash, void *entry)
{
	struct chtable_ruler ruler = chtable_ruler(view, gap.line, hash);
	/* Just before the end of @home's bucket. To move an entry of that bucket does no harm. */
	u32 limit = chtable_hash_at(view, ruler, (home - view.seg->lines + 1) * ruler.step);
	struct chtable_slot last;
	unsigned long at_home;
	u32 last_hash, origin;

	while ((last.line = chtable_before(view, gap.line)) != home) {
		ruler.middle -= ruler.step;
		at_home = ~last.line->control & CHTABLE_AWAY_MASK;
		if (at_home) {
			last.index = __ffs(at_home) - CHTABLE_AWAY_SHIFT;
			last_hash = chtable_slot_hash(last);
		} else {
			origin = chtable_hash_at(view, ruler, ruler.middle);
			last_hash = chtable_extreme(&last, origin, CHTABLE_AWAY_MASK, false);
			if (last_hash - origin <= limit - origin)
				break;
		}
		chtable_note_spill(last.line, last_hash);
		chtable_move(view, gap, last, last_hash, true);
		gap = last;
	}

	for (; home != gap.line; home = __chtable_after(view, home))
		chtable_note_spill(home, hash);
	chtable_fill(gap, hash, entry, true);
}

/* Insert by way of the nearest empty slot. */
static noinline void chtable_push(struct chtable_segment *seg, struct chtable_line *home, u32 hash,
				  void *entry)
{
	struct chtable_view view = chtable_view_of(seg);
	struct chtable_line *line = home;
	unsigned long empty;

	do {
		line = __chtable_after(view, line);
		empty = __chtable_match(line->control, 0);
	} while (!empty);
	chtable_push_to(view, chtable_slot(line, chtable_lowest(empty)), home, hash, entry);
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

static __always_inline void chtable_clear_filter(struct chtable_line *line)
{
	WRITE_ONCE(line->control, line->control & ~CHTABLE_FILTER_MASK);
}

/* One of the entries that are away in @line, which has some. */
static __always_inline struct chtable_slot chtable_any_away(struct chtable_line *line)
{
	return chtable_slot(line, __ffs(line->control >> CHTABLE_AWAY_SHIFT));
}

/* Move @first into @gap, which is in the line before, and clear a filter that it alone needed. */
static __always_inline void chtable_move_back(struct chtable_view view, struct chtable_slot gap,
					      struct chtable_slot first, u32 hash)
{
	chtable_move(view, gap, first, hash, gap.line != __chtable_home(view, hash));
	if (!(first.line->control & CHTABLE_AWAY_MASK))
		chtable_clear_filter(gap.line);
}

/* True if any that @passed may fill @gap. If an entry here is at home, all have its bucket. */
static __always_inline bool chtable_any_will_do(struct chtable_slot gap, unsigned long passed)
{
	return ~gap.line->control & CHTABLE_AWAY_MASK & ~chtable_away_bit(gap.index) ||
	       !(passed & (passed - 1));
}

/* Close a gap that entries of several buckets may have passed. In a full segment, most have. */
static noinline void chtable_pull(struct chtable_segment *seg, struct chtable_slot gap)
{
	struct chtable_view view = chtable_view_of(seg);
	struct chtable_slot first = chtable_any_away(__chtable_after(view, gap.line));
	struct chtable_ruler ruler = chtable_ruler(view, first.line, chtable_slot_hash(first));
	unsigned long passed;
	u32 hash, origin;

	do {
		first.line = __chtable_after(view, gap.line);
		passed = first.line->control & CHTABLE_AWAY_MASK;
		origin = chtable_hash_at(view, ruler, ruler.middle);
		if (passed == CHTABLE_AWAY_MASK) {
			/* With a constant mask, this has no branch. */
			hash = chtable_extreme(&first, origin, CHTABLE_AWAY_MASK, true);
		} else if (chtable_any_will_do(gap, passed)) {
			first = chtable_any_away(first.line);
			hash = chtable_slot_hash(first);
		} else {
			hash = chtable_extreme(&first, origin, passed, true);
		}
		chtable_move_back(view, gap, first, hash);
		ruler.middle += ruler.step;
		gap = first;
	} while (gap.line->control & CHTABLE_FILTER_MASK);
}

/* After the remove of an entry that was @away or not: move others back, and clear filters. */
void chtable_close_gap(struct chtable_segment *seg, struct chtable_slot gap, bool away)
{
	struct chtable_view view = chtable_view_of(seg);
	struct chtable_slot first;
	struct chtable_line *next;

	if (away && !(gap.line->control & CHTABLE_AWAY_MASK))
		chtable_clear_filter(chtable_before(view, gap.line));
	for (; gap.line->control & CHTABLE_FILTER_MASK; gap = first) {
		next = __chtable_after(view, gap.line);
		if (unlikely(!chtable_any_will_do(gap, next->control & CHTABLE_AWAY_MASK)))
			return chtable_pull(seg, gap);
		first = chtable_any_away(next);
		chtable_move_back(view, gap, first, chtable_slot_hash(first));
	}
}

/*
 * True if a gap in @line can serve an insert at @home. The lines on the way must be full. They
 * all get a filter, so another line must have none, or a search would never end.
 */
static bool chtable_gap_serves(struct chtable_view view, struct chtable_line *line,
			       struct chtable_line *home)
{
	bool all_passed = true;
	struct chtable_line *at;

	for (at = home; at != line; at = __chtable_after(view, at)) {
		if (__chtable_match(at->control, 0))
			return false;
		all_passed &= !!(at->control & CHTABLE_FILTER_MASK);
	}
	if (all_passed)
		return true;
	for (; at != home; at = __chtable_after(view, at)) {
		if (!(at->control & CHTABLE_FILTER_MASK))
			return true;
	}
	return false;
}

/* Move @gap on past the clusters of buckets before that of @hash. */
static struct chtable_slot chtable_pull_to(struct chtable_view view, struct chtable_slot gap,
					   u32 hash)
{
	struct chtable_ruler ruler = chtable_ruler(view, gap.line, hash);
	struct chtable_slot first;
	u32 first_hash;

	for (; gap.line->control & CHTABLE_FILTER_MASK; gap = first) {
		first.line = __chtable_after(view, gap.line);
		ruler.middle += ruler.step;
		first_hash = chtable_extreme(&first, chtable_hash_at(view, ruler, ruler.middle),
					     first.line->control, true);
		if (chtable_distance(view, first.line, first_hash) <=
		    chtable_distance(view, first.line, hash))
			break;
		chtable_move_back(view, gap, first, first_hash);
	}
	return gap;
}

/*
 * Remove the entry in @gap, and insert another. In a full segment, the remove would pull the gap
 * round the ring and the insert would push it back, so this takes it straight to its new place.
 */
void chtable_segment_exchange(struct chtable_segment *seg, struct chtable_slot gap,
			      struct chtable_line *home, u32 hash, void *entry)
{
	bool was_away = gap.line->control & chtable_away_bit(gap.index);
	struct chtable_view view = chtable_view_of(seg);

	if (!chtable_gap_serves(view, gap.line, home)) {
		chtable_segment_remove(seg, gap);
		chtable_segment_insert(seg, home, hash, entry);
		return;
	}

	chtable_vacate(seg, gap);
	if (was_away && !(gap.line->control & CHTABLE_AWAY_MASK))
		chtable_clear_filter(chtable_before(view, gap.line));
	gap = chtable_pull_to(view, gap, hash);
	if (gap.line == home)
		chtable_fill(gap, hash, entry, false);
	else
		chtable_push_to(view, gap, home, hash, entry);
}
