// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Statistics, gathered on request so that writers need not keep them.
 */
#include <linux/export.h>
#include <linux/sched.h>

#include "directory.h"

/* The bytes of the nodes in which the segment at @hash comes first. */
static size_t chtable_leading_bytes(struct chtable_view view, u32 hash)
{
	unsigned int depth;
	size_t bytes = 0;

	for (depth = 0; depth < view.depth; depth += chtable_node_bits(depth)) {
		if (!(hash & (U32_MAX >> depth)))
			bytes += chtable_node_bytes(depth);
	}
	if (view.depth && !hash)
		bytes += chtable_counters_bytes();
	return bytes;
}

/* The bytes of a held segment's successors, without the tree that a reservation is filling. */
static size_t chtable_successor_bytes(struct chtable_view view)
{
	struct chtable_segment *seg = view.seg;
	size_t bytes;

	if (!seg->next[0])
		return 0;
	bytes = __chtable_shape_bytes(seg->goal);
	/* The halves of a merge share theirs. */
	if (chtable_shape_depth(seg->goal) < view.depth)
		return bytes / 2;
	if (seg->next[1] && chtable_shape_depth(seg->goal) > view.depth)
		bytes *= 2;
	if (__chtable_is_node(seg->next[0]))
		bytes += chtable_node_bytes(view.depth);
	return bytes + (seg->companion ? chtable_counters_bytes() : 0);
}

/**
 * chtable_get_stats() - Report the size and the history of a table.
 * @table: The table.
 * @stats: Receives the figures. Beside writers they are no snapshot.
 *
 * Context: Process context. Holds each segment's lock for a moment, and
 * reschedules in between.
 */
void chtable_get_stats(const struct chtable *table, struct chtable_stats *stats)
{
	struct chtable_hold hold;
	struct chtable_view view;
	u64 hash = 0;

	might_sleep();
	*stats = (struct chtable_stats){
		.entries = chtable_count(table),
		.splits = atomic_long_read(&table->splits),
		.merges = atomic_long_read(&table->merges),
		.failures = atomic_long_read(&table->failures),
		.retired_bytes = chtable_retired_bytes(table),
	};

	while (hash < CHTABLE_END_HASH) {
		hold = chtable_lock_segment((struct chtable *)table, hash);
		view = hold.view;
		if (view.seg)
			stats->bytes += chtable_successor_bytes(view);
		chtable_unlock_segment(hold);
		if (!view.seg)
			break;

		stats->segments++;
		stats->slots += chtable_slots(view);
		stats->depth = max_t(unsigned long, stats->depth, view.depth);
		stats->bytes += chtable_segment_bytes(view) + chtable_leading_bytes(view, hash);
		hash = chtable_end_hash(view.depth, hash);
		cond_resched();
	}
}
EXPORT_SYMBOL_NS_GPL(chtable_get_stats, CHTABLE_NAMESPACE);
