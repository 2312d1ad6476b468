// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks. They go from chain to chain in the order of hashes, which no resize changes.
 *
 * Within a chain of several objects, a step takes the segment's lock and notes which
 * object comes next. If the segment has changed by the following step, that one looks for
 * the noted object, then for the last one returned. If both have left, it starts the
 * chain again, and so repeats objects rather than miss any. A walk skips objects only
 * if one of those two has left and come back further down its chain.
 */
#include <linux/export.h>

#include "chain.h"
#include "core/walk.h"

/* An object in a chain, and the member of the chain that heads its key's list. */
struct chtable_place {
	struct rhash_head *node, *head;
};

/* What we keep in a struct rhashtable_iter. Its objects may be gone after a pause. */
struct chtable_walk {
	struct rhashtable *ht;
	struct rhash_head *last;
	struct chtable_place next;
	/* The segment in which @next was noted, while its counter was @moves. */
	struct chtable_segment *seg;
	/* Only the kernel's own rhashtable_walk_enter() sets this. */
	struct bucket_table *foreign;
	u32 hash, moves;
	bool paused, ended;
};

static_assert(sizeof(struct chtable_walk) <= sizeof(struct rhashtable_iter));
static_assert(offsetof(struct chtable_walk, foreign) ==
	      offsetof(struct rhashtable_iter, walker.tbl));

static struct chtable_place chtable_place_after(const struct rhashtable *ht,
						struct chtable_place place)
{
	place.node = chtable_list_next(ht, place.node);
	if (!place.node) {
		place.head = chtable_chain_next(place.head);
		place.node = place.head;
	}
	return place;
}

/* The place of @node, which this does not touch unless the chain has it. */
static struct chtable_place chtable_place_of(const struct rhashtable *ht,
					     const struct chtable_chain *chain,
					     const struct rhash_head *node)
{
	struct chtable_place place = { chain->first, chain->first };

	while (place.node && place.node != node)
		place = chtable_place_after(ht, place);
	return place;
}

static struct chtable_place chtable_walk_resume(const struct chtable_walk *walk,
						const struct chtable_chain *chain)
{
	struct chtable_place place;

	if (walk->last) {
		if (walk->seg == chain->hold.view.seg && walk->moves == walk->seg->moves)
			return walk->next;
		place = chtable_place_of(walk->ht, chain, walk->next.node);
		if (place.node)
			return place;
		place = chtable_place_of(walk->ht, chain, walk->last);
		if (place.node)
			return chtable_place_after(walk->ht, place);
	}
	return (struct chtable_place){ chain->first, chain->first };
}

/* Take a step in the chain of @walk->hash. It finds nothing at the chain's end. */
static void chtable_walk_chain(struct chtable_walk *walk)
{
	struct chtable_chain chain;
	struct chtable_place place;

	chtable_chain_lock(&chain, walk->ht, walk->hash);
	place = chtable_walk_resume(walk, &chain);
	walk->last = place.node;
	walk->next = place.node ? chtable_place_after(walk->ht, place) : place;
	walk->seg = chain.hold.view.seg;
	walk->moves = walk->seg->moves;
	chtable_unlock_segment(chain.hold);
}

/* Take the first step in a chain after @walk->hash. No chain has the hash 0. */
static void chtable_walk_onward(struct chtable_walk *walk)
{
	u64 position = chtable_position(walk->hash, 0) + BIT(CHTABLE_RANK_BITS);

	walk->last = chtable_next_in_order(__chtable_rht_table(walk->ht), &position);
	walk->ended = !walk->last;
	if (walk->ended)
		return;
	walk->hash = position >> CHTABLE_RANK_BITS;
	if (position & CHTABLE_CHAIN_CROWDED) {
		walk->last = NULL;
		chtable_walk_chain(walk);
	}
}

/*
 * The last object returned, or whatever may have replaced it: new objects join a chain
 * at its front, so that is the one before the noted object. An rhltable has no replace.
 */
static struct rhash_head *chtable_walk_heir(const struct chtable_walk *walk,
					    const struct chtable_chain *chain)
{
	struct rhash_head *node, *before = NULL;

	if (chtable_place_of(walk->ht, chain, walk->last).node)
		return walk->last;
	if (walk->ht->rhlist)
		return NULL;
	for (node = chain->first; node && node != walk->next.node; node = chtable_chain_next(node))
		before = node;
	return node == walk->next.node ? before : NULL;
}

static int chtable_walk_refused(const struct chtable_walk *walk)
{
	return unlikely(walk->foreign) ? __chtable_rht_foreign(walk->ht) : 0;
}

/**
 * chtable_rht_walk_enter() - What rhashtable_walk_enter() leads to.
 * @ht: The table.
 * @iter: Receives the start of a walk.
 *
 * Context: Any context.
 */
void chtable_rht_walk_enter(struct rhashtable *ht, struct rhashtable_iter *iter)
{
	struct chtable_walk *walk = (void *)iter;

	*walk = (struct chtable_walk){ .ht = ht };
	if (!__chtable_rht_ours(ht)) {
		__chtable_rht_foreign(ht);
		walk->ended = true;
	}
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_walk_enter, CHTABLE_NAMESPACE);

/**
 * chtable_rht_walk_pause() - Note that a walk leaves its RCU read section.
 * @iter: The walk.
 *
 * Context: Any context. It does not touch the table.
 */
void chtable_rht_walk_pause(struct rhashtable_iter *iter)
{
	struct chtable_walk *walk = (void *)iter;

	if (chtable_walk_refused(walk))
		return;
	walk->seg = NULL;
	walk->paused = true;
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_walk_pause, CHTABLE_NAMESPACE);

/**
 * chtable_rht_walk_next() - What rhashtable_walk_next() leads to.
 * @iter: The walk.
 *
 * Context: Any context but NMI, after rhashtable_walk_start().
 * Return: The next object, or %NULL at the end. Never -EAGAIN.
 */
void *chtable_rht_walk_next(struct rhashtable_iter *iter)
{
	struct chtable_walk *walk = (void *)iter;

	if (chtable_walk_refused(walk))
		return NULL;
	walk->paused = false;
	if (walk->next.node)
		chtable_walk_chain(walk);
	else
		walk->last = NULL;
	while (!walk->last && !walk->ended)
		chtable_walk_onward(walk);
	return walk->last ? rht_obj(walk->ht, walk->last) : NULL;
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_walk_next, CHTABLE_NAMESPACE);

/**
 * chtable_rht_walk_peek() - What rhashtable_walk_peek() leads to.
 * @iter: The walk.
 *
 * Context: As chtable_rht_walk_next().
 * Return: The object that the walk returned last. If that left during a pause, its
 * replacement, or possibly an earlier object with the same hash. If there is none, this
 * takes a step as chtable_rht_walk_next() does.
 */
void *chtable_rht_walk_peek(struct rhashtable_iter *iter)
{
	struct chtable_walk *walk = (void *)iter;
	struct chtable_chain chain;
	struct rhash_head *heir;

	if (chtable_walk_refused(walk))
		return NULL;
	if (walk->last && walk->paused) {
		chtable_chain_lock(&chain, walk->ht, walk->hash);
		heir = chtable_walk_heir(walk, &chain);
		walk->paused = !heir;
		walk->last = heir ?: walk->last;
		chtable_unlock_segment(chain.hold);
	}
	if (walk->last && !walk->paused)
		return rht_obj(walk->ht, walk->last);
	return chtable_rht_walk_next(iter);
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_walk_peek, CHTABLE_NAMESPACE);

/**
 * chtable_rht_next_key() - What rhashtable_next_key() leads to.
 * @ht: The table.
 * @key: A key in the table, or %NULL for the start.
 *
 * Context: Any context but NMI, inside an RCU read section.
 * Return: An object of the key after @key in a walk, or %NULL at the end. As an
 * ERR_PTR(), -ENOENT if @key is not in the table, and -EOPNOTSUPP for an rhltable.
 */
void *chtable_rht_next_key(struct rhashtable *ht, const void *key)
{
	struct chtable_walk walk = { .ht = ht };
	struct rhash_head *node = NULL;
	struct chtable_chain chain;
	bool found = false;

	if (!__chtable_rht_ours(ht))
		return ERR_PTR(__chtable_rht_foreign(ht));
	if (ht->rhlist)
		return ERR_PTR(-EOPNOTSUPP);

	if (key) {
		walk.hash = __chtable_rht_hash_stored(ht, key);
		chtable_chain_lock(&chain, ht, walk.hash);
		for (node = chain.first; node; node = chtable_chain_next(node)) {
			if (__chtable_rht_equal(ht, key, node, ht->p.obj_cmpfn, ht->p.key_len))
				found = true;
			else if (found)
				break;
		}
		chtable_unlock_segment(chain.hold);
		if (!found)
			return ERR_PTR(-ENOENT);
	}
	return node ? rht_obj(ht, node) : chtable_rht_walk_next((void *)&walk);
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_next_key, CHTABLE_NAMESPACE);
