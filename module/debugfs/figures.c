// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Gathering what "histogram" and "segments" show.
 */
#include "copy.h"
#include "figures.h"

static void chtable_tally(unsigned long *rows, unsigned int value)
{
	rows[min(value, HISTOGRAM_ROWS - 1U)]++;
}

static void chtable_histogram_add(struct chtable_histogram *histogram, struct chtable_view view)
{
	u16 clusters[CHTABLE_LARGE_LINES] = { };
	struct chtable_slot slot = { };
	unsigned int bucket;
	u32 hash;

	while (chtable_next_used(view, &slot)) {
		hash = chtable_slot_hash(slot);
		chtable_tally(histogram->distances, chtable_distance(view, slot.line, hash));
		clusters[__chtable_bucket(view, hash)]++;
	}
	for (bucket = 0; bucket < view.lines; bucket++)
		chtable_tally(histogram->clusters, clusters[bucket]);
}

void chtable_get_histogram(struct chtable *table, struct chtable_histogram *histogram)
{
	struct chtable_copy copy;
	u64 hash;

	*histogram = (struct chtable_histogram){ };
	for (hash = 0; hash < CHTABLE_END_HASH; hash = chtable_end_hash(copy.view.depth, hash)) {
		copy = chtable_copy_get(table, hash, false);
		if (copy.view.seg)
			chtable_histogram_add(histogram, copy.view);
		chtable_copy_put();
	}
}

/* Describe the segment of @hash. False if the table has none. */
bool chtable_get_row(struct chtable *table, u32 hash, struct chtable_row *row)
{
	struct chtable_hold hold = chtable_lock_segment(table, hash);

	if (hold.seg) {
		row->view = chtable_view_of(hold.seg);
		row->count = hold.seg->count;
		row->hash = chtable_first_hash(row->view.depth, hash);
	}
	chtable_unlock_segment(hold);
	return hold.seg;
}
