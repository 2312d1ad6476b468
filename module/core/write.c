// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Insert, replace and remove.
 */
#include <linux/export.h>

#include "write.h"

/* These return the object that had the key, NULL if none had, or an error. */
static __always_inline void *chtable_add_new(struct chtable *table, struct chtable_hold hold,
					     void *obj, enum chtable_claim claim,
					     chtable_match_fn match)
{
	struct chtable_slot twin = chtable_find_twin(table, &hold, obj);

	if (unlikely(twin.line))
		return chtable_object_in(twin);
	return ERR_PTR(chtable_add_entry(table, &hold, obj, chtable_free_rank(twin), claim));
}

static __always_inline void *chtable_add_or_swap(struct chtable *table, struct chtable_hold hold,
						 void *obj, enum chtable_claim claim,
						 chtable_match_fn match)
{
	struct chtable_slot twin = chtable_find_twin(table, &hold, obj);
	void *old = chtable_object_in(twin);

	if (old) {
		chtable_replace_object(hold.view, twin, obj);
		return old;
	}
	return ERR_PTR(chtable_add_entry(table, &hold, obj, chtable_free_rank(twin), claim));
}

/**
 * chtable_insert() - Add an object, unless its key is taken.
 * @table: The table.
 * @obj: The object, aligned to sizeof(long). Its key must not change while it is
 *	in the table.
 * @gfp: How to allocate if the table must grow, or %CHTABLE_NOALLOC.
 *
 * On PREEMPT_RT, a caller that is not preemptible gets %CHTABLE_NOALLOC in place of
 * %GFP_ATOMIC or %GFP_NOWAIT; see chtable_reserve(). After an error the entries are
 * as before, and if @gfp does not allow sleeping, a worker makes room for a retry.
 * No write may run under RCU's or the timer wheel's own locks.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return:
 * * 0		- Added.
 * * -EEXIST	- An object with this key is in the table.
 * * -ENOMEM	- The allocator failed.
 * * -ENOBUFS	- The key's segment has no spare slot, and the caller may not allocate.
 * * -E2BIG	- The table is at &chtable_params.max_entries.
 * * -EOVERFLOW	- Too many keys have this hash: the hash function is bad.
 * * -EINVAL	- @obj is %NULL or misaligned, or the parameters are invalid.
 */
int chtable_insert(struct chtable *table, void *obj, gfp_t gfp)
{
	void *old = chtable_add(table, obj, gfp, chtable_add_new, NULL);

	if (likely(!old))
		return 0;
	return IS_ERR(old) ? PTR_ERR(old) : -EEXIST;
}
EXPORT_SYMBOL_NS_GPL(chtable_insert, CHTABLE_NAMESPACE);

/**
 * chtable_get_or_insert() - Add an object, or return the one that has its key.
 * @table: The table.
 * @obj: The object, as for chtable_insert().
 * @gfp: As for chtable_insert().
 *
 * Unless something else keeps the returned object alive, call this inside an
 * RCU read section, and so with flags that do not sleep.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: %NULL if @obj was added, the object that has the key, or an error of
 * chtable_insert() as an ERR_PTR().
 */
void *chtable_get_or_insert(struct chtable *table, void *obj, gfp_t gfp)
{
	return chtable_add(table, obj, gfp, chtable_add_new, NULL);
}
EXPORT_SYMBOL_NS_GPL(chtable_get_or_insert, CHTABLE_NAMESPACE);

/**
 * chtable_insert_or_replace() - Add an object, in place of any that has its key.
 * @table: The table.
 * @obj: The object, as for chtable_insert().
 * @gfp: As for chtable_insert(). Not used when an object is replaced.
 *
 * If @obj is in the table already, it replaces itself and is returned.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: %NULL if the key was new; the replaced object, which readers may see
 * for one more grace period; or an error of chtable_insert() as an ERR_PTR().
 */
void *chtable_insert_or_replace(struct chtable *table, void *obj, gfp_t gfp)
{
	return chtable_add(table, obj, gfp, chtable_add_or_swap, NULL);
}
EXPORT_SYMBOL_NS_GPL(chtable_insert_or_replace, CHTABLE_NAMESPACE);

/**
 * chtable_replace() - Swap an object for another with the same key, atomically.
 * @table: The table.
 * @old: The object in the table. Readers may see it for one more grace period.
 * @obj: The object to take its place, as for chtable_insert().
 *
 * Context: Any context but NMI. Never allocates or sleeps.
 * Return: 0; -ENOENT if @old is not in the table; -EINVAL if the keys differ, or
 * an object is %NULL or misaligned.
 */
int chtable_replace(struct chtable *table, const void *old, void *obj)
{
	struct chtable_hold hold;
	struct chtable_slot slot;
	bool present;

	if (unlikely(!chtable_storable(old) || !chtable_storable(obj)))
		return -EINVAL;
	if (!__chtable_root(table))
		return -ENOENT;
	if (!chtable_same_key(table, obj, old))
		return -EINVAL;

	hold = chtable_lock_segment(table, chtable_hash_of(table, obj));
	present = chtable_find_object(&hold, old, &slot);
	if (present)
		chtable_replace_object(hold.view, slot, obj);
	chtable_end_write(table, hold);
	return present ? 0 : -ENOENT;
}
EXPORT_SYMBOL_NS_GPL(chtable_replace, CHTABLE_NAMESPACE);

/**
 * chtable_remove() - Remove an object.
 * @table: The table.
 * @obj: The object. Readers may see it for one more grace period.
 *
 * Context: Any context but NMI. Never allocates or sleeps.
 * Return: 0; -ENOENT if @obj is not in the table, even if its key is; -EINVAL if
 * it is %NULL or misaligned.
 */
int chtable_remove(struct chtable *table, const void *obj)
{
	struct chtable_hold hold;
	struct chtable_slot slot;
	bool present;

	chtable_prefetch_key(table, obj);
	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;
	if (!__chtable_root(table))
		return -ENOENT;

	hold = chtable_lock_segment(table, chtable_hash_of(table, obj));
	present = chtable_find_object(&hold, obj, &slot);
	if (likely(present))
		chtable_remove_entry(table, &hold, slot);
	chtable_end_write(table, hold);
	return present ? 0 : -ENOENT;
}
EXPORT_SYMBOL_NS_GPL(chtable_remove, CHTABLE_NAMESPACE);

/**
 * chtable_remove_key() - Remove the object with a key.
 * @table: The table.
 * @key: The key.
 *
 * Context: Any context but NMI. Never allocates or sleeps.
 * Return: The object, which readers may see for one more grace period, or %NULL.
 */
void *chtable_remove_key(struct chtable *table, const void *key)
{
	struct chtable_slot slot = { };
	struct chtable_hold hold;
	void *obj;

	if (!__chtable_root(table))
		return NULL;

	hold = chtable_lock_segment(table, __chtable_hash(table, key, table->params));
	if (likely(hold.view.seg))
		slot = chtable_find_key(table, hold.view, hold.hash, key);
	obj = chtable_object_in(slot);
	if (obj)
		chtable_remove_entry(table, &hold, slot);
	chtable_end_write(table, hold);
	return obj;
}
EXPORT_SYMBOL_NS_GPL(chtable_remove_key, CHTABLE_NAMESPACE);
