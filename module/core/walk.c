// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks. An entry keeps its position, which is its hash and its rank, through any resize.
 *
 * A walk in the order of positions would finish one segment before it began the next, so
 * whoever removes entries as they walk would empty some and let the others fill up. A cursor
 * therefore makes 16 passes, each over one sixteenth of every segment. Its first step notes
 * the table's depth, and that fixes one order of all positions for this walk:
 *
 *	position	| segment: depth bits | sixteenth: 4 bits | the rest |
 *	order		| sixteenth, reversed | segment           | the rest |
 *	cursor		| order: 35 bits | depth + 1: 5 bits |
 *
 * With the bits reversed, the sixteenths that are done lie spread over each segment.
 */
#include <linux/export.h>

#include "walk.h"

#define POSITION_BITS	(32 + CHTABLE_RANK_BITS)
#define POSITION_END	BIT_ULL(POSITION_BITS)
#define PASS_BITS	CHTABLE_PASS_BITS
#define PASS_SHIFT	(POSITION_BITS - PASS_BITS)
#define DEPTH_BITS	5

static_assert(!(CHTABLE_RANK_MASK >> CHTABLE_RANK_BITS));
static_assert(CHTABLE_CURSOR_END >> DEPTH_BITS == BIT_ULL(POSITION_BITS));
static_assert(CHTABLE_MAX_DEPTH + 1 < BIT(DEPTH_BITS) && CHTABLE_MAX_DEPTH + PASS_BITS <= 32);

/* In a segment with more parts for one pass than 2 to this, a step searches them all. */
#define MOST_PARTS	2
/* A table of less depth is likely to be in the cache. */
#define PREFETCH_DEPTH	5

/* The first objects from one position to another, in order, of those that a scan has seen. */
struct chtable_scan {
	u64 from, to;
	/* Only hashes that agree with @from in these bits count. */
	u32 pass_mask;
	unsigned long nr, wanted;
	u64 *positions;
	void **objs;
};

static __always_inline void chtable_scan_add(struct chtable_scan *scan, u64 position, void *entry)
{
	unsigned long i, at = scan->nr;

	if (position < scan->from || position > scan->to)
		return;
	while (at && scan->positions[at - 1] > position)
		at--;
	/* An entry can show twice: while it moves, or when the scan wraps around. */
	if (at == scan->wanted || (at && scan->positions[at - 1] == position))
		return;

	/* A full scan drops its last object. */
	scan->nr = min(scan->nr + 1, scan->wanted);
	for (i = scan->nr - 1; i > at; i--) {
		scan->positions[i] = scan->positions[i - 1];
		scan->objs[i] = scan->objs[i - 1];
	}
	scan->positions[at] = position;
	scan->objs[at] = __chtable_object(entry);
}

/* A line as a reader has loaded it. */
struct chtable_sight {
	struct chtable_line *line, *next;
	void *entries[CHTABLE_SLOTS];
	unsigned long control;
};

static __always_inline void chtable_look(struct chtable_sight *sight)
{
	unsigned int i;

#pragma GCC unroll 5
	for (i = 0; i < CHTABLE_SLOTS; i++)
		sight->entries[i] = rcu_dereference_raw(sight->line->entries[i]);
	/*
	 * An entry shows its own hash, or a later one; pairs with chtable_fill() and
	 * chtable_segment_replace().
	 */
	smp_rmb();
	sight->control = READ_ONCE(sight->line->control);
}

/*
 * All ones for an empty slot, a placeholder, or an entry of another pass. An entry that has lost
 * its tag is gone, or has a copy.
 */
static __always_inline u64 chtable_position_in(const struct chtable_scan *scan,
					       const struct chtable_sight *sight, unsigned int i)
{
	u32 hash = chtable_hash_in(chtable_slot(sight->line, i), sight->control);
	u32 astray = (hash ^ scan->from >> CHTABLE_RANK_BITS) & scan->pass_mask;
	void *entry = sight->entries[i];

	return chtable_position(hash, chtable_rank(entry)) | -(u64)(entry <= CHTABLE_PLACEHOLDER) |
	       -(u64)!(u8)hash | -(u64)!!astray;
}

static __always_inline void chtable_note_all(struct chtable_scan *scan,
					     const struct chtable_sight *sight)
{
	unsigned long used, i;

	for (used = chtable_used(sight->control); used; used &= used - 1) {
		i = chtable_lowest(used);
		chtable_scan_add(scan, chtable_position_in(scan, sight, i), sight->entries[i]);
	}
}

/* For a single step. It picks the line's best entry without a branch to mispredict. */
static __always_inline void chtable_note_best(struct chtable_scan *scan,
					      const struct chtable_sight *sight)
{
	u64 best = U64_MAX;
	unsigned int i;

#pragma GCC unroll 5
	for (i = 0; i < CHTABLE_SLOTS; i++)
		best = min(best, (chtable_position_in(scan, sight, i) - scan->from) << 3 | i);
	/* The steps through one line fetch most of the objects of the next. */
	__builtin_prefetch((void __force *)rcu_access_pointer(sight->next->entries[best % 8]));
	if (best >> 3 >= scan->positions[0] - scan->from)
		return;
	scan->positions[0] = scan->from + (best >> 3);
	scan->objs[0] = __chtable_object(sight->entries[best % 8]);
	scan->nr = 1;
}

/*
 * Entries within a line have no order. But a line that no entry has passed ends the
 * clusters of all buckets up to its own, so there the steps found so far are certain.
 */
static __always_inline void chtable_scan_lines(struct chtable_scan *scan, struct chtable_view view,
					       bool single)
{
	unsigned long bucket = __chtable_bucket(view, scan->from >> CHTABLE_RANK_BITS);
	unsigned long end = __chtable_bucket(view, scan->to >> CHTABLE_RANK_BITS);
	struct chtable_sight sight __uninitialized;
	u32 last;

	for (sight.line = &view.seg->lines[bucket];; bucket++, sight.line = sight.next) {
		sight.next = __chtable_after(view, sight.line);
		chtable_look(&sight);
		if (single)
			chtable_note_best(scan, &sight);
		else
			chtable_note_all(scan, &sight);

		if (sight.control & CHTABLE_FILTER_MASK)
			continue;
		if (bucket >= end)
			return;
		if (scan->nr < scan->wanted)
			continue;
		last = scan->positions[single ? 0 : scan->nr - 1] >> CHTABLE_RANK_BITS;
		if (__chtable_bucket(view, last) <= bucket)
			return;
	}
}

/*
 * Do the @scan within @view. It ends at its first hash with the @loose bits set too. Returns the
 * last position that is done.
 */
static __always_inline u64 chtable_walk_segment(struct chtable_view view,
						struct chtable_scan *scan, u32 loose, bool single)
{
	u32 moves;

	scan->to = scan->from | chtable_position(loose, BIT(CHTABLE_RANK_BITS) - 1);
	for (;; scan->wanted = DIV_ROUND_UP(scan->wanted, 2)) {
		moves = chtable_read_begin(view.seg);
		scan->nr = 0;
		scan->positions[0] = scan->to + 1;
		if (READ_ONCE(view.seg->count))
			chtable_scan_lines(scan, view, single);
		if (!chtable_read_retry(view.seg, moves))
			break;
	}
	return scan->nr < scan->wanted ? scan->to : scan->positions[single ? 0 : scan->nr - 1];
}

static __always_inline void *chtable_walk_root(const struct chtable *table)
{
	__chtable_assert_reader();
	/*
	 * Find no older segment than a lookup; pairs with the unlocks in
	 * chtable_directory_replace() and chtable_directory_merge().
	 */
	smp_rmb();
	return __chtable_root(table);
}

/* Search in plain order up to @last, which is *@position with some of its lowest bits set. */
static __always_inline void *chtable_next_until(const struct chtable *table, u64 *position,
						u64 last)
{
	struct chtable_view view;
	void *root, *obj = NULL;
	u64 found;
	u32 loose;

	for (; *position <= last && (root = chtable_walk_root(table)); ++*position) {
		struct chtable_scan scan = {
			.from = *position, .wanted = 1, .positions = &found, .objs = &obj,
		};

		view = __chtable_descend(root, *position >> CHTABLE_RANK_BITS);
		loose = (U32_MAX >> view.depth) & (last >> CHTABLE_RANK_BITS);
		*position = chtable_walk_segment(view, &scan, loose, true);
		if (scan.nr)
			return obj;
	}
	return NULL;
}

/* The first object at or after *@position in plain order, which then holds its position. */
void *chtable_next_in_order(const struct chtable *table, u64 *position)
{
	return chtable_next_until(table, position, POSITION_END - 1);
}

static __always_inline u64 chtable_reverse_pass(unsigned int pass)
{
	/* Digit n of this constant is n with its four bits reversed. */
	return (0xf7b3d591e6a2c480ULL >> 4 * pass & 0xf) >> (4 - PASS_BITS);
}

static __always_inline u64 chtable_position_at(u64 order, unsigned int depth)
{
	unsigned int shift = PASS_SHIFT - depth;
	u64 rest = BIT_ULL(shift) - 1;

	return (order % BIT_ULL(PASS_SHIFT) & ~rest) << PASS_BITS |
	       chtable_reverse_pass(order >> PASS_SHIFT) << shift | (order & rest);
}

/* The cursor whose last step was to @position, in @pass. */
static __always_inline u64 chtable_cursor_after(u64 position, u64 pass, unsigned int depth)
{
	u64 rest = BIT_ULL(PASS_SHIFT - depth) - 1;
	u64 order = pass << PASS_SHIFT | (position >> PASS_BITS & ~rest) | (position & rest);

	return (order + 1) << DEPTH_BITS | (depth + 1);
}

/*
 * A pass leaves a segment after a few lines. So as it enters one, it fetches the objects of
 * those lines, and the lines that it will need in the next segment.
 */
static void chtable_prefetch_part(void *root, struct chtable_view view, u32 hash)
{
	u32 onward = chtable_end_hash(view.depth, hash) | (hash & (U32_MAX >> view.depth));
	struct chtable_view ahead = __chtable_descend(root, onward);
	struct chtable_line *next = __chtable_home(ahead, onward);
	struct chtable_line *line = __chtable_home(view, hash);
	unsigned int i, j;
	void *entry;

	__builtin_prefetch(ahead.seg);
	for (i = 0; i <= DIV_ROUND_UP(CHTABLE_LARGE_LINES, BIT(PASS_BITS)); i++) {
		__builtin_prefetch(next + i);
#pragma GCC unroll 5
		for (j = 0; j < CHTABLE_SLOTS; j++) {
			entry = (void __force *)rcu_access_pointer(line->entries[j]);
			__builtin_prefetch(entry ?: line);
		}
		line = __chtable_after(view, line);
	}
}

/* Take up to @wanted steps within one segment, and move the cursor on. Returns how many. */
static __always_inline unsigned int chtable_walk(const struct chtable *table,
						 struct chtable_cursor *cursor, void **objs,
						 u64 *positions, unsigned int wanted, bool single)
{
	struct chtable_scan scan = { .wanted = wanted, .positions = positions, .objs = objs };
	unsigned int shift, depth = cursor->pos % BIT(DEPTH_BITS) - 1;
	u64 order = cursor->pos >> DEPTH_BITS, rest, done;
	void *root = chtable_walk_root(table);
	struct chtable_view view;
	u32 loose;

	if (!root || chtable_cursor_done(cursor)) {
		cursor->pos = CHTABLE_CURSOR_END;
		return 0;
	}
	if (unlikely(depth > CHTABLE_MAX_DEPTH))
		depth = __chtable_descend(root, 0).depth;

	shift = PASS_SHIFT - depth;
	rest = BIT_ULL(shift) - 1;
	scan.from = chtable_position_at(order, depth);
	view = __chtable_descend(root, scan.from >> CHTABLE_RANK_BITS);
	loose = U32_MAX >> max(view.depth, depth + PASS_BITS);
	if (unlikely(view.depth + MOST_PARTS < depth)) {
		/* The table has shrunk, and a step for each part would cost what it did before. */
		if (single)
			return chtable_next_positions(table, cursor, objs, positions, 1);
		scan.pass_mask = (BIT(PASS_BITS) - 1) << (shift - CHTABLE_RANK_BITS);
		loose = U32_MAX >> view.depth & ~scan.pass_mask;
	} else if (!(order & rest) && depth >= PREFETCH_DEPTH) {
		chtable_prefetch_part(root, view, scan.from >> CHTABLE_RANK_BITS);
	}

	done = chtable_walk_segment(view, &scan, loose, single);
	cursor->pos = chtable_cursor_after(done, order >> PASS_SHIFT, depth);
	return scan.nr;
}

/* The same for any number of steps. A single step has its own, simpler copy. */
unsigned int chtable_next_positions(const struct chtable *table, struct chtable_cursor *cursor,
				    void **objs, u64 *positions, unsigned int nr)
{
	return chtable_walk(table, cursor, objs, positions, nr, false);
}

/**
 * chtable_try_next() - Take a step of a walk, looking at one segment at most.
 * @table: The table.
 * @cursor: Where the walk stands; zeroed for the first step.
 *
 * For callers who need a bound on each step. Every call moves the cursor on.
 *
 * Context: As chtable_next().
 * Return: The next object, or %NULL if this step found none; then
 * chtable_cursor_done() tells whether the walk has ended.
 */
void *chtable_try_next(const struct chtable *table, struct chtable_cursor *cursor)
{
	void *obj = NULL;
	u64 position;

	return chtable_walk(table, cursor, &obj, &position, 1, true) ? obj : NULL;
}
EXPORT_SYMBOL_NS_GPL(chtable_try_next, CHTABLE_NAMESPACE);

/**
 * chtable_next() - Return the next object of a walk.
 * @table: The table.
 * @cursor: Where the walk stands; zeroed for the first step.
 *
 * A walk returns each key that is present throughout exactly once, whatever
 * happens to the table and however long the caller pauses. Other keys may
 * appear or not, and again if they are inserted again. The order is arbitrary,
 * but a caller who removes entries as it walks thins all segments alike. If
 * objects are used again at once, one may have another key by the time it is seen.
 *
 * This passes over any number of empty segments, of which a reserved or newly
 * emptied table has many. With interrupts off, use chtable_try_next().
 *
 * Context: Any context, NMI included, inside an RCU read section; each step may
 * have its own. Takes no lock and writes no shared memory.
 * Return: The next object, or %NULL at the end, where the cursor then stays.
 */
void *chtable_next(const struct chtable *table, struct chtable_cursor *cursor)
{
	void *obj;

	do {
		obj = chtable_try_next(table, cursor);
	} while (!obj && !chtable_cursor_done(cursor));

	return obj;
}
EXPORT_SYMBOL_NS_GPL(chtable_next, CHTABLE_NAMESPACE);

/* As chtable_next(), for a caller that keeps its last *@position, and the cursor's low bits. */
void *chtable_next_after(const struct chtable *table, u64 *position, u8 *depth)
{
	struct chtable_cursor cursor = { };
	void *obj = NULL;

	if (*depth) {
		unsigned int shift = PASS_SHIFT - (*depth - 1);
		u64 pass, last = *position | (BIT_ULL(shift) - 1);

		/* Within a sixteenth the order is plain, so most steps need no cursor. */
		++*position;
		obj = chtable_next_until(table, position, last);
		if (obj)
			return obj;
		pass = chtable_reverse_pass((last >> shift) % BIT(PASS_BITS));
		cursor.pos = chtable_cursor_after(last, pass, *depth - 1);
	}
	while (!chtable_walk(table, &cursor, &obj, position, 1, true)) {
		if (chtable_cursor_done(&cursor))
			return NULL;
	}
	*depth = cursor.pos % BIT(DEPTH_BITS);
	return obj;
}

/**
 * chtable_next_batch() - Take several steps of a walk.
 * @table: The table.
 * @cursor: Where the walk stands; zeroed for the first step.
 * @objs: Receives the objects, in the order in which chtable_next() returns them.
 *	Elements past the returned number may be overwritten too.
 * @nr: The most steps to take.
 *
 * This is several times faster than chtable_next() with 16 steps or more.
 *
 * Context: As chtable_next().
 * Return: The number of objects. It is less than @nr only at the end of the walk.
 */
unsigned int chtable_next_batch(const struct chtable *table, struct chtable_cursor *cursor,
				void **objs, unsigned int nr)
{
	u64 positions[CHTABLE_SCAN_STEPS];
	unsigned int found = 0;

	while (found < nr && !chtable_cursor_done(cursor))
		found += chtable_next_positions(table, cursor, objs + found, positions,
						min_t(u32, nr - found, CHTABLE_SCAN_STEPS));
	return found;
}
EXPORT_SYMBOL_NS_GPL(chtable_next_batch, CHTABLE_NAMESPACE);
