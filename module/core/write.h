/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The steps of a write. Those that take a view need its lock.
 */
#ifndef _CHTABLE_WRITE_H
#define _CHTABLE_WRITE_H

#include "ahead.h"
#include "slot.h"
#include "table.h"

/* ERR_PTR() values would pass for errors, and the low bits hold the rank. */
static inline bool chtable_storable(const void *obj)
{
	return !IS_ERR_OR_NULL(obj) && !chtable_rank(obj);
}

/* Of an object's key. The commonest kind needs no call and no buffer. */
static __always_inline u32 chtable_hash_of(const struct chtable *table, const void *obj)
{
	static const struct chtable_params word = { .key_len = sizeof(u64) };
	const struct chtable_params *params = table->params;

	if (unlikely(params->key_len != word.key_len || params->flags || params->hash))
		return chtable_hash_any(table, obj);
	return __chtable_hash(table, obj + params->key_offset, &word);
}

/* The object with the key of @obj, at *@slot; or NULL, with *@slot where @hash starts. */
static __always_inline void *chtable_find_twin(const struct chtable *table,
					       struct chtable_view view, u32 hash,
					       const void *obj, unsigned long *slot)
{
	unsigned long i;
	void *twin;

	*slot = 0;
	if (unlikely(!view.seg))
		return NULL;
	*slot = chtable_segment_seek(view, hash);
	for (i = *slot; unlikely(view.seg->hashes[i] == hash); i++) {
		twin = __chtable_object(chtable_entry(view, i));
		if (chtable_same_key(table, obj, twin)) {
			*slot = i;
			return twin;
		}
	}
	return NULL;
}

/* The slot of @obj, or -ENOENT. */
static __always_inline long chtable_find_object(struct chtable_view view, u32 hash, const void *obj)
{
	unsigned long slot;

	if (unlikely(!view.seg))
		return -ENOENT;
	for (slot = chtable_segment_seek(view, hash); view.seg->hashes[slot] == hash; slot++) {
		if (__chtable_object(chtable_entry(view, slot)) == obj)
			return slot;
	}
	return -ENOENT;
}

static __always_inline int chtable_link(struct chtable *table, struct chtable_view view,
					unsigned long slot, u32 hash, void *obj)
{
	long limit = table->params->max_entries;
	struct chtable_place place;
	int err;

	if (unlikely(!view.seg))
		return -ENOSPC;
	/* Look first, so that a table at its limit does not grow in vain. */
	if (limit && atomic_long_read(&table->limited_entries) == limit)
		return -E2BIG;
	err = chtable_segment_place(view, hash, slot, &place);
	if (unlikely(err))
		return err;
	if (limit && !atomic_long_add_unless(&table->limited_entries, 1, limit))
		return -E2BIG;

	chtable_segment_insert(view, &place, hash, obj);
	chtable_directory_count(table, view, 1);
	return 0;
}

static __always_inline void chtable_unlink(struct chtable *table, struct chtable_view view,
					   unsigned long slot, u32 hash)
{
	chtable_segment_remove(view, slot);
	chtable_directory_count(table, view, -1);
	if (table->params->max_entries)
		atomic_long_dec(&table->limited_entries);
	chtable_note_sparse(table, view, hash);
}

/* Count an insert that fails with @err. */
static inline int chtable_refuse(struct chtable *table, int err)
{
	if (err != -EINVAL)
		atomic_long_inc(&table->failures);
	return err;
}

#endif /* _CHTABLE_WRITE_H */
