// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Insert, replace and remove.
 */
#include <linux/export.h>

#include "state.h"

/* Returns the object that had the key, NULL if none had, or an error. */
static void *chtable_add(struct chtable *table, void *obj, gfp_t gfp, bool replace)
{
	struct chtable_state state = chts_init(table, gfp);
	void *twin;
	int err;

	if (unlikely(!chtable_storable(obj)))
		return ERR_PTR(-EINVAL);
	do {
		chts_lock_object(&state, obj);
		twin = chts_load_twin(&state, obj);
		err = unlikely(twin) ? 0 : chts_insert(&state, obj);
		if (twin && replace)
			chts_replace(&state, obj);
		chts_unlock(&state);
	} while (chts_retry(&state, &err));
	return twin ?: ERR_PTR(err);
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
	struct chtable_state state = chts_init(table, gfp);
	int err;

	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;
	do {
		chts_lock_object(&state, obj);
		err = chts_load_twin(&state, obj) ? -EEXIST : chts_insert(&state, obj);
		chts_unlock(&state);
	} while (chts_retry(&state, &err));
	return err;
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
	return chtable_add(table, obj, gfp, false);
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
	return chtable_add(table, obj, gfp, true);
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
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);
	bool present;

	if (unlikely(!chtable_storable(old) || !chtable_storable(obj)))
		return -EINVAL;
	if (!__chtable_root(table))
		return -ENOENT;
	if (!chtable_same_key(table, obj, old))
		return -EINVAL;

	chts_lock_object(&state, obj);
	present = chts_select(&state, old);
	if (present)
		chts_replace(&state, obj);
	chts_unlock(&state);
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
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);
	bool present;

	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;

	chts_lock_object(&state, obj);
	present = chts_select(&state, obj);
	if (likely(present))
		chts_erase(&state);
	chts_unlock(&state);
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
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);
	void *obj;

	chts_lock_key(&state, key);
	obj = chts_load_key(&state, key);
	if (obj)
		chts_erase(&state);
	chts_unlock(&state);
	return obj;
}
EXPORT_SYMBOL_NS_GPL(chtable_remove_key, CHTABLE_NAMESPACE);
