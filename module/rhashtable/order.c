// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A key is all the state that rhashtable_next_key() has, so its place must survive a move
 * out of the overflow. Keys go by their hash, and those in the overflow come first among
 * equals, which is where a move puts them.
 */
#include <linux/export.h>

#include "overflow.h"

struct chtable_seek {
	struct rhashtable *ht;
	const void *key;
	bool passed;
};

/* True if @link is the first object after those that have the key. */
static bool chtable_seek_ends(struct chtable_seek *search, struct rhash_head *link)
{
	struct rhashtable *ht = search->ht;

	if (!search->key || !__chtable_rht_equal(ht, search->key, link, ht->p.obj_cmpfn,
						 ht->p.key_len))
		return search->passed;
	search->passed = true;
	return false;
}

/* Search the objects with @hash. If that finds none, lower *@above to the next in its anchors. */
static struct rhash_head *chtable_search_hash(struct chtable_seek *search, u32 hash, u64 *above)
{
	struct chtable_rht *rht = chtable_rht_of(search->ht);
	unsigned long flags = chtable_overflow_lock(rht);
	struct rhashtable *ht = search->ht;
	struct rhash_head *link = NULL;
	struct chtable_state state;
	u32 at, its;

	chtable_for_each_chain(at, rht, hash) {
		link = chtable_chain_lock(&state, ht, at);
		for (; link; link = chtable_chain_next(link)) {
			its = chtable_is_anchor(at) ? __chtable_rht_hash_of(ht, link, ht->p) : at;
			if (its == hash && chtable_seek_ends(search, link))
				break;
			if (its > hash && its < *above)
				*above = its;
		}
		chts_unlock_unchanged(&state);
		if (link)
			break;
	}
	chtable_overflow_unlock(rht, flags);
	return link;
}

/**
 * chtable_rht_next_key() - What rhashtable_next_key() leads to.
 * @ht: The table.
 * @key: A key in the table, or %NULL for the start.
 *
 * Context: Any context but NMI, inside an RCU read section.
 * Return: An object of the key that follows @key, or %NULL at the end. As an
 * ERR_PTR(), -ENOENT if @key is not in the table, and -EOPNOTSUPP for an rhltable.
 */
void *chtable_rht_next_key(struct rhashtable *ht, const void *key)
{
	struct chtable_seek search = { .ht = ht, .key = key, .passed = !key };
	struct rhash_head *link;
	u64 above;
	u32 hash;

	if (!__chtable_rht_ours(ht))
		return ERR_PTR(__chtable_rht_foreign(ht));
	if (ht->rhlist)
		return ERR_PTR(-EOPNOTSUPP);

	for (hash = key ? __chtable_rht_hash_stored(ht, key) : 0;; hash = above) {
		above = U64_MAX;
		link = chtable_search_hash(&search, hash, &above);
		if (!search.passed)
			return ERR_PTR(-ENOENT);
		if (link)
			break;
		search.key = NULL;
		link = chts_next_in_order(__chtable_rht_table(ht), &hash);
		if (link && hash < above && chtable_is_anchor(hash))
			above = hash;
		else if (above == U64_MAX || (link && hash < above))
			break;
	}
	return link ? rht_obj(ht, link) : NULL;
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_next_key, CHTABLE_NAMESPACE);
