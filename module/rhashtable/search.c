// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The parts of a lookup that are not inlined.
 */
#include <linux/export.h>

#include "overflow.h"

/* For a caller whose parameters are not constant. */
u32 __chtable_rht_hash_stored(const struct rhashtable *ht, const void *key)
{
	return __chtable_rht_hash_with(ht, key, &ht->p);
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_hash_stored, CHTABLE_NAMESPACE);

struct chtable_query {
	struct rhashtable *ht;
	const void *key;
	rht_obj_cmpfn_t cmp;
};

static __always_inline void *chtable_search_chain(const void *arg, const void *unused, void *first)
{
	const struct chtable_query *query = arg;
	struct rhash_head *prev;

	return chtable_chain_find(query->ht, first, query->key, query->cmp, &prev);
}

/*
 * An object may leave its chain and enter another at once, and take a reader with it. But
 * it leaves through a chts_store() or chts_erase(), after which chts_search() starts over.
 */
struct rhash_head *__chtable_rht_search(struct rhashtable *ht, u32 hash, const void *key,
					rht_obj_cmpfn_t cmp)
{
	struct chtable_query query = { .ht = ht, .key = key, .cmp = cmp };
	struct rhash_head *link;

	link = chts_search(__chtable_rht_table(ht), hash, chtable_search_chain, &query);
	/* After a hit, no later lookup reads an older poison; pairs with chtable_chain_point(). */
	smp_rmb();
	return link;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_search, CHTABLE_NAMESPACE);

/* A whole lookup, in a table that has an overflow or is not ours. */
struct rhash_head *__chtable_rht_search_both(struct rhashtable *ht, const void *key,
					     rht_obj_cmpfn_t cmp)
{
	struct rhash_head *link = NULL;
	u32 at, hash;

	if (!__chtable_rht_ours(ht)) {
		__chtable_rht_foreign(ht);
		return NULL;
	}
	hash = __chtable_rht_hash_stored(ht, key);
	chtable_for_each_chain(at, chtable_rht_of(ht), hash) {
		link = __chtable_rht_search(ht, at, key, cmp);
		if (link)
			break;
	}
	return link;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_search_both, CHTABLE_NAMESPACE);
