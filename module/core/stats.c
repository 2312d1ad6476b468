// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Statistics, gathered on request so that writers need not keep them.
 */
#include <linux/export.h>
#include <linux/sched.h>

#include "directory.h"

/* The bytes of the nodes in which the segment at @hash comes first. */
static size_t chtable_leading_bytes(const struct chtable_shape *shape, u32 hash)
{
	unsigned int depth;
	size_t bytes = 0;

	for (depth = 0; depth < shape->depth; depth += chtable_node_bits(depth)) {
		if (!(hash & (U32_MAX >> depth)))
			bytes += chtable_node_bytes(depth);
	}
	if (shape->depth && !hash)
		bytes += chtable_counters_bytes();
	return bytes;
}

/**
 * chtable_get_stats() - Report the size and the history of a table.
 * @table: The table.
 * @stats: Receives the figures. Beside writers they are no snapshot.
 *
 * Context: Process context. Visits each segment, without its lock, and
 * reschedules in between.
 */
void chtable_get_stats(const struct chtable *table, struct chtable_stats *stats)
{
	const struct chtable_shape *shape;
	u64 hash = 0;
	void *root;

	might_sleep();
	*stats = (struct chtable_stats){
		.entries = chtable_count(table),
		.splits = atomic_long_read(&table->splits),
		.merges = atomic_long_read(&table->merges),
		.failures = atomic_long_read(&table->failures),
		.retired_bytes = chtable_retired_bytes(table),
	};

	while (hash < CHTABLE_END_HASH) {
		rcu_read_lock();
		root = __chtable_root(table);
		shape = root ? __chtable_descend(root, hash).shape : NULL;
		rcu_read_unlock();
		if (!shape)
			break;

		stats->segments++;
		stats->slots += chtable_slots(shape);
		stats->depth = max_t(unsigned long, stats->depth, shape->depth);
		stats->bytes += shape->bytes + chtable_leading_bytes(shape, hash);
		hash = chtable_end_hash(shape, hash);
		cond_resched();
	}
}
EXPORT_SYMBOL_NS_GPL(chtable_get_stats, CHTABLE_NAMESPACE);
