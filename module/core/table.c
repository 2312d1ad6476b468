// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The life of a table: its parameters, its start and its end.
 */
#include <linux/debugfs.h>
#include <linux/export.h>
#include <linux/nodemask.h>
#include <linux/slab.h>

#include "layout/tree.h"
#include "resize/background.h"
#include "table.h"

/* Four cache lines at most, unless locks are being debugged or a test has wider atomics. */
static_assert(sizeof(struct chtable) <= 256 || sizeof(raw_spinlock_t) > sizeof(u32) ||
	      sizeof(atomic_t) > sizeof(u32));

bool chtable_params_valid(const struct chtable_params *params)
{
	if (!params || params->flags & ~CHTABLE_SIPHASH)
		return false;
	if (params->max_entries > CHTABLE_MAX_ENTRIES)
		return false;
	if (params->hash && params->flags)
		return false;
	if (params->obj_key && (!params->equal || params->key_offset))
		return false;
	/* Keys that are equal but not identical would hash apart. */
	if (params->equal)
		return params->hash && !params->key_len;
	return params->key_len;
}

/**
 * chtable_init() - Initialise an empty table.
 * @table: The table.
 * @params: Its parameters, which must outlive it.
 *
 * Allocates nothing.
 *
 * Context: Any context but NMI.
 * Return: 0, or -EINVAL if @params break a rule of &struct chtable_params.
 */
int chtable_init(struct chtable *table, const struct chtable_params *params)
{
	memset(table, 0, sizeof(*table));
	table->params = params;
	raw_spin_lock_init(&table->lock);
	return chtable_params_valid(params) ? 0 : -EINVAL;
}
EXPORT_SYMBOL_NS_GPL(chtable_init, CHTABLE_NAMESPACE);

/* For code that keeps hashes in a table, and does all else about keys itself. */
void chtable_init_hooked(struct chtable *table, const struct chtable_hooks *hooks, bool shrinks)
{
	chtable_init(table, &hooks->params);
	table->flags = BIT(CHTABLE_HOOKED) | (shrinks ? 0 : BIT(CHTABLE_KEEPS_SIZE));
}

/**
 * chtable_set_max_entries() - Change the most entries that a table accepts.
 * @table: The table.
 * @entries: From 1 to &chtable_params.max_entries, or to %CHTABLE_MAX_ENTRIES if that is 0.
 *
 * A table whose parameters have no limit must get one before its first insert, prepare
 * or reservation, since it does not count against a limit otherwise.
 *
 * A limit below the count removes nothing. Plain inserts are then refused until removes
 * have brought the count, with any prepared slots, below it. An evicting insert swaps one
 * entry for another, and so leaves the count as it is. Prepared slots stay usable, and an
 * insert that is under way may still use the old limit.
 *
 * Context: Any context but NMI.
 * Return: 0, or -EINVAL if @entries is out of range, if the table has been used without
 * a limit, or if the parameters are invalid.
 */
int chtable_set_max_entries(struct chtable *table, unsigned long entries)
{
	unsigned long flags;
	bool possible;

	if (!chtable_params_valid(table->params) || !entries ||
	    entries > (table->params->max_entries ?: CHTABLE_MAX_ENTRIES))
		return -EINVAL;
	/* Against the first segment, with which the table settles whether it has a limit. */
	raw_spin_lock_irqsave(&table->lock, flags);
	possible = table->max_entries || !test_bit(CHTABLE_SEEDED, &table->flags);
	if (possible)
		WRITE_ONCE(table->max_entries, entries);
	raw_spin_unlock_irqrestore(&table->lock, flags);
	return possible ? 0 : -EINVAL;
}
EXPORT_SYMBOL_NS_GPL(chtable_set_max_entries, CHTABLE_NAMESPACE);

/**
 * chtable_set_node() - Prefer a NUMA node for a table's memory.
 * @table: The table.
 * @nid: The node, or %NUMA_NO_NODE for the allocator's own choice.
 *
 * This holds for every later allocation, by a writer, a worker or a reservation,
 * until the table is destroyed. It moves nothing, and if the node is full the
 * memory comes from another. A node that does not exist draws a warning, and
 * changes nothing.
 *
 * Context: Any context but NMI.
 */
void chtable_set_node(struct chtable *table, int nid)
{
	bool exists = nid >= 0 && nid < nr_node_ids && node_possible(nid);

	if (WARN_ON_ONCE(!exists && nid != NUMA_NO_NODE))
		return;
	WRITE_ONCE(table->numa_node, nid - NUMA_NO_NODE);
}
EXPORT_SYMBOL_NS_GPL(chtable_set_node, CHTABLE_NAMESPACE);

/**
 * chtable_free_and_destroy() - Destroy a table, handing over each object.
 * @table: The table.
 * @free_fn: Called once for each object, or %NULL. It may sleep, and must not
 *	use the table.
 * @arg: Passed to @free_fn.
 *
 * As chtable_destroy() otherwise.
 *
 * Context: Process context. Sleeps, and reschedules after each segment.
 * Waits for no grace period, and is safe in memory reclaim unless the table is
 * registered in debugfs.
 */
void chtable_free_and_destroy(struct chtable *table, void (*free_fn)(void *obj, void *arg),
			      void *arg)
{
	might_sleep();

	/* Waits for those who are reading the files. */
	debugfs_remove(table->debugfs);
	chtable_background_forget(table);
	chtable_tree_free(rcu_dereference_protected(table->root, true), 0, free_fn, arg);
	kfree(rcu_dereference_protected(table->counters, true));
	chtable_init(table, table->params);
}
EXPORT_SYMBOL_NS_GPL(chtable_free_and_destroy, CHTABLE_NAMESPACE);

/**
 * chtable_destroy() - Free the memory of a table, but not its objects.
 * @table: The table.
 *
 * No reader or writer may still use the table. Call this even if the table is
 * empty or static: it also stops the background work and removes the debugfs
 * directory, whose readers may use the remaining objects until then. Afterwards
 * the table is as if just initialised.
 *
 * Context: Process context. Sleeps, and reschedules after each segment.
 * Waits for no grace period, and is safe in memory reclaim unless the table is
 * registered in debugfs.
 */
void chtable_destroy(struct chtable *table)
{
	chtable_free_and_destroy(table, NULL, NULL);
}
EXPORT_SYMBOL_NS_GPL(chtable_destroy, CHTABLE_NAMESPACE);
