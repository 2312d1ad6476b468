/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RHT_REGISTRY_H
#define _CHTABLE_RHT_REGISTRY_H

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
	/* The objects that have no slot, their number, all changes, and those that readers mind. */
	struct rhash_head __rcu *overflow;
	unsigned int overflowed, moves, cuts;
	/* The table is being destroyed, so the worker leaves the overflow alone. */
	bool closed;
#ifdef CONFIG_CHTABLE_DEBUGFS
	/* A link in the list of all tables, and the function that made this one. */
	struct list_head list;
	char maker[48];
	/* The limit that the rhashtable keeps in place of the core, or 0. */
	unsigned int max_entries;
#endif
};

#if defined(CONFIG_CHTABLE_RHASHTABLE) && defined(CONFIG_CHTABLE_DEBUGFS)
void chtable_rht_registry_init(void);
void chtable_rht_registry_exit(void);
void chtable_rht_register(struct chtable_rht *rht, const char *maker, unsigned int max_entries);
void chtable_rht_unregister(struct chtable_rht *rht);
#else
static inline void chtable_rht_registry_init(void) { }
static inline void chtable_rht_registry_exit(void) { }
static inline void chtable_rht_register(struct chtable_rht *rht, const char *maker,
					unsigned int max_entries) { }
static inline void chtable_rht_unregister(struct chtable_rht *rht) { }
#endif

#endif /* _CHTABLE_RHT_REGISTRY_H */
