/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RHT_TABLE_H
#define _CHTABLE_RHT_TABLE_H

#include <linux/chtable-types.h>

/* What stands at CHTABLE_RHT_OFFSET. */
struct chtable_rht {
	struct chtable table;
	struct rhashtable *ht;
	/* A remove has more to do at a count above @peak, or at one up to @hint_ends. */
	unsigned int peak, hint_ends;
	/* The most keys that have had one hash, from 1 up to CHTABLE_CHAIN_COUNTED. */
	unsigned int longest_chain;
	/* Guards all of this but @table and debugfs's part. It nests inside a segment's lock. */
	raw_spinlock_t lock;
	/* The objects that have no slot, and their number. */
	struct rhash_head __rcu *overflow;
	unsigned int overflowed;
	/* All changes to the overflow, for walks; and those that can hide a key, for lookups. */
	unsigned int version, cuts;
	/* The table is being destroyed, so the worker leaves the overflow alone. */
	bool closed;
#ifdef CONFIG_CHTABLE_DEBUGFS
	/* Its place in the list of all tables, and the function that made this one. */
	struct list_head list;
	char maker[48];
	/* The limit that the rhashtable keeps in place of the core, or 0. */
	unsigned int max_entries;
#endif
};

#endif /* _CHTABLE_RHT_TABLE_H */
