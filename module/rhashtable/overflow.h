/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_OVERFLOW_H
#define _CHTABLE_OVERFLOW_H

#include "chain.h"

/* The longest that the overflow gets while a table holds more than ever before. */
#define CHTABLE_OVERFLOW_MAX	4096U

/* If this is false for the holder of a hash, no object with that hash is in the overflow. */
static __always_inline bool chtable_overflows(const struct rhashtable *ht)
{
	return unlikely(__chtable_rht_poison(ht) == CHTABLE_RHT_OVERFLOWS);
}

static inline struct rhash_head *chtable_overflow_first(const struct chtable_rht *rht)
{
	return rcu_dereference_protected(rht->overflow, lockdep_is_held(&rht->lock));
}

/* The caller holds the hash of @link. */
struct rhash_head *chtable_overflow_join(struct rhashtable *ht, const void *key,
					 rht_obj_cmpfn_t cmp, struct rhash_head *link);
int chtable_overflow_add(struct rhashtable *ht, struct rhash_head *link);
int chtable_overflow_remove(struct rhashtable *ht, struct rhash_head *link);
int chtable_overflow_replace(struct rhashtable *ht, struct rhash_head *old,
			     struct rhash_head *link);

struct rhash_head *chtable_overflow_search(struct rhashtable *ht, const void *key,
					   rht_obj_cmpfn_t cmp);
bool chtable_overflow_drain(struct chtable_rht *rht);
struct rhash_head *chtable_overflow_close(struct chtable_rht *rht);

#endif /* _CHTABLE_OVERFLOW_H */
