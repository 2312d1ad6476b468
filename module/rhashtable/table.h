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
	/* Guards those three. It nests inside a segment's lock. */
	raw_spinlock_t lock;
	/* Guards the next three, and while the overflow is in use, all chains. */
	raw_spinlock_t overflow_lock;
	/* The keys in the overflow, and a bit for each level at which they have had anchors. */
	u32 overflowed, levels;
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
