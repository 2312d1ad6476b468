// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Walks. They go from chain to chain in the order of a cursor, which no resize changes.
 *
 * Within a chain of several objects, a step notes which object comes next, and how many members
 * and objects stand behind that. Keys join a chain at its front, and objects join a list at its
 * front, so those numbers never rise for an object that stays. If the chain has changed by the
 * following step, that one skips all objects with more behind them. Among the rest it looks for
 * the noted object, and then for the last one returned. If both have left, it may repeat some.
 *
 * A step picks the member under the chain's lock. A list can be long, so the step passes over
 * that without the lock, and trusts what it has counted only if nothing has changed meanwhile.
 */
#include <linux/export.h>

#include "overflow.h"

#define KEY_BITS	23
/* These stand for numbers that have not been counted. */
#define ALL_KEYS	(BIT(KEY_BITS) - 1)
#define ALL_OLDER	ULONG_MAX

/* What we keep in a struct rhashtable_iter. Its objects may be gone after a pause. */
struct chtable_walk {
	struct rhashtable *ht;
	/* In an rhltable, @next is NULL at the start of each list. */
	struct rhash_head *last, *next;
	/* No object that the walk owes has more objects than this behind it in its list. */
	unsigned long older;
	/* The segment of the last hold, which was at @version. NULL after a pause. */
	const void *where;
	/* Only the kernel's own rhashtable_walk_enter() sets this. */
	struct bucket_table *foreign;
	u32 hash, version;
	/* The walk owes objects of at most so many members, at the end of the chain of @hash. */
	u32 keys:KEY_BITS;
	u32 depth:5;
	/* When it was noted, @next was the first object that the walk owes. */
	u32 sure:1;
	u32 paused:1, ended:1;
};

static_assert(sizeof(struct chtable_walk) <= sizeof(struct rhashtable_iter));
static_assert(offsetof(struct chtable_walk, foreign) ==
	      offsetof(struct rhashtable_iter, walker.tbl));

/* A hold of the chain that a walk is in. */
struct chtable_visit {
	struct chtable_state state;
	struct rhash_head *first;
	unsigned long flags;
	/* At least the number of changes to the chain since the walk's last hold. */
	u32 changes;
};

/* Under the overflow's lock, no object is halfway through a move. */
static void chtable_walk_lock(struct chtable_walk *walk, struct chtable_visit *visit)
	__acquires(RCU) __acquires(RCU) __acquires(overflow_lock)
{
	struct chtable_state *state = &visit->state;

	visit->flags = chtable_overflow_lock(chtable_rht_of(walk->ht));
	visit->first = chtable_chain_lock(state, walk->ht, walk->hash);
	visit->changes = U32_MAX;
	if (walk->where == chts_where(state))
		visit->changes = chts_version(state) - walk->version;
	walk->where = chts_where(state);
	walk->version = chts_version(state);
}

static void chtable_walk_unlock(struct chtable_walk *walk, struct chtable_visit *visit)
	__releases(RCU) __releases(RCU) __releases(overflow_lock)
{
	chts_unlock_unchanged(&visit->state);
	chtable_overflow_unlock(chtable_rht_of(walk->ht), visit->flags);
}

/* True if the chain may have changed since the walk's last hold. */
static bool chtable_walk_disturbed(struct chtable_walk *walk)
{
	struct chtable_visit visit;

	chtable_walk_lock(walk, &visit);
	chtable_walk_unlock(walk, &visit);
	return visit.changes;
}

/* The first member of the locked chain that can have an object which the walk owes, or NULL. */
static struct rhash_head *chtable_walk_member(struct chtable_walk *walk, struct rhash_head *first)
{
	unsigned long nr = 0, left;
	struct rhash_head *link;

	for (link = first; link; link = chtable_chain_next(link))
		nr++;
	/* Keys have left, so the first list may be a later one than that of @next. */
	if (nr < walk->keys)
		walk->older = ALL_OLDER;
	for (; nr > walk->keys && walk->keys != ALL_KEYS; nr--)
		first = chtable_chain_next(first);

	for (link = first, left = nr; link && link != walk->next; link = chtable_chain_next(link)) {
		left--;
		if (link == walk->last && !walk->ht->rhlist) {
			first = chtable_chain_next(link);
			nr = left;
		}
	}
	walk->keys = min(link ? left : nr, ALL_KEYS);
	return link ?: first;
}

/* Step to @link, which is NULL at the end of a list or chain. @next is the object after it. */
static void chtable_walk_take(struct chtable_walk *walk, struct rhash_head *link,
			      struct rhash_head *next, bool sure)
{
	if (link == walk->next && walk->sure && walk->older)
		walk->older--;
	walk->sure = sure;
	walk->last = link;
	walk->next = next;
	if (!next && !walk->ht->rhlist) {
		walk->keys = 0;
	} else if (!next || !walk->ht->rhlist) {
		walk->keys -= walk->keys && walk->keys != ALL_KEYS;
		walk->older = ALL_OLDER;
	}
}

static struct rhash_head *chtable_walk_after(const struct chtable_walk *walk,
					     struct rhash_head *link)
{
	if (!link)
		return NULL;
	return walk->ht->rhlist ? chtable_list_next(walk->ht, link) : chtable_chain_next(link);
}

/*
 * Take a step under the lock, unless it must pass over a list. Then this returns the list's head,
 * and gives the *@next object. *@sure tells whether the noted one cannot have left and come back.
 */
static struct rhash_head *chtable_walk_quickly(struct chtable_walk *walk, struct rhash_head **next,
					       bool *sure)
{
	struct chtable_visit visit;
	struct rhash_head *link;

	chtable_walk_lock(walk, &visit);
	*sure = !walk->next || !walk->ht->rhlist || (walk->sure && visit.changes <= 1);
	if (walk->next && walk->sure && !visit.changes)
		link = walk->next;
	else
		link = chtable_walk_member(walk, visit.first);
	*next = chtable_walk_after(walk, link);
	/* A walk that removes each object always finds the noted one at the head. */
	if (!link || !walk->next || link == walk->next || !walk->ht->rhlist) {
		chtable_walk_take(walk, link, *next, *sure);
		link = NULL;
	}
	chtable_walk_unlock(walk, &visit);
	return link;
}

/*
 * Find where to go on in the list at @link, without the lock. If @older is not NULL, this counts
 * the list to skip what is not owed, and gives there how many objects stand behind the result.
 */
static struct rhash_head *chtable_walk_seek(const struct chtable_walk *walk,
					    struct rhash_head *link, unsigned long *older)
{
	struct rhash_head *found = link;
	unsigned long nr = 0;

	while (older && (found = chtable_walk_after(walk, found)))
		nr++;
	for (; nr > walk->older; nr--)
		link = chtable_walk_after(walk, link);
	if (older)
		*older = nr;

	for (found = link; link; link = chtable_walk_after(walk, link), nr--) {
		if (link != walk->next && link != walk->last)
			continue;
		if (older)
			*older = nr - (link != walk->next);
		if (link == walk->next)
			return link;
		found = chtable_walk_after(walk, link);
	}
	return found;
}

/* Take a step in a chain of several objects. At the end of a list, it may find none. */
static void chtable_walk_chain(struct chtable_walk *walk)
{
	struct rhash_head *head, *second, *link, *next;
	unsigned long older = 0;
	bool sure;

	head = chtable_walk_quickly(walk, &second, &sure);
	if (!head)
		return;
	link = chtable_walk_seek(walk, head, sure ? NULL : &older);
	next = chtable_walk_after(walk, link);
	if (!chtable_walk_disturbed(walk)) {
		chtable_walk_take(walk, link, next, true);
		if (next && !sure)
			walk->older = older - 1;
		return;
	}

	/* If this try is disturbed too, it needs the noted object, or the list starts over. */
	walk->where = NULL;
	head = chtable_walk_quickly(walk, &second, &sure);
	if (!head)
		return;
	link = chtable_walk_seek(walk, head, NULL);
	next = chtable_walk_after(walk, link);
	if (link == walk->next || !chtable_walk_disturbed(walk))
		chtable_walk_take(walk, link, next, false);
	else
		chtable_walk_take(walk, head, second, false);
}

/* True if a list from the member @head on has the last object. This holds no lock. */
static bool chtable_walk_sees_last(const struct chtable_walk *walk, struct rhash_head *head)
{
	struct rhash_head *link;

	for (; head; head = chtable_chain_next(head)) {
		for (link = head; link; link = chtable_list_next(walk->ht, link)) {
			if (link == walk->last || link == walk->next)
				return link == walk->last;
		}
	}
	return false;
}

/*
 * After a pause, go back to the last object returned, or to whatever may have replaced it:
 * that is the one before the noted object. An rhltable has no replace.
 */
static void chtable_walk_recall(struct chtable_walk *walk)
{
	struct rhash_head *link, *before = NULL;
	struct chtable_visit visit;

	chtable_walk_lock(walk, &visit);
	for (link = visit.first; link && !walk->ht->rhlist; link = chtable_chain_next(link)) {
		if (link == walk->last)
			walk->paused = false;
		if (before && link == walk->next && walk->paused)
			break;
		before = link;
	}
	chtable_walk_unlock(walk, &visit);

	if (walk->paused && before && link == walk->next) {
		walk->last = before;
		walk->paused = false;
	} else if (walk->ht->rhlist) {
		walk->paused = !chtable_walk_sees_last(walk, visit.first);
		/* A writer may have led the search astray, so the object may still be owed. */
		if (walk->paused && chtable_walk_disturbed(walk)) {
			walk->next = NULL;
			walk->keys = ALL_KEYS;
		}
	}
	walk->where = NULL;
}

/* Go to the next chain. If that has one object, step to it. */
static void chtable_walk_onward(struct chtable_walk *walk)
{
	u8 depth = walk->depth;
	bool crowded;

	walk->last = chts_next(__chtable_rht_table(walk->ht), &walk->hash, &depth, &crowded);
	walk->depth = depth;
	walk->ended = !walk->last;
	if (unlikely(crowded && walk->last)) {
		walk->last = NULL;
		walk->keys = ALL_KEYS;
	}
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
	do {
		if (walk->keys)
			chtable_walk_chain(walk);
		else if (!walk->ended)
			chtable_walk_onward(walk);
	} while (!walk->last && !walk->ended);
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
		chtable_walk_recall(walk);
	if (walk->last && !walk->paused)
		return rht_obj(walk->ht, walk->last);
	return chtable_rht_walk_next(iter);
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_walk_peek, CHTABLE_NAMESPACE);
