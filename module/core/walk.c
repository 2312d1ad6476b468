// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks. A table of any size is in the order of its entries' positions, and an
 * entry keeps its position, so a cursor needs to know nothing else.
 */
#include <linux/export.h>

#include "walk.h"

static_assert(CHTABLE_CURSOR_END >> CHTABLE_RANK_BITS == BIT_ULL(32));

/* The first objects from a position on, in order, of those that a scan has seen. */
struct chtable_steps {
	u64 from;
	unsigned long nr, wanted;
	u64 *positions;
	void **objs;
};

static __always_inline void chtable_steps_add(struct chtable_steps *steps, u64 position,
					      void *entry)
{
	unsigned long i, at = steps->nr;

	if (position < steps->from || unlikely(position == U64_MAX))
		return;
	while (at && steps->positions[at - 1] > position)
		at--;
	/* An entry can show twice: while it moves, or when the scan wraps around. */
	if (at == steps->wanted || (at && steps->positions[at - 1] == position))
		return;

	steps->nr += steps->nr < steps->wanted;
	for (i = steps->nr - 1; i > at; i--) {
		steps->positions[i] = steps->positions[i - 1];
		steps->objs[i] = steps->objs[i - 1];
	}
	steps->positions[at] = position;
	steps->objs[at] = __chtable_object(entry);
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
	/* An entry shows its own hash, or a later one; pairs with chtable_fill(). */
	smp_rmb();
	sight->control = READ_ONCE(sight->line->control);
}

/* All ones for an empty slot. An entry that has lost its tag is gone, or has a copy. */
static __always_inline u64 chtable_position_in(const struct chtable_sight *sight, unsigned int i)
{
	u32 hash = chtable_hash_in((struct chtable_slot){ sight->line, i }, sight->control);
	void *entry = sight->entries[i];

	return chtable_position(hash, chtable_rank(entry)) | -(u64)!entry | -(u64)!(u8)hash;
}

static __always_inline void chtable_add_all(struct chtable_steps *steps,
					    const struct chtable_sight *sight)
{
	unsigned long used, i;

	for (used = chtable_used(sight->control); used; used &= used - 1) {
		i = __ffs(used) / 8;
		chtable_steps_add(steps, chtable_position_in(sight, i), sight->entries[i]);
	}
}

/* For a single step. It picks the line's best entry without a branch to mispredict. */
static __always_inline void chtable_add_best(struct chtable_steps *steps,
					     const struct chtable_sight *sight)
{
	u64 best = U64_MAX;
	unsigned int i;

#pragma GCC unroll 5
	for (i = 0; i < CHTABLE_SLOTS; i++)
		best = min(best, (chtable_position_in(sight, i) - steps->from) << 3 | i);
	/* The steps through one line fetch most of the objects of the next. */
	__builtin_prefetch((void __force *)rcu_access_pointer(sight->next->entries[best % 8]));
	if (best >> 3 >= steps->positions[0] - steps->from)
		return;
	steps->positions[0] = steps->from + (best >> 3);
	steps->objs[0] = __chtable_object(sight->entries[best % 8]);
	steps->nr = 1;
}

/*
 * Entries within a line have no order. But a line that no entry has passed ends the
 * clusters of all buckets up to its own, so there the steps found so far are certain.
 */
static __always_inline void chtable_scan(struct chtable_steps *steps, struct chtable_view view,
					 bool single)
{
	unsigned long bucket = __chtable_bucket(view, steps->from >> CHTABLE_RANK_BITS);
	struct chtable_sight sight = { &view.seg->lines[bucket] };
	u32 last;

	for (;; bucket++, sight.line = sight.next) {
		sight.next = __chtable_after(view, sight.line);
		chtable_look(&sight);
		if (single)
			chtable_add_best(steps, &sight);
		else
			chtable_add_all(steps, &sight);

		if (sight.control & CHTABLE_FILTER_MASK)
			continue;
		if (bucket + 1 >= view.lines)
			return;
		if (steps->nr < steps->wanted)
			continue;
		last = steps->positions[single ? 0 : steps->nr - 1] >> CHTABLE_RANK_BITS;
		if (__chtable_bucket(view, last) <= bucket)
			return;
	}
}

/* Take up to @wanted steps within one segment, and move the cursor on. Returns how many. */
static __always_inline unsigned int chtable_walk_segment(const struct chtable *table,
							 struct chtable_cursor *cursor, void **objs,
							 u64 *positions, unsigned int wanted,
							 bool single)
{
	struct chtable_steps steps = { cursor->pos, 0, wanted, positions, objs };
	u32 moves, hash = cursor->pos >> CHTABLE_RANK_BITS;
	struct chtable_view view;
	void *root;

	__chtable_assert_reader();
	/* Find no older segment than a lookup did; pairs with the unlock of a new segment. */
	smp_rmb();
	root = __chtable_root(table);
	if (!root || chtable_cursor_done(cursor)) {
		cursor->pos = CHTABLE_CURSOR_END;
		return 0;
	}

	view = __chtable_descend(root, hash);
	for (;; steps.wanted = DIV_ROUND_UP(steps.wanted, 2)) {
		moves = chtable_read_begin(view.seg);
		steps.nr = 0;
		positions[0] = CHTABLE_CURSOR_END;
		if (READ_ONCE(view.seg->count))
			chtable_scan(&steps, view, single);
		if (!chtable_read_retry(view.seg, moves))
			break;
	}

	if (steps.nr == steps.wanted)
		cursor->pos = positions[single ? 0 : steps.nr - 1] + 1;
	else
		cursor->pos = chtable_end_hash(view.depth, hash) << CHTABLE_RANK_BITS;
	return steps.nr;
}

/* The same for any number of steps. A single step has its own, simpler copy. */
unsigned int chtable_next_positions(const struct chtable *table, struct chtable_cursor *cursor,
				    void **objs, u64 *positions, unsigned int nr)
{
	return chtable_walk_segment(table, cursor, objs, positions, nr, false);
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

	return chtable_walk_segment(table, cursor, &obj, &position, 1, true) ? obj : NULL;
}
EXPORT_SYMBOL_NS_GPL(chtable_try_next, CHTABLE_NAMESPACE);

/**
 * chtable_next() - Return the next object of a walk.
 * @table: The table.
 * @cursor: Where the walk stands; zeroed for the first step.
 *
 * A walk returns each key that is present throughout exactly once, whatever
 * happens to the table and however long the caller pauses. Other keys may
 * appear or not, and again if they are inserted again. The order is arbitrary.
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
