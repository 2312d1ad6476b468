// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Insert, remove and replace in a chain, under the lock of its segment. While the overflow is in
 * use, each starts over under the lock of that, and tries the chains of its anchors first.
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

	if (twin && ht->rhlist) {
		chtable_link_init(ht, link, chtable_chain_next(twin), twin);
		chtable_chain_set(ht, state, first, edit);
	}
	return twin;
}

/* The locked part of an insert. With the overflow's lock, its @last round may use that. */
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
	if (last && err == -ENOSPC)
		err = chtable_overflow_add(chtable_rht_of(ht), state, link);
	if (likely(!err))
		atomic_inc(&ht->nelems);
	/* rhashtable's users know no other errors than -E2BIG and -ENOMEM. */
	return ERR_PTR(err == -EOVERFLOW ? -ENOMEM : err);
}

/* A round of an insert under the overflow's lock. */
static noinline void *chtable_rht_add_both(struct rhashtable *ht, struct chtable_state state,
					   const void *key, rht_obj_cmpfn_t cmp,
					   struct rhash_head *link, bool last)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	u32 at, hash = chts_hash(&state);
	struct rhash_head *twin = NULL;
	unsigned long flags;
	void *result;

	if (!chts_may_allocate(&state)) {
		chts_use_spares(&state);
		last = true;
	}
	flags = chtable_overflow_lock(rht);
	chtable_for_each_chain(at, rht, hash) {
		if (!key || at == hash)
			break;
		chts_lock(&state, at);
		twin = chtable_chain_join(ht, &state, chts_load(&state), key, cmp, link);
		if (twin) {
			chts_unlock_briefly(&state);
			break;
		}
		chts_unlock_unchanged(&state);
	}
	if (twin) {
		result = ht->rhlist ? NULL : rht_obj(ht, twin);
	} else {
		chts_lock(&state, hash);
		result = chtable_chain_add(ht, &state, key, cmp, link, last);
		chts_unlock_briefly(&state);
	}
	chtable_overflow_unlock(rht, flags);
	return result;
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
		twin = chtable_overflows(ht) ? ERR_PTR(-EAGAIN) :
					       chtable_chain_add(ht, &state, key, cmp, link, false);
		/* The caller may have interrupts off, so a round that fails copies no slice. */
		if (IS_ERR(twin))
			chts_unlock_unchanged(&state);
		else
			chts_unlock(&state);
		if (unlikely(twin == ERR_PTR(-EAGAIN) || (twin == ERR_PTR(-ENOSPC) && last)))
			twin = chtable_rht_add_both(ht, state, key, cmp, link, last);
		err = PTR_ERR_OR_ZERO(twin);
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

/* Remove @old from the locked chain, or put @link in its place. The rest is as for a cut. */
static __always_inline int chtable_chain_change(struct rhashtable *ht, struct chtable_state *state,
						struct rhash_head *old, struct rhash_head *link,
						u32 hash)
{
	struct rhash_head *first = chts_load(state);
	struct chtable_edit edit;
	int lost;

	if (link)
		lost = chtable_chain_swap(ht, first, old, link, &edit) ? 0 : -ENOENT;
	else
		lost = chtable_chain_cut(ht, first, old, hash, &edit);
	if (likely(lost >= 0))
		chtable_chain_edit(ht, state, first, edit);
	if (likely(lost > 0))
		chtable_size_dec(ht);
	return lost;
}

static noinline int chtable_rht_change_both(struct rhashtable *ht, u32 hash, struct rhash_head *old,
					    struct rhash_head *link)
{
	struct chtable_state state = chts_init(__chtable_rht_table(ht), CHTABLE_NOALLOC);
	struct chtable_rht *rht = chtable_rht_of(ht);
	unsigned long flags = chtable_overflow_lock(rht);
	int lost = -ENOENT;
	u32 at;

	chtable_for_each_chain(at, rht, hash) {
		chts_lock(&state, at);
		lost = chtable_chain_change(ht, &state, old, link, at == hash ? 0 : hash);
		if (lost >= 0) {
			chts_unlock_briefly(&state);
			break;
		}
		chts_unlock_unchanged(&state);
	}
	if (lost > 0 && chtable_is_anchor(at))
		chtable_overflow_count(rht, -1);
	chtable_overflow_unlock(rht, flags);
	return min(lost, 0);
}

static __always_inline int chtable_rht_change(struct rhashtable *ht, u32 hash,
					      struct rhash_head *old, struct rhash_head *link)
{
	struct chtable_state state = chts_init(__chtable_rht_table(ht), CHTABLE_NOALLOC);
	int lost = chtable_rht_check(link ?: old);

	if (lost)
		return lost;
	chts_lock(&state, hash);
	if (chtable_overflows(ht)) {
		chts_unlock_unchanged(&state);
		return chtable_rht_change_both(ht, hash, old, link);
	}
	lost = chtable_chain_change(ht, &state, old, link, 0);
	chts_unlock(&state);
	return min(lost, 0);
}

int __chtable_rht_remove(struct rhashtable *ht, u32 hash, struct rhash_head *link)
{
	return chtable_rht_change(ht, hash, link, NULL);
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_remove, CHTABLE_NAMESPACE);

int __chtable_rht_replace(struct rhashtable *ht, u32 hash, struct rhash_head *old,
			  struct rhash_head *link)
{
	return chtable_rht_change(ht, hash, old, link);
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_replace, CHTABLE_NAMESPACE);
