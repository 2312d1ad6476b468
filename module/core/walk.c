// SPDX-License-Identifier: GPL-2.0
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

static __always_inline void chtable_steps_add(struct chtable_steps *steps, u64 position, void *obj)
{
	unsigned long i, at = steps->nr;

	if (position < steps->from)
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
	steps->objs[at] = obj;
}

/* Add the entries of @line. Returns its control word. */
static __always_inline unsigned long chtable_scan_line(struct chtable_steps *steps,
						       struct chtable_line *line)
{
	struct chtable_slot slot = { line };
	void *entries[CHTABLE_SLOTS];
	unsigned long control, used;
	void *entry;

	for (slot.index = 0; slot.index < CHTABLE_SLOTS; slot.index++)
		entries[slot.index] = rcu_dereference_raw(line->entries[slot.index]);
	/* An entry shows its own hash, or a later one; pairs with chtable_fill(). */
	smp_rmb();
	control = READ_ONCE(line->control);

	for (used = chtable_used(control); used; used &= used - 1) {
		slot.index = __ffs(used) / 8;
		entry = entries[slot.index];
		if (likely(entry))
			chtable_steps_add(steps, chtable_position(chtable_hash_in(slot, control),
								  chtable_rank(entry)),
					  __chtable_object(entry));
	}
	return control;
}

/*
 * Entries within a line have no order. But a line that no entry has passed ends the
 * clusters of all buckets up to its own, so there the steps found so far are certain.
 */
static __always_inline void chtable_scan(struct chtable_steps *steps, struct chtable_view view)
{
	unsigned long bucket = __chtable_bucket(view.shape, steps->from >> CHTABLE_RANK_BITS);
	struct chtable_line *line = &view.seg->lines[bucket];
	u32 last;

	for (;; bucket++, line = __chtable_after(view, line)) {
		if (chtable_scan_line(steps, line) & CHTABLE_FILTER_MASK)
			continue;
		if (bucket + 1 >= view.shape->lines)
			return;
		if (steps->nr < steps->wanted)
			continue;
		last = steps->positions[steps->nr - 1] >> CHTABLE_RANK_BITS;
		if (__chtable_bucket(view.shape, last) <= bucket)
			return;
	}
}

/* Take up to @wanted steps within one segment, and move the cursor on. Returns how many. */
static __always_inline unsigned int chtable_walk_segment(const struct chtable *table,
							 struct chtable_cursor *cursor, void **objs,
							 u64 *positions, unsigned int wanted)
{
	struct chtable_steps steps = { cursor->pos, 0, wanted, positions, objs };
	u32 moves, hash = cursor->pos >> CHTABLE_RANK_BITS;
	struct chtable_view view;
	void *root;

	__chtable_assert_reader();
	/* Find no older segment than an earlier lookup did; pairs with chtable_publish(). */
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
		if (READ_ONCE(view.seg->count))
			chtable_scan(&steps, view);
		if (!chtable_read_retry(view.seg, moves))
			break;
	}

	if (steps.nr == steps.wanted)
		cursor->pos = positions[steps.nr - 1] + 1;
	else
		cursor->pos = chtable_end_hash(view.shape, hash) << CHTABLE_RANK_BITS;
	return steps.nr;
}

/* The same for any number of steps. A single step has its own, simpler copy. */
unsigned int chtable_next_positions(const struct chtable *table, struct chtable_cursor *cursor,
				    void **objs, u64 *positions, unsigned int nr)
{
	return chtable_walk_segment(table, cursor, objs, positions, nr);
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
	u64 position;
	void *obj;

	return chtable_walk_segment(table, cursor, &obj, &position, 1) ? obj : NULL;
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
