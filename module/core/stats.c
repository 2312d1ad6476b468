// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Statistics, gathered on request so that writers need not keep them.
 */
#include <linux/export.h>
#include <linux/sched.h>

#include "layout/id.h"
#include "resize/background.h"
#include "stats.h"

/* What a segment's header said. Writers may have run between any two of these loads. */
struct chtable_header {
	/* Its segment may be gone by now. */
	struct chtable_view view;
	void *successors[2];
	unsigned int count, goal;
	bool starved;
};

/* Read the header of the segment of @hash, without its lock. False if there is none. */
static bool chtable_read_header(const struct chtable *table, u64 hash,
				struct chtable_header *header)
{
	struct chtable_segment *seg;
	void *root;

	if (hash == CHTABLE_END_HASH)
		return false;
	rcu_read_lock();
	root = __chtable_root(table);
	if (root) {
		header->view = __chtable_descend(root, hash);
		seg = header->view.seg;
		header->count = READ_ONCE(seg->count);
		header->starved = READ_ONCE(seg->starved);
		header->goal = READ_ONCE(seg->goal);
		/* Nothing orders these loads, so a first successor could show without its goal. */
		header->successors[0] = header->goal ? READ_ONCE(seg->successors[0]) : NULL;
		header->successors[1] = READ_ONCE(seg->successors[1]);
	}
	rcu_read_unlock();
	return root;
}

static bool chtable_header_merges(const struct chtable_header *header)
{
	return header->successors[0] && chtable_shape_depth(header->goal) < header->view.depth;
}

/* The bytes of the branches in which the segment at @hash comes first. */
static size_t chtable_leading_bytes(struct chtable_view view, u32 hash)
{
	unsigned int depth;
	size_t bytes = 0;

	for (depth = 0; depth < view.depth; depth += chtable_branch_bits(depth)) {
		if (!(hash & (U32_MAX >> depth)))
			bytes += chtable_branch_bytes(depth);
	}
	if (view.depth && !hash)
		bytes += chtable_counters_bytes();
	return bytes;
}

/* The bytes of a segment's successors, without the tree that a reservation is filling. */
static size_t chtable_successor_bytes(const struct chtable_header *header)
{
	unsigned int depth = header->view.depth;
	size_t bytes;

	if (!header->successors[0])
		return 0;
	bytes = __chtable_shape_bytes(header->goal);
	/* The halves of a merge share theirs. */
	if (chtable_header_merges(header))
		return bytes / 2;
	if (!header->successors[1] || chtable_shape_depth(header->goal) == depth)
		return bytes;

	bytes *= 2;
	if (__chtable_is_branch(header->successors[0]))
		bytes += chtable_branch_bytes(depth);
	return bytes + (depth ? 0 : chtable_counters_bytes());
}

/* Add each segment to both sets of figures. */
static void chtable_survey(const struct chtable *table, struct chtable_stats *stats,
			   struct chtable_health *health)
{
	struct chtable_header header;
	struct chtable_view view;
	u64 hash = 0;

	while (chtable_read_header(table, hash, &header)) {
		view = header.view;
		stats->segments++;
		stats->slots += chtable_slots(view);
		stats->depth = max_t(unsigned long, stats->depth, view.depth);
		stats->bytes += chtable_segment_bytes(view) + chtable_leading_bytes(view, hash) +
				chtable_successor_bytes(&header);

		/* This rounds down, so that only a segment without a free slot counts as full. */
		health->fullest = max_t(unsigned int, health->fullest,
					header.count * CHTABLE_FULL / chtable_slots(view));
		if (header.starved && header.count >= chtable_threshold(view.lines))
			health->starved++;
		/* A merge counts once, in its lower half. */
		if (header.successors[0] &&
		    !(chtable_header_merges(&header) && chtable_half(view.depth - 1, hash)))
			health->resizing++;

		hash = chtable_end_hash(view.depth, hash);
		cond_resched();
	}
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
	might_sleep();
	*stats = (struct chtable_stats){
		.entries = chtable_count(table),
		.splits = atomic_long_read(&table->splits),
		.merges = atomic_long_read(&table->merges),
		.failures = atomic_long_read(&table->refused_nomem) +
			    atomic_long_read(&table->refused_nobufs) +
			    atomic_long_read(&table->refused_limit) +
			    atomic_long_read(&table->refused_collisions),
		.retired_bytes = chtable_retired_bytes(table),
	};
	chtable_survey(table, stats, &(struct chtable_health){ });
}
EXPORT_SYMBOL_NS_GPL(chtable_get_stats, CHTABLE_NAMESPACE);

/* The table copies the limit from its parameters only with its first segment. */
static unsigned long chtable_max_entries(const struct chtable *table)
{
	return READ_ONCE(table->max_entries) ?: table->params ? table->params->max_entries : 0;
}

/**
 * chtable_get_health() - Report how near a table is to refusing an insert, and why it has.
 * @table: The table.
 * @health: Receives the figures. Beside writers they are no snapshot.
 *
 * Context: Process context. Visits each segment, without its lock, and
 * reschedules in between.
 */
void chtable_get_health(struct chtable *table, struct chtable_health *health)
{
	might_sleep();
	*health = (struct chtable_health){
		.id = chtable_id(table),
		.reserved = READ_ONCE(table->reserved),
		.max_entries = chtable_max_entries(table),
		.refused_nomem = atomic_long_read(&table->refused_nomem),
		.refused_nobufs = atomic_long_read(&table->refused_nobufs),
		.refused_limit = atomic_long_read(&table->refused_limit),
		.refused_collisions = atomic_long_read(&table->refused_collisions),
		.evictions = atomic_long_read(&table->evictions),
		.prepared = atomic_read(&table->prepared),
	};
	chtable_survey(table, &(struct chtable_stats){ }, health);
	/* Once the worker has nothing to grow, any note is of a failure that no longer matters. */
	if (data_race(table->chores[CHTABLE_GROW].state) == CHTABLE_IDLE)
		health->starved = 0;
}
EXPORT_SYMBOL_NS_GPL(chtable_get_health, CHTABLE_NAMESPACE);
