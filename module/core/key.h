/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Hashing an object's key, and finding a key or an object in a held segment.
 */
#ifndef _CHTABLE_KEY_H
#define _CHTABLE_KEY_H

#include "layout/segment.h"

u32 chtable_hash_indirect(const struct chtable *table, const void *obj);
bool chtable_same_key(const struct chtable *table, const void *obj, const void *other);

/* These give the slot of a key. If it has none, the line is NULL. */
struct chtable_slot chtable_find_key(const struct chtable *table, struct chtable_segment *seg,
				     u32 hash, const void *key);
struct chtable_slot chtable_find_key_of(const struct chtable *table, struct chtable_segment *seg,
					u32 hash, const void *obj);

/* The rank for a new entry, which a search that found no slot leaves in place of the index. */
static __always_inline unsigned long chtable_free_rank(struct chtable_slot none)
{
	return none.index;
}

/* NULL and ERR_PTR() values are results, and the low bits hold the rank. */
static inline bool chtable_storable(const void *obj)
{
	return (unsigned long)obj - 1 < -MAX_ERRNO - 1UL && !chtable_rank(obj);
}

/* The hash of an object's key. For the common lengths, this does not touch the parameters. */
static __always_inline u32 chtable_hash_of(const struct chtable *table, const void *obj)
{
	size_t len = table->plain_key_len;

	if (unlikely(len < sizeof(u64) || len > 2 * sizeof(u64)) && len != sizeof(u32))
		return chtable_hash_indirect(table, obj);
	return __chtable_narrow(__chtable_hash_fixed(obj + table->key_offset, len, &table->seed));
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

	if (unlikely(!hold->seg))
		return false;
	probe = chtable_probe(hold->home, hold->hash);
	while (likely(chtable_probe_next(hold->seg, hold->hash, &probe))) {
		if (likely(__chtable_object(chtable_entry(probe.slot)) == obj)) {
			*slot = probe.slot;
			return true;
		}
	}
	return false;
}

#endif /* _CHTABLE_KEY_H */
