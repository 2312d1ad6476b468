/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The reads that depend on the move counter.
 */
#ifndef _CHTABLE_SEARCH_H
#define _CHTABLE_SEARCH_H

#include "layout/line.h"

/* Returns what the search for @key is after, or NULL if @obj does not lead to it. */
typedef void *(*chtable_test_fn)(const void *key, const void *params, void *obj);

static __always_inline u32 chtable_read_begin(const struct chtable_segment *seg)
{
	u32 moves = READ_ONCE(seg->moves);

	/* See every copy made before this count; pairs with chtable_count_move(). */
	smp_rmb();
	return moves;
}

/* False if no entry lost its last slot to a move, and no slot was reused. */
static __always_inline bool chtable_read_retry(const struct chtable_segment *seg, u32 moves)
{
	/* See the count of every change seen; pairs with chtable_count_move(). */
	smp_rmb();
	return unlikely(READ_ONCE(seg->moves) != moves);
}

/*
 * As __chtable_search(), for any distance, equal tags and writers in the way. It offers
 * each likely object to @test, and returns the first result that is not NULL.
 */
static __always_inline void *chtable_search_lines(struct chtable_view view, u32 hash,
						  chtable_test_fn test, const void *key,
						  const void *params)
{
	unsigned long control, matches;
	struct chtable_line *line;
	struct chtable_slot slot;
	void *obj;
	u32 moves;

	do {
		moves = chtable_read_begin(view.seg);
		for (line = __chtable_home(view, hash);; line = __chtable_after(view, line)) {
			control = READ_ONCE(line->control);
			matches = __chtable_match(control, hash);
			for (; matches; matches &= matches - 1) {
				obj = __chtable_candidate(line, matches);
				slot = chtable_slot(line, chtable_lowest(matches));
				if (!obj || chtable_hash_in(slot, control) != hash)
					continue;
				obj = test(key, params, obj);
				if (obj)
					return obj;
			}
			/* At any moment some line has an empty filter, so this ends. */
			if (!__chtable_spilled(control, hash))
				break;
		}
	} while (chtable_read_retry(view.seg, moves));

	return NULL;
}

/* The same in a whole table. A miss also needs the directory to lead where it did. */
static __always_inline void *chtable_search_table(const struct chtable *table, u32 hash,
						  chtable_test_fn test, const void *key,
						  const void *params)
{
	struct chtable_segment *searched = NULL;
	struct chtable_view view;
	void *root, *obj = NULL;

	/* The barrier of chtable_read_retry() comes before each later look at the root. */
	while (!obj && (root = __chtable_root(table))) {
		view = __chtable_descend(root, hash);
		if (view.seg == searched)
			break;
		searched = view.seg;
		obj = chtable_search_lines(view, hash, test, key, params);
	}
	return obj;
}

#endif /* _CHTABLE_SEARCH_H */
