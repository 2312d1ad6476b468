// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Insert, remove and replace in a chain, under the lock of its segment.
 */
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/preempt.h>

#include "chain.h"

/* An NMI could have interrupted the holder of the lock, and an entry needs its low bits. */
static __always_inline int chtable_rht_check(const struct rhash_head *node)
{
	if (WARN_ONCE(in_nmi(), "chtable: an rhashtable on chtable cannot be written in NMI\n"))
		return -EOPNOTSUPP;
	if (WARN_ONCE(chtable_rank(node), "chtable: a struct rhash_head is misaligned\n"))
		return -EINVAL;
	return 0;
}

/* Make @node follow @prev, or come first. The chain has a member before and afterwards. */
static void chtable_chain_set(const struct rhashtable *ht, struct chtable_chain *chain,
			      struct rhash_head *prev, struct rhash_head *node)
{
	struct rhash_head *first = prev ? chain->first : node;
	bool crowded;

	if (prev)
		chtable_chain_point(prev, node);
	crowded = chtable_chain_next(first) || chtable_list_next(ht, first);
	/* Pairs with __chtable_candidate() and walks. */
	rcu_assign_pointer(chain->slot.line->entries[chain->slot.index],
			   (void *)first + crowded * CHTABLE_CHAIN_CROWDED);
	/* Before a node that has left can be used again; see __chtable_rht_search(). */
	chtable_count_move(chain->hold.view.seg);
}

/* Give @node its links, which is all that it needs of initialisation. */
static __always_inline void chtable_node_init(const struct rhashtable *ht, struct rhash_head *node,
					      struct rhash_head *next, struct rhash_head *twin)
{
	chtable_chain_point(node, next);
	if (ht->rhlist)
		chtable_list_point(node, twin);
}

static __always_inline void *chtable_chain_add(struct rhashtable *ht, struct chtable_chain *chain,
					       const void *key, rht_obj_cmpfn_t cmp,
					       struct rhash_head *node, enum chtable_claim claim)
{
	struct rhash_head *prev = NULL, *twin;
	int err = 0;

	for (twin = key ? chain->first : NULL; twin; prev = twin, twin = chtable_chain_next(twin)) {
		if (!__chtable_rht_equal(ht, key, twin, cmp, ht->p.key_len))
			continue;
		if (!ht->rhlist)
			return rht_obj(ht, twin);
		chtable_node_init(ht, node, chtable_chain_next(twin), twin);
		chtable_chain_set(ht, chain, prev, node);
		return NULL;
	}

	if (unlikely(atomic_read(&ht->nelems) >= ht->max_elems))
		return ERR_PTR(-E2BIG);
	chtable_node_init(ht, node, chain->first, NULL);
	if (unlikely(chain->first))
		chtable_chain_set(ht, chain, NULL, node);
	else
		err = chtable_link(__chtable_rht_table(ht), &chain->hold, node, 0, claim);
	if (likely(!err))
		atomic_inc(&ht->nelems);
	return ERR_PTR(err);
}

/*
 * rhashtable seldom allocates in an insert, and its users have come to rely on that. So
 * spare slots come first while interrupts are off, and otherwise when memory is short.
 */
static noinline int chtable_rht_make_room(struct rhashtable *ht, u32 hash,
					  enum chtable_claim *claim)
{
	enum chtable_claim had = *claim;
	gfp_t gfp = !had && irqs_disabled() ? CHTABLE_NOALLOC : GFP_ATOMIC | __GFP_NOWARN;
	struct bucket_table *tbl = __chtable_rht_tbl(ht);
	int err = chtable_make_room(__chtable_rht_table(ht), hash, gfp, claim);

	/* Only statistics read this. */
	if (atomic_read(&ht->nelems) > READ_ONCE(tbl->size))
		WRITE_ONCE(tbl->size, roundup_pow_of_two(atomic_read(&ht->nelems) | 1));
	if (!err || had == CHTABLE_BORROWED)
		return err;
	*claim = CHTABLE_BORROWED;
	return 0;
}

/* Returns NULL if @node was added, the object that has @key, or an error. */
void *__chtable_rht_link(struct rhashtable *ht, u32 hash, const void *key, rht_obj_cmpfn_t cmp,
			 struct rhash_head *node)
{
	enum chtable_claim claim = CHTABLE_NO_CLAIM;
	struct chtable_chain chain;
	void *result;

	result = ERR_PTR(chtable_rht_check(node));
	if (result)
		return result;
	do {
		chtable_chain_lock(&chain, ht, hash);
		result = chtable_chain_add(ht, &chain, key, cmp, node, claim);
		chtable_end_write(__chtable_rht_table(ht), chain.hold);
		if (!IS_ERR(result))
			return result;
	} while (result == ERR_PTR(-ENOSPC) && !chtable_rht_make_room(ht, hash, &claim));

	/* These are the two errors that rhashtable's users know. */
	return chtable_refuse(__chtable_rht_table(ht),
			      result == ERR_PTR(-E2BIG) ? -E2BIG : -ENOMEM);
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_link, CHTABLE_NAMESPACE);

/**
 * chtable_rht_insert_slow() - What rhashtable_insert_slow() leads to.
 * @ht: The table.
 * @key: The key of @node, or %NULL to add it even if its key is taken.
 * @node: The node of the object.
 *
 * Context: Any context but NMI.
 * Return: %NULL if the object was added, the object that has @key, or an ERR_PTR().
 */
void *chtable_rht_insert_slow(struct rhashtable *ht, const void *key, struct rhash_head *node)
{
	return __chtable_rht_insert(ht, key, node, ht->p);
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_insert_slow, CHTABLE_NAMESPACE);

/* Take @node from behind the head of a key's list. False if it is not there. */
static bool chtable_list_remove(const struct rhashtable *ht, struct rhash_head *head,
				struct rhash_head *node)
{
	struct rhash_head *next;

	for (; (next = chtable_list_next(ht, head)); head = next) {
		if (next == node) {
			chtable_list_point(head, chtable_list_next(ht, node));
			return true;
		}
	}
	return false;
}

/* A node that leaves keeps its links, for the readers that stand on it. */
static __always_inline int chtable_chain_remove(struct rhashtable *ht, struct chtable_chain *chain,
						struct rhash_head *node)
{
	struct rhash_head *prev = NULL, *at, *heir, *next;

	for (at = chain->first; unlikely(at != node); prev = at, at = chtable_chain_next(at)) {
		if (!at)
			return -ENOENT;
		if (chtable_list_remove(ht, at, node)) {
			chtable_chain_set(ht, chain, prev, at);
			return 0;
		}
	}

	next = chtable_chain_next(node);
	heir = chtable_list_next(ht, node);
	if (heir)
		chtable_chain_point(heir, next);
	else
		atomic_dec(&ht->nelems);

	if (unlikely(prev || heir || next))
		chtable_chain_set(ht, chain, prev, heir ?: next);
	else
		chtable_unlink(__chtable_rht_table(ht), &chain->hold, chain->slot);
	return 0;
}

int __chtable_rht_unlink(struct rhashtable *ht, u32 hash, struct rhash_head *node)
{
	struct chtable_chain chain;
	int err = chtable_rht_check(node);

	if (err)
		return err;
	chtable_chain_lock(&chain, ht, hash);
	err = chtable_chain_remove(ht, &chain, node);
	chtable_end_write(__chtable_rht_table(ht), chain.hold);
	return err;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_unlink, CHTABLE_NAMESPACE);

int __chtable_rht_relink(struct rhashtable *ht, u32 hash, struct rhash_head *old,
			 struct rhash_head *node)
{
	struct rhash_head *prev = NULL, *at;
	int err = chtable_rht_check(node);
	struct chtable_chain chain;

	if (err)
		return err;
	chtable_chain_lock(&chain, ht, hash);
	for (at = chain.first; at && at != old; at = chtable_chain_next(at))
		prev = at;
	if (at) {
		chtable_node_init(ht, node, chtable_chain_next(old), chtable_list_next(ht, old));
		chtable_chain_set(ht, &chain, prev, node);
	}
	chtable_end_write(__chtable_rht_table(ht), chain.hold);
	return at ? 0 : -ENOENT;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_relink, CHTABLE_NAMESPACE);
