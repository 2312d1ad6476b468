// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The number of entries in a table.
 */
#include <linux/export.h>

#include "count.h"

/**
 * chtable_count() - Count the entries.
 * @table: The table.
 *
 * Exact while no writer runs; otherwise off by at most the writes that overlap
 * the call. Prepared slots do not count.
 *
 * Context: Any context, NMI included. Takes no lock.
 * Return: The number of entries.
 */
unsigned long chtable_count(const struct chtable *table)
{
	struct chtable_counter *counters = NULL;
	unsigned int i;
	long count = 0;
	void *root;

	rcu_read_lock();
	/* The root and the counters do not change at once, so look again if they disagree. */
	while (!counters && (root = __chtable_root(table))) {
		if (!__chtable_is_branch(root)) {
			count = READ_ONCE(__chtable_view(root).seg->count);
			break;
		}
		/* Pairs with chtable_directory_replace(). */
		counters = rcu_dereference(table->counters);
	}
	for (i = 0; counters && i < chtable_nr_counters(); i++)
		count += atomic_long_read(&counters[i].entries);
	rcu_read_unlock();

	return max(count - atomic_read(&table->prepared), 0L);
}
EXPORT_SYMBOL_NS_GPL(chtable_count, CHTABLE_NAMESPACE);
