/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The parts of a write. Those that take a hold need it to have a segment.
 */
#ifndef _CHTABLE_WRITE_H
#define _CHTABLE_WRITE_H

#include "background.h"
#include "table.h"

/**
 * enum chtable_claim - The right of an insert to a spare slot.
 * @CHTABLE_NO_CLAIM: Only if the segment has all its successors.
 * @CHTABLE_PAID: Also if it has some, since this insert has allocated one.
 * @CHTABLE_BORROWED: In any case. The worker is asked for the successors.
 */
enum chtable_claim {
	CHTABLE_NO_CLAIM,
	CHTABLE_PAID,
	CHTABLE_BORROWED,
};

typedef bool (*chtable_match_fn)(const void *obj, const void *other);

/*
 * The part of an insert that runs under the lock of the key's segment. It returns -ENOSPC
 * if the segment needs room.
 */
typedef void *(*chtable_add_fn)(struct chtable *table, struct chtable_hold hold, void *obj,
				enum chtable_claim claim, chtable_match_fn match);

u32 chtable_hash_indirect(const struct chtable *table, const void *obj);
bool chtable_same_key(const struct chtable *table, const void *obj, const void *other);

/* These give the slot of a key. If it has none, the line is NULL. */
struct chtable_slot chtable_find_key(const struct chtable *table, struct chtable_view view,
				     u32 hash, const void *key);
struct chtable_slot chtable_find_key_of(const struct chtable *table, struct chtable_view view,
					u32 hash, const void *obj);

/* The rank for a new entry, which a search that found no slot leaves in place of the index. */
static __always_inline unsigned long chtable_free_rank(struct chtable_slot none)
{
	return none.index;
}

int chtable_use_spare(struct chtable *table, struct chtable_view view, u32 hash,
		      enum chtable_claim claim);
int chtable_make_room(struct chtable *table, u32 hash, gfp_t gfp, enum chtable_claim *claim);
void *chtable_refuse(struct chtable *table, int err);
void *chtable_add_again(struct chtable *table, void *obj, u32 hash, gfp_t gfp, chtable_add_fn add,
			chtable_match_fn match);

/* ERR_PTR() values would pass for errors, and the low bits hold the rank. */
static inline bool chtable_storable(const void *obj)
{
	return !IS_ERR_OR_NULL(obj) && !chtable_rank(obj);
}

/*
 * An insert or remove of @obj does this first, even before it checks @obj, so that a cache
 * miss on the key overlaps those of the write before.
 */
static __always_inline void chtable_prefetch_key(const struct chtable *table, const void *obj)
{
	__builtin_prefetch((void *)((unsigned long)obj + READ_ONCE(table->key_offset)));
}

/* The hash of an object's key. The common case does not touch the parameters. */
static __always_inline u32 chtable_hash_of(const struct chtable *table, const void *obj)
{
	if (unlikely(!table->plain_key_len))
		return chtable_hash_indirect(table, obj);
	return __chtable_narrow(__chtable_hash_fixed(obj + table->key_offset, table->plain_key_len,
						     &table->seed));
}

/* Search for the key of @obj. For a new key, the control word nearly always settles it. */
static __always_inline struct chtable_slot
chtable_find_twin(const struct chtable *table, const struct chtable_hold *hold, const void *obj)
{
	unsigned long control = hold->home->control;

	if (likely(!__chtable_match(control, hold->hash)) &&
	    likely(!__chtable_spilled(control, hold->hash)))
		return (struct chtable_slot){ };
	return chtable_find_key_of(table, hold->view, hold->hash, obj);
}

static __always_inline void *chtable_object_in(struct chtable_slot slot)
{
	return slot.line ? __chtable_object(chtable_entry(slot)) : NULL;
}

/* Find the slot of @obj itself. False if it has none, or if the table has no segment. */
static __always_inline bool chtable_find_object(const struct chtable_hold *hold, const void *obj,
						struct chtable_slot *slot)
{
	struct chtable_probe probe;

	if (unlikely(!hold->view.seg))
		return false;
	probe = chtable_probe(hold->home, hold->hash);
	while (likely(chtable_probe_next(hold->view, hold->hash, &probe))) {
		if (likely(__chtable_object(chtable_entry(probe.slot)) == obj)) {
			*slot = probe.slot;
			return true;
		}
	}
	return false;
}

/* Count one more entry, unless the table has @limit. It has more if that was lowered. */
static inline bool chtable_count_within(struct chtable *table, int limit)
{
	int count = atomic_read(&table->limited_entries), seen;

	for (; count < limit; count = seen) {
		seen = atomic_cmpxchg_relaxed(&table->limited_entries, count, count + 1);
		if (seen == count)
			return true;
	}
	return false;
}

/* Add the entry of a new key. Returns -ENOSPC for lack of room. */
static __always_inline int chtable_add_entry(struct chtable *table, const struct chtable_hold *hold,
					     void *obj, unsigned long rank,
					     enum chtable_claim claim)
{
	int limit = READ_ONCE(table->max_entries);
	struct chtable_view view = hold->view;
	int err;

	/* Look first, so that a table at its limit does not grow in vain. */
	if (unlikely(limit) && atomic_read(&table->limited_entries) >= limit)
		return -E2BIG;
	if (unlikely(rank == CHTABLE_MAX_COLLISIONS))
		return -EOVERFLOW;
	if (unlikely(view.seg->count >= chtable_threshold(view.lines))) {
		err = chtable_use_spare(table, view, hold->hash, claim);
		if (err)
			return err;
	}
	if (unlikely(limit) && !chtable_count_within(table, limit))
		return -E2BIG;

	lockdep_assert_held(&view.seg->lock);
	chtable_segment_insert(view, hold->home, hold->hash, obj + rank);
	chtable_count_add(table, view, 1);
	return 0;
}

static __always_inline void
chtable_remove_entry(struct chtable *table, const struct chtable_hold *hold,
		     struct chtable_slot slot)
{
	struct chtable_view view = hold->view;

	lockdep_assert_held(&view.seg->lock);
	chtable_segment_remove(view, slot);
	chtable_count_add(table, view, -1);
	if (unlikely(READ_ONCE(table->max_entries)))
		atomic_dec(&table->limited_entries);
	/* At a quarter of its threshold, it would half fill the next smaller size or a merge. */
	if (unlikely(view.seg->count * 4 < chtable_threshold(view.lines)) &&
	    !chtable_zone_marked(table, CHTABLE_SHRINK, hold->hash) &&
	    view.seg->shape > chtable_floor(table) && !test_bit(CHTABLE_KEEPS_SIZE, &table->flags))
		chtable_ask(table, CHTABLE_SHRINK, chtable_zone(hold->hash));
}

/* The table has its seed. */
static __always_inline void *chtable_try_add(struct chtable *table, void *obj, u32 hash,
					     enum chtable_claim claim, chtable_add_fn add,
					     chtable_match_fn match)
{
	struct chtable_hold hold = chtable_lock_segment(table, hash);
	void *result = ERR_PTR(-ENOSPC);

	if (likely(hold.view.seg))
		result = add(table, hold, obj, claim, match);
	chtable_end_write(table, hold);
	return result;
}

/* The frame of every insert. Returns the result of @add, which gets @match, or an ERR_PTR(). */
static __always_inline void *chtable_add(struct chtable *table, void *obj, gfp_t gfp,
					 chtable_add_fn add, chtable_match_fn match)
{
	void *result;
	u32 hash = 0;

	chtable_prefetch_key(table, obj);
	might_sleep_if(gfpflags_allow_blocking(gfp));
	if (unlikely(!chtable_storable(obj)))
		return ERR_PTR(-EINVAL);

	/* A table that has had a segment has its seed. */
	if (likely(__chtable_root(table))) {
		hash = chtable_hash_of(table, obj);
		result = chtable_try_add(table, obj, hash, CHTABLE_NO_CLAIM, add, match);
		if (!IS_ERR(result))
			return result;
		if (result != ERR_PTR(-ENOSPC))
			return chtable_refuse(table, PTR_ERR(result));
	}
	return chtable_add_again(table, obj, hash, gfp, add, match);
}

#endif /* _CHTABLE_WRITE_H */
