// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks. They go through the overflow, and then from chain to chain in the order of hashes,
 * which no resize changes.
 *
 * Within a chain of several objects, a step takes its lock, and notes which object comes next
 * and how many stand behind that. Keys join a chain at its front, and objects join a list at
 * its front, so those numbers never rise for an object that stays. If the chain has changed by
 * the following step, that one skips all objects with more behind them. Among the rest it looks
 * for the noted object, and then for the last one returned. If both have left, it may repeat an
 * object, but it never loses ground.
 */
#include <linux/export.h>

#include "overflow.h"

/* An object in a chain, and the member of the chain that heads its key's list. */
struct chtable_place {
	struct rhash_head *link, *head;
};

/* What we keep in a struct rhashtable_iter. Its objects may be gone after a pause. */
struct chtable_walk {
	struct rhashtable *ht;
	struct rhash_head *last, *next;
	/* The objects behind @next in its list. */
	unsigned long older;
	/* The segment or overflow in which @next was noted at @version. NULL after a pause. */
	const void *where;
	/* Only the kernel's own rhashtable_walk_enter() sets this. */
	struct bucket_table *foreign;
	/* The hash of the chain, or OVERFLOW. */
	u32 hash, version;
	/* The members of the chain behind the list of @next. */
	u32 keys:29;
	u32 started:1, paused:1, ended:1;
};

static_assert(sizeof(struct chtable_walk) <= sizeof(struct rhashtable_iter));
static_assert(offsetof(struct chtable_walk, foreign) ==
	      offsetof(struct rhashtable_iter, walker.tbl));

/* It comes before all hashes, and no object has it. */
#define OVERFLOW	0

static struct chtable_place chtable_place_at(struct rhash_head *head)
{
	return (struct chtable_place){ .link = head, .head = head };
}

static struct chtable_place chtable_place_after(const struct rhashtable *ht,
						struct chtable_place place)
{
	place.link = chtable_list_next(ht, place.link);
	return place.link ? place : chtable_place_at(chtable_chain_next(place.head));
}

/* The place of @link from @place on. This does not touch @link unless the chain has it. */
static struct chtable_place chtable_place_of(const struct rhashtable *ht,
					     struct chtable_place place,
					     const struct rhash_head *link)
{
	while (place.link && place.link != link)
		place = chtable_place_after(ht, place);
	return place;
}

static unsigned long chtable_keys_behind(struct rhash_head *head)
{
	unsigned long nr = 0;

	while ((head = chtable_chain_next(head)))
		nr++;
	return nr;
}

static unsigned long chtable_older_than(const struct rhashtable *ht, struct rhash_head *link)
{
	unsigned long nr = 0;

	while ((link = chtable_list_next(ht, link)))
		nr++;
	return nr;
}

/* The first place in the chain at @first that can hold an object which the walk still owes. */
static struct chtable_place chtable_walk_bound(const struct chtable_walk *walk,
					       struct rhash_head *first)
{
	unsigned long nr = chtable_keys_behind(first);
	struct rhash_head *link;

	/* Otherwise keys have left, and the first list may be a later one than that of @next. */
	if (nr < walk->keys)
		return chtable_place_at(first);
	for (; nr > walk->keys; nr--)
		first = chtable_chain_next(first);
	link = first;
	for (nr = chtable_older_than(walk->ht, first); nr > walk->older; nr--)
		link = chtable_list_next(walk->ht, link);
	return (struct chtable_place){ .link = link, .head = first };
}

static struct chtable_place chtable_walk_resume(const struct chtable_walk *walk,
						struct rhash_head *first)
{
	struct chtable_place bound, place;

	if (!walk->next || !first)
		return chtable_place_at(first);
	bound = chtable_walk_bound(walk, first);
	place = chtable_place_of(walk->ht, bound, walk->next);
	if (place.link)
		return place;
	place = chtable_place_of(walk->ht, bound, walk->last);
	return place.link ? chtable_place_after(walk->ht, place) : bound;
}

/* The step in a chain that has not changed. False at the end of a list, which leads nowhere. */
static bool chtable_walk_follow(struct chtable_walk *walk)
{
	if (walk->ht->rhlist && !walk->older)
		return false;
	walk->last = walk->next;
	if (walk->older) {
		walk->next = chtable_list_next(walk->ht, walk->last);
		walk->older--;
	} else {
		walk->next = chtable_chain_next(walk->last);
		walk->keys--;
	}
	return true;
}

/* Take a step in the locked chain at @first. It finds nothing at the chain's end. */
static void chtable_walk_step(struct chtable_walk *walk, struct rhash_head *first,
			      const void *where, u32 version)
{
	bool unchanged = walk->next && walk->where == where && walk->version == version;
	struct chtable_place place;

	walk->where = where;
	walk->version = version;
	if (unchanged && chtable_walk_follow(walk))
		return;

	place = chtable_walk_resume(walk, first);
	walk->last = place.link;
	if (place.link)
		place = chtable_place_after(walk->ht, place);
	walk->next = place.link;
	if (place.link) {
		walk->keys = chtable_keys_behind(place.head);
		walk->older = chtable_older_than(walk->ht, place.link);
	}
}

/*
 * After a pause, go back to the last object returned, or to whatever may have replaced it:
 * that is the one before the noted object. An rhltable has no replace.
 */
static void chtable_walk_recall(struct chtable_walk *walk, struct rhash_head *first,
				const void *where, u32 version)
{
	struct rhash_head *link, *before = NULL;

	if (chtable_place_of(walk->ht, chtable_place_at(first), walk->last).link) {
		walk->paused = false;
		return;
	}
	if (walk->ht->rhlist)
		return;
	for (link = first; link && link != walk->next; link = chtable_chain_next(link))
		before = link;
	if (before && link == walk->next) {
		walk->last = before;
		walk->paused = false;
	}
}

/* Call @fn with the chain that the walk is in, under its lock. */
static __always_inline void
chtable_walk_locked(struct chtable_walk *walk,
		    void (*fn)(struct chtable_walk *, struct rhash_head *, const void *, u32))
{
	struct chtable_rht *rht = chtable_rht_of(walk->ht);
	struct chtable_state state;
	struct rhash_head *first;
	unsigned long flags;

	if (walk->hash == OVERFLOW) {
		raw_spin_lock_irqsave(&rht->lock, flags);
		fn(walk, chtable_overflow_first(rht), rht, rht->version);
		raw_spin_unlock_irqrestore(&rht->lock, flags);
	} else {
		first = chtable_chain_lock(&state, walk->ht, walk->hash);
		fn(walk, first, chts_where(&state), chts_version(&state));
		chts_unlock_unchanged(&state);
	}
}

static void chtable_walk_chain(struct chtable_walk *walk)
{
	chtable_walk_locked(walk, chtable_walk_step);
}

/* Take the first step in the next chain. */
static void chtable_walk_onward(struct chtable_walk *walk)
{
	bool crowded = false;

	if (unlikely(!walk->started)) {
		walk->started = true;
		crowded = chtable_overflows(walk->ht);
	} else {
		walk->last = chts_next(__chtable_rht_table(walk->ht), &walk->hash, &crowded);
		walk->ended = !walk->last;
	}
	if (crowded)
		chtable_walk_chain(walk);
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
	walk->where = NULL;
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
	if (walk->next)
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
 * replacement, or possibly an earlier object of its chain. If there is none, this
 * takes a step as chtable_rht_walk_next() does.
 */
void *chtable_rht_walk_peek(struct rhashtable_iter *iter)
{
	struct chtable_walk *walk = (void *)iter;

	if (chtable_walk_refused(walk))
		return NULL;
	if (walk->last && walk->paused)
		chtable_walk_locked(walk, chtable_walk_recall);
	if (walk->last && !walk->paused)
		return rht_obj(walk->ht, walk->last);
	return chtable_rht_walk_next(iter);
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_walk_peek, CHTABLE_NAMESPACE);
