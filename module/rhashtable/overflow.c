// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Room that needs no memory. rhashtable's users count on inserts that cannot fail, so an
 * object whose segment is full and cannot grow waits in one chain, the table's overflow.
 *
 * Objects move only from the overflow into the table, and are linked there before they are
 * unlinked here. So a lookup or a walk that visits the overflow first misses none. A move
 * changes the object's pointer and takes its readers along, so only the last object moves.
 *
 * In an rhltable a key has one list, which is either here or in the table.
 */
#include "overflow.h"

static void chtable_overflow_set(struct chtable_rht *rht, struct chtable_edit edit)
{
	lockdep_assert_held(&rht->lock);
	/* Either store pairs with chtable_overflow_search() and chtable_overflow_retry(). */
	if (edit.prev)
		chtable_chain_point(edit.prev, edit.link);
	else
		rcu_assign_pointer(rht->overflow, edit.link);
	rht->version++;
}

/*
 * The same where a member leaves with others behind it. Only this can hide a key, so a search
 * need not start again for each object that is added or drained.
 */
static void chtable_overflow_cut(struct chtable_rht *rht, struct chtable_edit edit)
{
	chtable_overflow_set(rht, edit);
	/* Make the change before the count; pairs with chtable_overflow_begin(). */
	smp_wmb();
	WRITE_ONCE(rht->cuts, rht->cuts + 1);
	/* Count before a link that has left is used again; pairs with chtable_overflow_retry(). */
	smp_wmb();
}

/* Count a member before it comes and after it has left, so that the poison covers its stay. */
static void chtable_overflow_count(struct chtable_rht *rht, int delta)
{
	void *poison = rht->overflowed + delta ? CHTABLE_RHT_OVERFLOWS : CHTABLE_RHT_PLAIN;

	WRITE_ONCE(rht->overflowed, rht->overflowed + delta);
	/* Pairs with __chtable_rht_poison(). */
	smp_store_release((void __force **)&__chtable_rht_tbl(rht->ht)->buckets[0], poison);
}

static unsigned int chtable_overflow_begin(const struct chtable_rht *rht)
{
	unsigned int cuts = READ_ONCE(rht->cuts);

	/* See every change up to this count; pairs with chtable_overflow_cut(). */
	smp_rmb();
	return cuts;
}

static bool chtable_overflow_retry(const struct chtable_rht *rht, unsigned int cuts)
{
	/*
	 * See the count, the poison and the entries behind every change seen; pairs with
	 * chtable_overflow_cut(), chtable_overflow_set() and chtable_overflow_move().
	 */
	smp_rmb();
	return READ_ONCE(rht->cuts) != cuts;
}

/* For readers. A miss holds if no object has left meanwhile, as in __chtable_rht_search(). */
struct rhash_head *chtable_overflow_search(struct rhashtable *ht, const void *key,
					   rht_obj_cmpfn_t cmp)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	struct rhash_head *link, *prev;
	unsigned int cuts;

	do {
		cuts = chtable_overflow_begin(rht);
		link = chtable_chain_find(ht, rcu_dereference_raw(rht->overflow), key, cmp, &prev);
		/* A hit needs the barrier too, or the next lookup could read an older poison. */
	} while (chtable_overflow_retry(rht, cuts) && !link);
	return link;
}

/* Return the member that has @key, or NULL. In an rhltable, @link then heads its list. */
struct rhash_head *chtable_overflow_join(struct rhashtable *ht, const void *key,
					 rht_obj_cmpfn_t cmp, struct rhash_head *link)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	struct chtable_edit edit = { .link = link };
	struct rhash_head *twin;

	raw_spin_lock(&rht->lock);
	twin = chtable_chain_find(ht, chtable_overflow_first(rht), key, cmp, &edit.prev);
	if (twin && ht->rhlist) {
		chtable_link_init(ht, link, chtable_chain_next(twin), twin);
		chtable_overflow_cut(rht, edit);
	}
	raw_spin_unlock(&rht->lock);
	return twin;
}

/*
 * Every search goes through the whole overflow, so it takes only what rhashtable would. That needs
 * no memory up to its greatest count. Its worker also leaves it at least three eighths full,
 * so it has room for less than twice as many objects as it held then.
 */
static bool chtable_overflow_has_room(const struct chtable_rht *rht)
{
	unsigned int nelems = atomic_read(&rht->ht->nelems);

	return nelems < rht->peak ||
	       (rht->overflowed < CHTABLE_OVERFLOW_MAX && rht->overflowed / 2 <= nelems / 3);
}

/* Returns 0 or -ENOMEM. The caller counts the object, and asks for the worker. */
int chtable_overflow_add(struct rhashtable *ht, struct rhash_head *link)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	bool room;

	raw_spin_lock(&rht->lock);
	room = chtable_overflow_has_room(rht);
	if (room) {
		chtable_overflow_count(rht, 1);
		chtable_link_init(ht, link, chtable_overflow_first(rht), NULL);
		chtable_overflow_set(rht, (struct chtable_edit){ .link = link });
	}
	raw_spin_unlock(&rht->lock);
	return room ? 0 : -ENOMEM;
}

/* Returns as chtable_chain_cut(). */
int chtable_overflow_remove(struct rhashtable *ht, struct rhash_head *link)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	struct chtable_edit edit;
	int lost;

	raw_spin_lock(&rht->lock);
	lost = chtable_chain_cut(ht, chtable_overflow_first(rht), link, &edit);
	if (lost >= 0) {
		chtable_overflow_cut(rht, edit);
		chtable_overflow_count(rht, -lost);
	}
	raw_spin_unlock(&rht->lock);
	return lost;
}

int chtable_overflow_replace(struct rhashtable *ht, struct rhash_head *old, struct rhash_head *link)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	struct chtable_edit edit;
	bool found;

	raw_spin_lock(&rht->lock);
	found = chtable_chain_swap(ht, chtable_overflow_first(rht), old, link, &edit);
	if (found)
		chtable_overflow_cut(rht, edit);
	raw_spin_unlock(&rht->lock);
	return found ? 0 : -ENOENT;
}

/*
 * The member that moves next, or NULL. Only the lock keeps it alive for the hash callback,
 * since a user without lockless readers may free an object as soon as it is removed.
 */
static struct rhash_head *chtable_overflow_last(struct chtable_rht *rht, struct rhash_head **prev,
						u32 *hash)
{
	struct rhash_head *next, *last = chtable_overflow_first(rht);

	if (!last || rht->closed)
		return NULL;
	for (*prev = NULL; (next = chtable_chain_next(last)); last = next)
		*prev = last;
	*hash = __chtable_rht_hash_of(rht->ht, last, rht->ht->p);
	return last;
}

/* The caller holds the overflow and the hash of @last, whose chain starts with @first. */
static int chtable_overflow_move(struct chtable_rht *rht, struct chtable_state *state,
				 struct rhash_head *first, struct rhash_head *prev,
				 struct rhash_head *last)
{
	int err;

	if (first) {
		chtable_chain_point(last, first);
		chtable_chain_set(rht->ht, state, first, (struct chtable_edit){ .link = last });
	} else {
		chts_use_spares(state);
		err = chts_insert_ranked(state, last, chtable_chain_crowded(rht->ht, last));
		if (err)
			return err;
	}
	/* Storing NULL releases nothing. Pairs with chtable_overflow_retry(). */
	smp_wmb();
	chtable_overflow_set(rht, (struct chtable_edit){ .prev = prev });
	chtable_overflow_count(rht, -1);
	return 0;
}

/* The worker moves one object. False if nothing is left, or if a segment must grow first. */
bool chtable_overflow_drain(struct chtable_rht *rht)
{
	struct rhash_head *first, *prev, *last;
	struct chtable_state state;
	u32 hash, locked;
	int err = 0;

	raw_spin_lock_irq(&rht->lock);
	last = chtable_overflow_last(rht, &prev, &locked);
	raw_spin_unlock_irq(&rht->lock);
	if (!last)
		return false;

	first = chtable_chain_lock(&state, rht->ht, locked);
	raw_spin_lock(&rht->lock);
	last = chtable_overflow_last(rht, &prev, &hash);
	if (last && hash == locked)
		err = chtable_overflow_move(rht, &state, first, prev, last);
	raw_spin_unlock(&rht->lock);
	if (err == -ENOSPC)
		chts_ask(&state);
	chts_unlock(&state);
	return !err;
}

/* Stop the moves for good, and return the first member. */
struct rhash_head *chtable_overflow_close(struct chtable_rht *rht)
{
	struct rhash_head *first;
	unsigned long flags;

	raw_spin_lock_irqsave(&rht->lock, flags);
	rht->closed = true;
	first = chtable_overflow_first(rht);
	raw_spin_unlock_irqrestore(&rht->lock, flags);
	return first;
}
