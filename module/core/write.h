/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The steps of a write. Those that take a hold need it to have a segment.
 */
#ifndef _CHTABLE_WRITE_H
#define _CHTABLE_WRITE_H

#include "background.h"
#include "directory.h"

typedef bool (*chtable_match_fn)(const void *obj, const void *other);

/*
 * The part of an insert that runs under the lock of the key's segment. It returns -ENOSPC
 * if the segment needs room, and may take a @spare slot.
 */
typedef void *(*chtable_add_fn)(struct chtable *table, struct chtable_hold hold, void *obj,
				bool spare, chtable_match_fn match);

u32 chtable_hash_indirect(const struct chtable *table, const void *obj);
bool chtable_same_key(const struct chtable *table, const void *obj, const void *other);

/* These give the slot of a key. If it has none, the line is NULL and the index is a free rank. */
struct chtable_slot chtable_find_key(const struct chtable *table, struct chtable_view view,
				     u32 hash, const void *key);
struct chtable_slot chtable_find_key_of(const struct chtable *table, struct chtable_view view,
					u32 hash, const void *obj);

int chtable_use_spare(struct chtable *table, struct chtable_view view, u32 hash, bool allowed);
int chtable_make_room(struct chtable *table, u32 hash, gfp_t gfp, bool *spare);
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
	if (likely(table->params))
		__builtin_prefetch((void *)((unsigned long)obj + table->params->key_offset));
}

/* The hash of an object's key. The branches on the parameters predict well. */
static __always_inline u32 chtable_hash_of(const struct chtable *table, const void *obj)
{
	const struct chtable_params *params = table->params;

	if (unlikely(params->obj_key))
		return chtable_hash_indirect(table, obj);
	return __chtable_hash(table, obj + params->key_offset, params);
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

/* Add the entry of a new key, perhaps in a @spare slot. Returns -ENOSPC for lack of room. */
static __always_inline int chtable_link(struct chtable *table, const struct chtable_hold *hold,
					void *obj, unsigned long rank, bool spare)
{
	long limit = table->params->max_entries;
	struct chtable_view view = hold->view;
	int err;

	/* Look first, so that a table at its limit does not grow in vain. */
	if (unlikely(limit) && atomic_long_read(&table->limited_entries) == limit)
		return -E2BIG;
	if (unlikely(rank == CHTABLE_MAX_COLLISIONS))
		return -EOVERFLOW;
	if (unlikely(view.seg->count >= view.shape->limit)) {
		err = chtable_use_spare(table, view, hold->hash, spare);
		if (err)
			return err;
	}
	if (unlikely(limit) && !atomic_long_add_unless(&table->limited_entries, 1, limit))
		return -E2BIG;

	chtable_segment_insert(view, hold->home, hold->hash, obj + rank);
	chtable_directory_count(table, view, 1);
	return 0;
}

static __always_inline void chtable_unlink(struct chtable *table, const struct chtable_hold *hold,
					   struct chtable_slot slot)
{
	struct chtable_view view = hold->view;

	chtable_segment_remove(view, slot);
	chtable_directory_count(table, view, -1);
	if (unlikely(table->params->max_entries))
		atomic_long_dec(&table->limited_entries);
	if (unlikely(view.seg->count < view.shape->sparse) &&
	    !chtable_zone_marked(&table->sparse_zones, hold->hash) &&
	    view.shape > chtable_floor(table))
		chtable_ask_to_shrink(table, chtable_zone(hold->hash));
}

/* The table has its seed. */
static __always_inline void *chtable_try_add(struct chtable *table, void *obj, u32 hash, bool spare,
					     chtable_add_fn add, chtable_match_fn match)
{
	struct chtable_hold hold = chtable_lock(table, hash);
	void *result = ERR_PTR(-ENOSPC);

	if (likely(hold.view.seg))
		result = add(table, hold, obj, spare, match);
	chtable_unlock(hold);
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
		result = chtable_try_add(table, obj, hash, false, add, match);
		if (!IS_ERR(result))
			return result;
		if (result != ERR_PTR(-ENOSPC))
			return chtable_refuse(table, PTR_ERR(result));
	}
	return chtable_add_again(table, obj, hash, gfp, add, match);
}

#endif /* _CHTABLE_WRITE_H */
