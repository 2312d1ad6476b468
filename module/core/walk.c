// SPDX-License-Identifier: GPL-2.0
/*
 * Walks. A table of any size is in the order of its entries' positions, and an
 * entry keeps its position, so a cursor needs to know nothing else.
 */
#include <linux/export.h>

#include "directory.h"

static_assert(CHTABLE_CURSOR_END >> CHTABLE_RANK_BITS == BIT_ULL(32));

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
	u32 hash = cursor->pos >> CHTABLE_RANK_BITS;
	void *obj, *root = __chtable_root(table);
	struct chtable_view view;

	__chtable_assert_reader();
	if (!root || chtable_cursor_done(cursor)) {
		cursor->pos = CHTABLE_CURSOR_END;
		return NULL;
	}

	view = __chtable_descend(root, hash);
	obj = chtable_segment_next(view, &cursor->pos);
	if (obj)
		cursor->pos++;
	else
		cursor->pos = chtable_end_hash(view.shape, hash) << CHTABLE_RANK_BITS;
	return obj;
}
EXPORT_SYMBOL_GPL(chtable_try_next);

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
EXPORT_SYMBOL_GPL(chtable_next);
