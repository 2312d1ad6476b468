// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Insert, remove and replace in a chain, under the lock of its segment.
 */
#include <linux/export.h>
#include <linux/preempt.h>

#include "overflow.h"
#include "size.h"

/* An NMI could have interrupted the holder of the lock, and an entry needs its low bits. */
static __always_inline int chtable_rht_check(const struct rhash_head *link)
{
	if (WARN_ONCE(in_nmi(), "chtable: an rhashtable on chtable cannot be written in NMI\n"))
		return -EOPNOTSUPP;
	if (WARN_ONCE(!IS_ALIGNED((unsigned long)link, sizeof(long)),
		      "chtable: a struct rhash_head is misaligned\n"))
		return -EINVAL;
	return 0;
}

/* The chain at @first has gained a member. True if the worker should warn about it. */
static noinline bool chtable_chain_measure(struct chtable_rht *rht, struct rhash_head *first)
{
	unsigned int length = 0, longest = READ_ONCE(rht->longest_chain);

	for (; first && length < CHTABLE_CHAIN_COUNTED; first = chtable_chain_next(first))
		length++;
	if (length <= longest)
		return false;
	raw_spin_lock(&rht->lock);
	WRITE_ONCE(rht->longest_chain, max(rht->longest_chain, length));
	raw_spin_unlock(&rht->lock);
	return length > CHTABLE_CHAIN_LONG && longest <= CHTABLE_CHAIN_LONG;
}

/* Return the member that has @key, or NULL. In an rhltable, @link then heads its list. */
static __always_inline struct rhash_head *
chtable_chain_join(struct rhashtable *ht, struct chtable_state *state, struct rhash_head *first,
		   const void *key, rht_obj_cmpfn_t cmp, struct rhash_head *link)
{
	struct chtable_edit edit = { .link = link };
	struct rhash_head *twin = chtable_chain_find(ht, first, key, cmp, &edit.prev);

	if (!twin)
		return chtable_overflows(ht) ? chtable_overflow_join(ht, key, cmp, link) : NULL;
	if (ht->rhlist) {
		chtable_link_init(ht, link, chtable_chain_next(twin), twin);
		chtable_chain_set(ht, state, first, edit);
	}
	return twin;
}

/* The locked part of an insert. Only its @last round may use the overflow. */
static __always_inline void *chtable_chain_add(struct rhashtable *ht, struct chtable_state *state,
					       const void *key, rht_obj_cmpfn_t cmp,
					       struct rhash_head *link, bool last)
{
	struct rhash_head *first = chts_load(state), *twin;
	int err = 0;

	twin = key ? chtable_chain_join(ht, state, first, key, cmp, link) : NULL;
	if (twin)
		return ht->rhlist ? NULL : rht_obj(ht, twin);
	if (unlikely(atomic_read(&ht->nelems) >= ht->max_elems))
		return ERR_PTR(-E2BIG);

	chtable_link_init(ht, link, first, NULL);
	if (unlikely(first)) {
		chtable_chain_set(ht, state, first, (struct chtable_edit){ .link = link });
		if (chtable_chain_measure(chtable_rht_of(ht), link))
			chts_ask(state);
	} else {
		err = chts_insert(state, link);
	}
	if (unlikely(err == -ENOSPC) && last) {
		err = chtable_overflow_add(ht, link);
		chts_ask(state);
	}
	if (likely(!err))
		atomic_inc(&ht->nelems);
	/* rhashtable's users know no other errors than -E2BIG and -ENOMEM. */
	return ERR_PTR(err == -EOVERFLOW ? -ENOMEM : err);
}

/*
 * rhashtable seldom allocates in an insert, and its users have come to rely on that. So spare
 * slots come first while interrupts are off, and otherwise when memory is short.
 */
static __always_inline bool chtable_rht_retry(struct rhashtable *ht, struct chtable_state *state,
					      int *err, bool *last)
{
	if (likely(!*err))
		return false;
	chtable_size_grew(ht);
	if (*err == -ENOSPC && irqs_disabled() && chts_use_spares(state))
		return true;
	if (!chts_retry(state, err))
		return false;
	*last = chts_denied(state);
	if (*last)
		chts_use_spares(state);
	return true;
}

/* Returns NULL if @link was added, the object that has @key, or an error. */
void *__chtable_rht_add(struct rhashtable *ht, u32 hash, const void *key, rht_obj_cmpfn_t cmp,
			struct rhash_head *link)
{
	struct chtable_state state = chts_init(__chtable_rht_table(ht), GFP_ATOMIC | __GFP_NOWARN);
	int err = chtable_rht_check(link);
	bool last = false;
	void *twin;

	if (err)
		return ERR_PTR(err);
	do {
		chts_lock(&state, hash);
		twin = chtable_chain_add(ht, &state, key, cmp, link, last);
		err = PTR_ERR_OR_ZERO(twin);
		chts_unlock(&state);
	} while (chtable_rht_retry(ht, &state, &err, &last));
	return err ? ERR_PTR(err) : twin;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_add, CHTABLE_NAMESPACE);

/**
 * chtable_rht_insert_slow() - What rhashtable_insert_slow() leads to.
 * @ht: The table.
 * @key: The key of @link, or %NULL to add it even if its key is taken.
 * @link: The link of the object.
 *
 * Context: Any context but NMI.
 * Return: %NULL if the object was added, the object that has @key, or an ERR_PTR().
 */
void *chtable_rht_insert_slow(struct rhashtable *ht, const void *key, struct rhash_head *link)
{
	return __chtable_rht_insert(ht, key, link, ht->p);
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_insert_slow, CHTABLE_NAMESPACE);

int __chtable_rht_remove(struct rhashtable *ht, u32 hash, struct rhash_head *link)
{
	int lost = chtable_rht_check(link);
	struct chtable_state state;
	struct chtable_edit edit;
	struct rhash_head *first;

	if (lost)
		return lost;
	first = chtable_chain_lock(&state, ht, hash);
	lost = chtable_chain_cut(ht, first, link, &edit);
	if (unlikely(lost < 0))
		lost = chtable_overflows(ht) ? chtable_overflow_remove(ht, link) : lost;
	else if (unlikely(edit.prev || edit.link))
		chtable_chain_set(ht, &state, first, edit);
	else
		chts_erase(&state);
	if (likely(lost > 0))
		chtable_size_dec(ht);
	chts_unlock(&state);
	return min(lost, 0);
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_remove, CHTABLE_NAMESPACE);

int __chtable_rht_replace(struct rhashtable *ht, u32 hash, struct rhash_head *old,
			  struct rhash_head *link)
{
	int err = chtable_rht_check(link);
	struct chtable_state state;
	struct chtable_edit edit;
	struct rhash_head *first;

	if (err)
		return err;
	first = chtable_chain_lock(&state, ht, hash);
	if (chtable_chain_swap(ht, first, old, link, &edit))
		chtable_chain_set(ht, &state, first, edit);
	else
		err = chtable_overflows(ht) ? chtable_overflow_replace(ht, old, link) : -ENOENT;
	chts_unlock(&state);
	return err;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_replace, CHTABLE_NAMESPACE);
