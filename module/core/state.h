/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The steps of a write. They hide what a line, a slot and a position hold, so code that hangs
 * lists on a table's entries can use them too. Every insert is this loop:
 *
 *	struct chtable_state state = chts_init(table, gfp);
 *
 *	do {
 *		chts_lock_object(&state, obj);
 *		err = chts_load_twin(&state, obj) ? -EEXIST : chts_insert(&state, obj);
 *		chts_unlock(&state);
 *	} while (chts_retry(&state, &err));
 *
 * A load selects an entry, and one store may follow it before the next load. No pointer to the
 * state may reach a function that is not inlined, or the compiler keeps it in memory.
 */
#ifndef _CHTABLE_STATE_H
#define _CHTABLE_STATE_H

#include "key.h"
#include "resize/background.h"
#include "resize/slice.h"
#include "room.h"
#include "table.h"
#include "walk.h"

/* The state of an operation on one hash. Only the core uses the members. */
struct chtable_state {
	struct chtable *table;
	struct chtable_hold hold;
	struct chtable_slot slot;
	gfp_t gfp;
	/* What chtable_make_room() has returned: an enum chtable_claim, or an error. */
	int claim;
};

static __always_inline struct chtable_state chts_init(struct chtable *table, gfp_t gfp)
{
	might_sleep_if(gfpflags_allow_blocking(gfp));
	return (struct chtable_state){ .table = table, .gfp = gfp };
}

/* Enter an RCU read section, turn interrupts off, and keep other writers from @hash. */
static __always_inline void chts_lock(struct chtable_state *state, u32 hash)
	__acquires(RCU)
{
	state->hold = chtable_lock_segment(state->table, hash);
}

/* The same for the hash of @obj. A table without a segment may have no seed to hash with. */
static __always_inline void chts_lock_object(struct chtable_state *state, const void *obj)
	__acquires(RCU)
{
	struct chtable *table = state->table;
	void *root;

	rcu_read_lock();
	root = __chtable_root(table);
	state->hold = chtable_lock_below(table, root,
					 likely(root) ? chtable_hash_of(table, obj) : 0);
}

/* The same for the hash of @key. */
static __always_inline void chts_lock_key(struct chtable_state *state, const void *key)
	__acquires(RCU)
{
	struct chtable *table = state->table;
	void *root;

	rcu_read_lock();
	root = __chtable_root(table);
	state->hold = chtable_lock_below(table, root,
					 root ? __chtable_hash(table, key, table->params) : 0);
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

/* For a caller that goes on with interrupts off. It leaves the slices to others. */
static __always_inline void chts_unlock_briefly(struct chtable_state *state)
	__releases(RCU)
{
	if (chtable_is_copying(state->hold.seg))
		chtable_mirror(chtable_view_of(state->hold.seg), state->hold.hash);
	chtable_unlock_segment(state->hold);
}

/* False if the table has no segment. The lock then guards nothing, and loads find nothing. */
static __always_inline bool chts_locked(const struct chtable_state *state)
{
	return likely(state->hold.seg);
}

/* The object of the hash, or NULL. For a table with a segment, and one entry for each hash. */
static __always_inline void *chts_load(struct chtable_state *state)
{
	const struct chtable_hold *hold = &state->hold;
	struct chtable_probe probe = chtable_probe(hold->home, hold->hash);

	if (!chtable_probe_hash(hold->seg, hold->hash, &probe)) {
		state->slot = (struct chtable_slot){ };
		return NULL;
	}
	state->slot = probe.slot;
	return __chtable_object(chtable_entry(probe.slot));
}

static __always_inline u32 chts_hash(const struct chtable_state *state)
{
	return state->hold.hash;
}

/* The first hash beyond the held segment, or 2^32. */
static inline u64 chts_end(const struct chtable_state *state)
{
	return chtable_end_hash(chtable_view_of(state->hold.seg).depth, state->hold.hash);
}

/* Before any store: go on with another hash of the held segment. */
static inline void chts_seek(struct chtable_state *state, u32 hash)
{
	state->hold.hash = hash;
	state->hold.home = __chtable_home(chtable_view_of(state->hold.seg), hash);
}

/*
 * Before any store: seek to some entry of the held segment that has @tag, and load it. The search
 * starts further on after each chts_store(), so that such entries take turns.
 */
static inline void *chts_load_tag(struct chtable_state *state, u8 tag)
{
	struct chtable_view view = chtable_view_of(state->hold.seg);
	struct chtable_line *line = &view.seg->lines[view.seg->moves % view.lines];
	unsigned long matches, left;

	for (left = view.lines; left; left--, line = __chtable_after(view, line)) {
		matches = __chtable_match(line->control, tag);
		if (matches) {
			state->slot = chtable_slot(line, chtable_lowest(matches));
			chts_seek(state, chtable_slot_hash(state->slot));
			return chtable_object_in(state->slot);
		}
	}
	return NULL;
}

/* The object that has the key of @obj, or NULL. */
static __always_inline void *chts_load_twin(struct chtable_state *state, const void *obj)
{
	const struct chtable_hold *hold = &state->hold;

	state->slot = (struct chtable_slot){ };
	/* For a new key, the control word nearly always settles it. */
	if (chts_locked(state) && (unlikely(__chtable_match(hold->home->control, hold->hash)) ||
				   unlikely(__chtable_spilled(hold->home->control, hold->hash))))
		state->slot = chtable_find_key_of(state->table, hold->seg, hold->hash, obj);
	return chtable_object_in(state->slot);
}

/* The object that has @key, or NULL. */
static __always_inline void *chts_load_key(struct chtable_state *state, const void *key)
{
	state->slot = (struct chtable_slot){ };
	if (chts_locked(state))
		state->slot = chtable_find_key(state->table, state->hold.seg, state->hold.hash,
					       key);
	return chtable_object_in(state->slot);
}

/* Select the entry of @obj itself. False if it has none. */
static __always_inline bool chts_select(struct chtable_state *state, const void *obj)
{
	return chtable_find_object(&state->hold, obj, &state->slot);
}

/* As chts_insert() after chts_load(), with a @rank as for chts_store(). */
static __always_inline int chts_insert_ranked(struct chtable_state *state, void *obj,
					      unsigned long rank)
{
	const struct chtable_hold *hold = &state->hold;
	struct chtable *table = state->table;
	int err;

	if (!chts_locked(state))
		return -ENOSPC;
	if (unlikely(rank == CHTABLE_MAX_COLLISIONS))
		return chtable_at_limit(table) ? -E2BIG : -EOVERFLOW;
	if (unlikely(hold->seg->count >= chtable_ask_mark(chtable_view_of(hold->seg)))) {
		err = chtable_check_room(table, hold->seg, hold->hash, state->gfp, state->claim);
		if (err)
			return err;
	}
	if (!chtable_count_within_limit(table))
		return -E2BIG;

	lockdep_assert_held(&hold->seg->lock);
	chtable_segment_insert(hold->seg, hold->home, hold->hash, obj + rank);
	chtable_count_add(table, hold->seg, 1);
	return 0;
}

/* After a load that found nothing. Returns -ENOSPC if the segment lacks room. */
static __always_inline int chts_insert(struct chtable_state *state, void *obj)
{
	return chts_insert_ranked(state, obj, chtable_free_rank(state->slot));
}

static __always_inline bool chts_denied(const struct chtable_state *state)
{
	return state->claim < 0;
}

/*
 * After the unlock: true if an insert that got *@err should go round again. If there is no room
 * to be had, it gets one last round, in which chts_denied() is true.
 */
static __always_inline bool chts_retry(struct chtable_state *state, int *err)
{
	if (likely(!*err))
		return false;
	if (*err == -ENOSPC && !chts_denied(state)) {
		state->claim = chtable_make_room(state->table, state->hold.hash, state->gfp,
						 state->claim);
		return true;
	}
	if (*err == -ENOSPC)
		*err = state->claim;
	chtable_refuse(state->table, *err);
	return false;
}

/* Let the next insert take a spare slot. False if it had that right already. */
static __always_inline bool chts_use_spares(struct chtable_state *state)
{
	bool had = state->claim == CHTABLE_BORROWED;

	state->claim = CHTABLE_BORROWED;
	return !had;
}

static inline bool chts_may_allocate(const struct chtable_state *state)
{
	return chtable_may_allocate(state->gfp);
}

/*
 * In a table with hooks, the held segment has kept a slot for each value of so many leading
 * bits of the hash. An insert gets one after chts_use_kept().
 */
static inline unsigned int chts_kept_bits(const struct chtable_state *state)
{
	struct chtable_view view = chtable_view_of(state->hold.seg);

	return view.depth + chtable_kept_bits(view);
}

static inline unsigned int chts_slots_per_kept(const struct chtable_state *state)
{
	struct chtable_view view = chtable_view_of(state->hold.seg);

	return DIV_ROUND_UP(chtable_slots(view), BIT(chtable_kept_bits(view)));
}

static inline void chts_use_kept(struct chtable_state *state)
{
	state->claim = CHTABLE_KEPT;
}

/* The entry keeps its rank, so a walk sees either the old object or @obj. */
static __always_inline void chts_replace(struct chtable_state *state, void *obj)
{
	chtable_segment_replace(state->hold.seg, state->slot,
				obj + chtable_rank(chtable_entry(state->slot)));
}

/*
 * After chts_load(): replace the object, and make each chts_search() that is under way distrust
 * a miss. An entry that has its hash to itself may have any @rank, which chts_next() reports.
 */
static __always_inline void chts_store(struct chtable_state *state, void *obj, bool rank)
{
	chtable_segment_replace(state->hold.seg, state->slot, obj + rank);
}

static __always_inline void chts_erase(struct chtable_state *state)
{
	struct chtable_segment *seg = state->hold.seg;
	struct chtable *table = state->table;

	lockdep_assert_held(&seg->lock);
	chtable_segment_remove(seg, state->slot);
	chtable_count_add(table, seg, -1);
	if (unlikely(READ_ONCE(table->max_entries)))
		atomic_dec(&table->limited_entries);
	/* At a quarter of its threshold, it would half fill the next smaller size or a merge. */
	if (unlikely(seg->count * 4 < chtable_threshold(chtable_view_of(seg).lines)) &&
	    !chtable_zone_marked(table, CHTABLE_TIDY, state->hold.hash) &&
	    seg->shape > chtable_floor(table) && !test_bit(CHTABLE_KEEPS_SIZE, &table->flags))
		chtable_ask(table, CHTABLE_TIDY, chtable_zone(state->hold.hash));
}

/* Under the lock: have the worker make room for the hash, and then call the table's hook. */
static __always_inline void chts_ask(struct chtable_state *state)
{
	chtable_ask(state->table, CHTABLE_GROW, chtable_zone(state->hold.hash));
}

/*
 * Two holds within one RCU read section are at the same place unless a resize has ended. Then
 * the version has risen by at least one for each chts_store() and chts_erase() in between.
 */
static inline const void *chts_where(const struct chtable_state *state)
{
	return state->hold.seg;
}

static inline u32 chts_version(const struct chtable_state *state)
{
	return state->hold.seg->moves;
}

/*
 * For readers: the object of the hash that follows *@hash in a walk, or NULL. This moves *@hash
 * there, and gives the entry's *@rank. *@depth has five bits, and is zero at the walk's start.
 * Of any range of hashes that share their leading bits, a walk comes to the least first.
 */
static inline void *chts_next(const struct chtable *table, u32 *hash, u8 *depth, bool *rank)
{
	u64 position = chtable_position(*hash, BIT(CHTABLE_RANK_BITS) - 1);
	void *obj = chtable_next_after(table, &position, depth);

	*hash = position >> CHTABLE_RANK_BITS;
	*rank = position & 1;
	return obj;
}

/* For readers: the object of the least hash above *@hash, or NULL. This moves *@hash there. */
static inline void *chts_next_in_order(const struct chtable *table, u32 *hash)
{
	u64 position = chtable_position(*hash, 0) + BIT(CHTABLE_RANK_BITS);
	void *obj = chtable_next_in_order(table, &position);

	*hash = position >> CHTABLE_RANK_BITS;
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
