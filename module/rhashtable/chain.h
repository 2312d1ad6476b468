/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Chains and lists, as the holder of their lock sees them. A chain hangs on an entry of the
 * table. A link is the struct rhash_head that an object embeds.
 */
#ifndef _CHTABLE_CHAIN_H
#define _CHTABLE_CHAIN_H

#include <linux/chtable-chain.h>

#include "core/state.h"
#include "table.h"

/*
 * Ends a chain. It is odd, as the kernel's own ends are, since an object may pass between
 * the two kinds of table under a reader.
 */
#define CHTABLE_CHAIN_END	((struct rhash_head *)1)

/* A longer chain draws a warning. With a sound hash, not even the largest table has one. */
#define CHTABLE_CHAIN_LONG	16
/* An insert looks no further to learn the length of its chain. */
#define CHTABLE_CHAIN_COUNTED	1024

/* A change that the owner of a chain must make: @link follows @prev, or comes first. */
struct chtable_edit {
	struct rhash_head *prev, *link;
};

static __always_inline struct chtable_rht *chtable_rht_of(const struct rhashtable *ht)
{
	return container_of(__chtable_rht_table(ht), struct chtable_rht, table);
}

/* Lock the chain of @hash, and return its first member. */
static __always_inline struct rhash_head *chtable_chain_lock(struct chtable_state *state,
							     struct rhashtable *ht, u32 hash)
	__acquires(RCU)
{
	*state = chts_init(__chtable_rht_table(ht), CHTABLE_NOALLOC);
	chts_lock(state, hash);
	return chts_load(state);
}

/* The next member of a chain, or NULL. Readers use this too. */
static inline struct rhash_head *chtable_chain_next(const struct rhash_head *link)
{
	/* Pairs with chtable_chain_point(). */
	struct rhash_head *next = rcu_dereference_raw(link->next);

	return rht_is_a_nulls(next) ? NULL : next;
}

static inline void chtable_chain_point(struct rhash_head *link, struct rhash_head *next)
{
	/* A link that has just left a table may have readers; pairs with chtable_chain_next(). */
	rcu_assign_pointer(link->next, next ?: CHTABLE_CHAIN_END);
}

/* A list's link starts with a chain's, so a cast keeps NULL as it is. */
static_assert(!offsetof(struct rhlist_head, rhead));

static inline struct rhlist_head *chtable_list(struct rhash_head *link)
{
	return (struct rhlist_head *)link;
}

/* The next older object of the same key in an rhltable, or NULL. */
static inline struct rhash_head *chtable_list_next(const struct rhashtable *ht,
						   struct rhash_head *link)
{
	/* Pairs with chtable_list_point(). */
	return ht->rhlist ? (void *)rcu_dereference_raw(chtable_list(link)->next) : NULL;
}

static inline void chtable_list_point(struct rhash_head *link, struct rhash_head *next)
{
	/* Pairs with chtable_list_next(). */
	rcu_assign_pointer(chtable_list(link)->next, chtable_list(next));
}

/* Give @link its pointers, which is all that it needs of initialisation. */
static __always_inline void chtable_link_init(const struct rhashtable *ht, struct rhash_head *link,
					      struct rhash_head *next, struct rhash_head *twin)
{
	chtable_chain_point(link, next);
	if (ht->rhlist)
		chtable_list_point(link, twin);
}

/* True if a hash has several objects. This is the entry's rank: a walk locks only such chains. */
static __always_inline bool chtable_chain_crowded(const struct rhashtable *ht,
						  struct rhash_head *first)
{
	return chtable_chain_next(first) || chtable_list_next(ht, first);
}

/* Edit the locked chain of a hash. It has a member before, which is @first, and afterwards. */
static __always_inline void chtable_chain_set(const struct rhashtable *ht,
					      struct chtable_state *state, struct rhash_head *first,
					      struct chtable_edit edit)
{
	if (edit.prev)
		chtable_chain_point(edit.prev, edit.link);
	else
		first = edit.link;
	/* This counts a move, before a link that has left can be used again. */
	chts_store(state, first, chtable_chain_crowded(ht, first));
}

/* The same for an @edit that may leave no member. */
static __always_inline void chtable_chain_edit(const struct rhashtable *ht,
					       struct chtable_state *state,
					       struct rhash_head *first, struct chtable_edit edit)
{
	if (unlikely(edit.prev || edit.link))
		chtable_chain_set(ht, state, first, edit);
	else
		chts_erase(state);
}

/* Put @link, which ends a chain, before @first in the locked chain. Returns as chts_insert(). */
static inline int chtable_chain_push(const struct rhashtable *ht, struct chtable_state *state,
				     struct rhash_head *first, struct rhash_head *link)
{
	if (!first)
		return chts_insert_ranked(state, link, chtable_chain_crowded(ht, link));
	chtable_chain_point(link, first);
	chtable_chain_set(ht, state, first, (struct chtable_edit){ .link = link });
	return 0;
}

/* The member from @first on that has @key, or NULL. Readers use this too. */
static __always_inline struct rhash_head *
chtable_chain_find(struct rhashtable *ht, struct rhash_head *first, const void *key,
		   rht_obj_cmpfn_t cmp, struct rhash_head **prev)
{
	for (*prev = NULL; first; *prev = first, first = chtable_chain_next(first)) {
		if (__chtable_rht_equal(ht, key, first, cmp, ht->p.key_len))
			break;
	}
	return first;
}

/* Take @link from behind the head of a key's list. False if it is not there. */
static inline bool chtable_list_remove(const struct rhashtable *ht, struct rhash_head *head,
				       struct rhash_head *link)
{
	struct rhash_head *next;

	for (; (next = chtable_list_next(ht, head)); head = next) {
		if (next == link) {
			chtable_list_point(head, chtable_list_next(ht, link));
			return true;
		}
	}
	return false;
}

/*
 * Find the @edit that removes @link, which keeps its pointers for the readers that stand on it.
 * In a chain of several hashes, pass its @hash, which saves passing over the lists of others.
 * Returns by how many members the chain gets shorter, or -ENOENT.
 */
static __always_inline int chtable_chain_cut(const struct rhashtable *ht, struct rhash_head *at,
					     struct rhash_head *link, u32 hash,
					     struct chtable_edit *edit)
{
	struct rhash_head *heir;

	edit->prev = NULL;
	for (; unlikely(at != link); edit->prev = at, at = chtable_chain_next(at)) {
		if (!at)
			return -ENOENT;
		if (hash && chtable_list_next(ht, at) &&
		    __chtable_rht_hash_of(ht, at, ht->p) != hash)
			continue;
		edit->link = at;
		if (chtable_list_remove(ht, at, link))
			return 0;
	}

	edit->link = chtable_chain_next(link);
	heir = chtable_list_next(ht, link);
	if (!heir)
		return 1;
	chtable_chain_point(heir, edit->link);
	edit->link = heir;
	return 0;
}

/* Find the @edit that puts @link in the place of the member @old. False if there is none. */
static inline bool chtable_chain_swap(const struct rhashtable *ht, struct rhash_head *at,
				      struct rhash_head *old, struct rhash_head *link,
				      struct chtable_edit *edit)
{
	for (edit->prev = NULL; at != old; edit->prev = at, at = chtable_chain_next(at)) {
		if (!at)
			return false;
	}
	chtable_link_init(ht, link, chtable_chain_next(old), chtable_list_next(ht, old));
	edit->link = link;
	return true;
}

#endif /* _CHTABLE_CHAIN_H */
