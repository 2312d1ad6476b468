/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The interface for code that hangs lists on a table's entries. It hides what a line, a
 * slot and a position hold. A write goes like this:
 *
 *	chts_init(&state, table, hash);
 *	do {
 *		chts_lock(&state);
 *		err = chts_load(&state) ? -EEXIST : chts_insert(&state, obj);
 *		chts_unlock(&state);
 *	} while (err == -ENOSPC && !chts_make_room(&state, gfp));
 *
 * A load selects an entry, and one store may follow it before the next load.
 */
#ifndef _CHTABLE_STATE_H
#define _CHTABLE_STATE_H

#include "walk.h"
#include "write.h"

/* The state of an operation on one hash. Only this header uses the members. */
struct chtable_state {
	struct chtable *table;
	struct chtable_hold hold;
	struct chtable_slot slot;
	enum chtable_claim claim;
};

static __always_inline void chts_init(struct chtable_state *state, struct chtable *table, u32 hash)
{
	state->table = table;
	state->hold.hash = hash;
	state->claim = CHTABLE_NO_CLAIM;
}

/* For a &chtable_add_fn, whose caller locks, unlocks and makes room. */
static __always_inline struct chtable_state
chts_adopt(struct chtable *table, struct chtable_hold hold, enum chtable_claim claim)
{
	return (struct chtable_state){ .table = table, .hold = hold, .claim = claim };
}

/* Enter an RCU read section, turn interrupts off, and keep other writers from the hash. */
static __always_inline void chts_lock(struct chtable_state *state)
	__acquires(RCU)
{
	state->hold = chtable_lock_segment(state->table, state->hold.hash);
}

static __always_inline void chts_unlock(struct chtable_state *state)
	__releases(RCU)
{
	chtable_end_write(state->table, state->hold);
}

/* For a holder that has stored nothing. It takes no part in a resize. */
static __always_inline void chts_unlock_unchanged(struct chtable_state *state)
	__releases(RCU)
{
	chtable_unlock_segment(state->hold);
}

/* False if the table has no segment, and so the lock guards nothing. */
static __always_inline bool chts_locked(const struct chtable_state *state)
{
	return state->hold.view.seg;
}

/* The object of the hash, or NULL. For a table with a segment, and one entry for each hash. */
static __always_inline void *chts_load(struct chtable_state *state)
{
	const struct chtable_hold *hold = &state->hold;
	struct chtable_probe probe = chtable_probe(hold->home, hold->hash);

	if (!chtable_probe_hash(hold->view, hold->hash, &probe)) {
		state->slot = (struct chtable_slot){ };
		return NULL;
	}
	state->slot = probe.slot;
	return __chtable_object(chtable_entry(probe.slot));
}

/* The object that has the key of @obj, or NULL. The table has a segment. */
static __always_inline void *chts_load_twin(struct chtable_state *state, const void *obj)
{
	state->slot = chtable_find_twin(state->table, &state->hold, obj);
	return chtable_object_in(state->slot);
}

/* Select the entry of @obj itself. False if it has none. */
static __always_inline bool chts_select(struct chtable_state *state, const void *obj)
{
	return chtable_find_object(&state->hold, obj, &state->slot);
}

/* After a load that found nothing. Returns -ENOSPC if the caller must unlock and make room. */
static __always_inline int chts_insert(struct chtable_state *state, void *obj)
{
	return chtable_add_entry(state->table, &state->hold, obj, chtable_free_rank(state->slot),
				 state->claim);
}

static __always_inline void chts_replace(struct chtable_state *state, void *obj)
{
	chtable_replace_object(state->hold.view, state->slot, obj);
}

static __always_inline void chts_erase(struct chtable_state *state)
{
	chtable_remove_entry(state->table, &state->hold, state->slot);
}

/*
 * After chts_load(): replace the object, and make each chts_search() that is under way distrust
 * a miss. An entry that has its hash to itself may have any @rank, which chts_next() reports.
 */
static __always_inline void chts_store(struct chtable_state *state, void *obj, bool rank)
{
	chtable_segment_replace(state->hold.view, state->slot, obj + rank);
}

/* As chts_insert() after chts_load(), with a @rank as for chts_store(). */
static __always_inline int chts_insert_ranked(struct chtable_state *state, void *obj, bool rank)
{
	return chtable_add_entry(state->table, &state->hold, obj, rank, state->claim);
}

/* Without the lock. Returns 0 if the insert should try again. */
static __always_inline int chts_make_room(struct chtable_state *state, gfp_t gfp)
{
	return chtable_make_room(state->table, state->hold.hash, gfp, &state->claim);
}

/* Let the next insert take a spare slot. False if it had that right already. */
static __always_inline bool chts_use_spares(struct chtable_state *state)
{
	bool had = state->claim == CHTABLE_BORROWED;

	state->claim = CHTABLE_BORROWED;
	return !had;
}

/* Under the lock: have the worker make room for the hash, and then call the table's hook. */
static inline void chts_ask(struct chtable_state *state)
{
	chtable_ask(state->table, CHTABLE_GROW, chtable_zone(state->hold.hash));
}

/*
 * These two are the same in two holds within one RCU read section only if the hash has
 * had no chts_store() or chts_erase() in between.
 */
static inline const void *chts_where(const struct chtable_state *state)
{
	return state->hold.view.seg;
}

static inline u32 chts_version(const struct chtable_state *state)
{
	return state->hold.view.seg->moves;
}

/*
 * For readers: the object of the least hash above *@hash, or NULL. This moves *@hash there,
 * and gives the entry's *@rank. No entry has the hash 0.
 */
static inline void *chts_next(const struct chtable *table, u32 *hash, bool *rank)
{
	u64 position = chtable_position(*hash, 0) + BIT(CHTABLE_RANK_BITS);
	void *obj = chtable_next_in_order(table, &position);

	if (obj) {
		*hash = position >> CHTABLE_RANK_BITS;
		*rank = position & 1;
	}
	return obj;
}

/*
 * For readers: offer @test each object that may have @hash, and return its first result that is
 * not NULL. This starts again if a chts_store() or chts_erase() may have caused a miss.
 */
static __always_inline void *chts_search(const struct chtable *table, u32 hash,
					 chtable_test_fn test, const void *key)
{
	return chtable_search_table(table, hash, test, key, NULL);
}

#endif /* _CHTABLE_STATE_H */
