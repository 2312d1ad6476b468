/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Chains, as the holder of their segment's lock sees them.
 */
#ifndef _CHTABLE_CHAIN_H
#define _CHTABLE_CHAIN_H

#include <linux/chtable-chain.h>

#include "core/write.h"

/*
 * Ends a chain. It is odd, as the kernel's own ends are, since an object may pass between
 * the two kinds of table under a reader.
 */
#define CHTABLE_CHAIN_END	((struct rhash_head *)1)

/* An entry has this rank if its hash has several objects. For the others a walk needs no lock. */
#define CHTABLE_CHAIN_CROWDED	1

/* The locked chain of a hash. If it is empty, it has no slot. */
struct chtable_chain {
	struct chtable_hold hold;
	struct chtable_slot slot;
	struct rhash_head *first;
};

static __always_inline void chtable_chain_lock(struct chtable_chain *chain, struct rhashtable *ht,
					       u32 hash)
	__acquires(RCU)
{
	struct chtable_probe probe;

	chain->hold = chtable_lock_segment(__chtable_rht_table(ht), hash);
	probe = chtable_probe(chain->hold.home, hash);
	chain->first = chtable_probe_hash(chain->hold.view, hash, &probe) ?
		       __chtable_object(chtable_entry(probe.slot)) : NULL;
	chain->slot = probe.slot;
}

/* The next member of a chain, or NULL. Readers use this too. */
static inline struct rhash_head *chtable_chain_next(const struct rhash_head *node)
{
	/* Pairs with chtable_chain_set(). */
	struct rhash_head *next = rcu_dereference_raw(node->next);

	return rht_is_a_nulls(next) ? NULL : next;
}

static inline void chtable_chain_point(struct rhash_head *node, struct rhash_head *next)
{
	/* A node that was in a table a moment ago may still have readers. */
	rcu_assign_pointer(node->next, next ?: CHTABLE_CHAIN_END);
}

/* A list's node starts with a chain's, so a cast keeps NULL as it is. */
static_assert(!offsetof(struct rhlist_head, rhead));

static inline struct rhlist_head *chtable_list(struct rhash_head *node)
{
	return (struct rhlist_head *)node;
}

/* The next older object of the same key in an rhltable, or NULL. */
static inline struct rhash_head *chtable_list_next(const struct rhashtable *ht,
						   struct rhash_head *node)
{
	/* Pairs with chtable_list_point(). */
	return ht->rhlist ? (void *)rcu_dereference_raw(chtable_list(node)->next) : NULL;
}

static inline void chtable_list_point(struct rhash_head *node, struct rhash_head *next)
{
	rcu_assign_pointer(chtable_list(node)->next, chtable_list(next));
}

#endif /* _CHTABLE_CHAIN_H */
