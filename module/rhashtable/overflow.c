// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Room that needs no memory. rhashtable's users count on inserts that cannot fail, so each
 * segment keeps a few slots back. An object that finds no other slot waits in the chain of one
 * of those, which is its anchor. These chains are the table's overflow.
 *
 * An anchor has the least hash of those that begin with some bits, and takes all their objects.
 * Its level is the number of those bits, which rises as the segment grows. To the core it is an
 * entry like any other, so resizes carry it along, and its changes count as moves.
 *
 * An object moves only to a greater hash, which is its own or that of a later anchor. It is
 * linked there before it is unlinked here, so a lookup or a walk misses none. A move changes the
 * object's pointer and takes its readers along, so only the last member of a chain moves.
 *
 * After several splits an anchor and its objects belong to different segments. So while the
 * overflow is in use, every writer takes its lock first. In an rhltable a key has one list.
 */
#include "overflow.h"

/* The bits below these are the tag. */
#define LAST_LEVEL	24U

static u32 chtable_anchor(u32 hash, unsigned int level)
{
	return chtable_first_hash(level, hash) | CHTABLE_ANCHOR_TAG;
}

/* The least of the anchors of @hash, and @hash itself, that is greater than @after; or zero. */
u32 chtable_next_chain(const struct chtable_rht *rht, u32 hash, u32 after)
{
	/* The searches' barriers order this load; see chtable_overflow_move(). */
	u32 anchor, levels = READ_ONCE(rht->levels);

	for (; levels; levels &= levels - 1) {
		anchor = chtable_anchor(hash, __ffs(levels));
		if (anchor > after)
			return anchor;
	}
	return hash > after ? hash : 0;
}

/* Count a key before it comes and after it has left, so that the poison covers its stay. */
void chtable_overflow_count(struct chtable_rht *rht, int delta)
{
	void *poison = rht->overflowed + delta ? CHTABLE_RHT_OVERFLOWS : CHTABLE_RHT_PLAIN;

	lockdep_assert_held(&rht->overflow_lock);
	WRITE_ONCE(rht->overflowed, rht->overflowed + delta);
	if (!rht->overflowed)
		WRITE_ONCE(rht->levels, 0);
	/* Pairs with __chtable_rht_poison(). */
	smp_store_release((void __force **)&__chtable_rht_tbl(rht->ht)->buckets[0], poison);
}

/*
 * The held segment has no room for the hash, so go to its anchor there and load that into
 * *@first. False if the anchor is not greater than @after.
 */
static bool chtable_seek_anchor(struct chtable_state *state, u32 after, struct rhash_head **first)
{
	u32 anchor = chtable_anchor(chts_hash(state), min(chts_kept_bits(state), LAST_LEVEL));

	if (anchor <= after)
		return false;
	chts_seek(state, anchor);
	chts_ask(state);
	*first = chts_load(state);
	return true;
}

static void chtable_overflow_hang(struct chtable_rht *rht, struct chtable_state *state,
				  struct rhash_head *first, struct rhash_head *link)
{
	/* The store that links the object publishes this. */
	WRITE_ONCE(rht->levels, rht->levels | BIT(min(chts_kept_bits(state), LAST_LEVEL)));
	chts_use_kept(state);
	WARN_ON_ONCE(chtable_chain_push(rht->ht, state, first, link));
}

/*
 * The overflow takes what rhashtable would. That needs no memory up to its greatest count. Its
 * worker also leaves it at least three eighths full, so it has room for less than twice as many
 * objects as it held then.
 *
 * A worker that cannot keep up grows some segments long before others. So the chain at @first has
 * a limit of its own, which is over three times its mean in such a burst.
 */
static bool chtable_overflow_has_room(const struct chtable_rht *rht,
				      const struct chtable_state *state, struct rhash_head *first)
{
	unsigned int nelems = atomic_read(&rht->ht->nelems), left = 4 * chts_slots_per_kept(state);

	if (nelems < READ_ONCE(rht->peak))
		return true;
	for (; first && left; first = chtable_chain_next(first))
		left--;
	return left && rht->overflowed / 2 <= nelems / 3;
}

/* The caller holds the hash of @link too. Returns 0 or -ENOMEM. */
int chtable_overflow_add(struct chtable_rht *rht, struct chtable_state *state,
			 struct rhash_head *link)
{
	struct rhash_head *first;

	if (!chtable_seek_anchor(state, 0, &first) || !chtable_overflow_has_room(rht, state, first))
		return -ENOMEM;
	chtable_overflow_count(rht, 1);
	chtable_overflow_hang(rht, state, first, link);
	return 0;
}

/* Move the last member from the chain of @anchor, which starts with @first. */
static int chtable_overflow_move(struct chtable_rht *rht, u32 anchor, struct rhash_head *first)
{
	struct rhash_head *next, *prev = NULL, *last = first;
	struct rhashtable *ht = rht->ht;
	struct chtable_state state;
	bool moved;
	int err;

	for (; (next = chtable_chain_next(last)); last = next)
		prev = last;
	next = chtable_chain_lock(&state, ht, __chtable_rht_hash_of(ht, last, ht->p));
	chts_use_spares(&state);
	err = chtable_chain_push(ht, &state, next, last);
	/* Another segment may wait long for memory, so its own anchor takes the object. */
	moved = !err || (err == -ENOSPC && chtable_seek_anchor(&state, anchor, &next));
	if (moved && err)
		chtable_overflow_hang(rht, &state, next, last);
	chts_unlock_briefly(&state);
	if (!moved)
		return err;

	/*
	 * Link before the unlink and before the levels are cleared, which release nothing. Pairs
	 * with chtable_read_retry() and chtable_read_begin().
	 */
	smp_wmb();
	chtable_chain_lock(&state, ht, anchor);
	chtable_chain_edit(ht, &state, first, (struct chtable_edit){ .prev = prev });
	chts_unlock_briefly(&state);
	if (!err)
		chtable_overflow_count(rht, -1);
	return 0;
}

/*
 * The worker moves one object from an anchor in the segment of @hash. Returns @hash if it should
 * look at that segment again, and otherwise the segment's end.
 *
 * The anchors take turns. Emptied one after another, they would crowd one end of the segment
 * into a cluster as long as that of a full one.
 */
u64 chtable_overflow_drain(struct chtable_rht *rht, u32 hash)
{
	struct chtable_state state = chts_init(&rht->table, CHTABLE_NOALLOC);
	unsigned long flags = chtable_overflow_lock(rht);
	struct rhash_head *first;
	u64 end;

	chts_lock(&state, hash);
	end = chts_end(&state);
	first = rht->closed ? NULL : chts_load_tag(&state, CHTABLE_ANCHOR_TAG);
	chts_unlock_unchanged(&state);
	/* After -ENOSPC the sweep grows this segment. One of the last shape cannot. */
	if (first && chtable_overflow_move(rht, chts_hash(&state), first) != -EOVERFLOW)
		end = hash;
	chtable_overflow_unlock(rht, flags);
	return end;
}

/* Stop the moves for good. */
void chtable_overflow_close(struct chtable_rht *rht)
{
	unsigned long flags = chtable_overflow_lock(rht);

	rht->closed = true;
	chtable_overflow_unlock(rht, flags);
}
