// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The parts of a lookup that are not inlined.
 */
#include <linux/export.h>

#include "chain.h"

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
	struct rhash_head *node = first;

	while (node && !__chtable_rht_equal(query->ht, query->key, node, query->cmp,
					    query->ht->p.key_len))
		node = chtable_chain_next(node);
	return node;
}

/*
 * An object may leave its chain and enter another at once, and take a reader with it. But
 * it leaves before its segment's move counter rises. So a miss is true if the counter
 * stood still, and if the directory still leads to the segment that has this counter.
 */
struct rhash_head *__chtable_rht_search(struct rhashtable *ht, u32 hash, const void *key,
					rht_obj_cmpfn_t cmp)
{
	const struct chtable *table = __chtable_rht_table(ht);
	struct chtable_view view, now = __chtable_descend(__chtable_root(table), hash);
	struct chtable_query query = { ht, key, cmp };
	struct rhash_head *node;

	do {
		view = now;
		node = chtable_search_lines(view, hash, chtable_search_chain, &query, NULL);
		if (node)
			break;
		/* The barrier of chtable_read_retry() comes before this. */
		now = __chtable_descend(__chtable_root(table), hash);
	} while (now.seg != view.seg);
	return node;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_search, CHTABLE_NAMESPACE);
