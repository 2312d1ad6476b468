// SPDX-License-Identifier: GPL-2.0
/*
 * Walks. A table of any size is in the order of its entries' positions, and an
 * entry keeps its position, so a cursor needs to know nothing else.
 */
#include <linux/export.h>

#include "directory.h"

/**
 * chtable_next() - Take one step of a walk.
 * @table: The table.
 * @cursor: Where the walk stands; zeroed for the first step.
 *
 * A walk returns each key that is present throughout exactly once, whatever
 * happens to the table and however long the caller pauses. Other keys may or
 * may not appear. The order is arbitrary.
 *
 * Context: Any context, NMI included, inside an RCU read section; each step may
 * have its own. Takes no lock and writes no shared memory.
 * Return: The next object, or %NULL at the end, where the cursor then stays.
 */
void *chtable_next(const struct chtable *table, struct chtable_cursor *cursor)
{
	void *obj, *root = __chtable_root(table);
	struct chtable_view view;
	u64 hash, pos = cursor->pos;

	__chtable_assert_reader();
	while (root && (hash = pos >> CHTABLE_RANK_BITS) < CHTABLE_END_HASH) {
		view = __chtable_descend(root, hash);
		obj = READ_ONCE(view.seg->count) ? chtable_segment_next(view, &pos) : NULL;
		if (obj) {
			cursor->pos = pos + 1;
			return obj;
		}
		pos = chtable_end_hash(view.shape, hash) << CHTABLE_RANK_BITS;
	}

	cursor->pos = CHTABLE_END_HASH << CHTABLE_RANK_BITS;
	return NULL;
}
EXPORT_SYMBOL_GPL(chtable_next);
