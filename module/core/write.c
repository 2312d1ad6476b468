// SPDX-License-Identifier: GPL-2.0
/*
 * Insert, replace and remove.
 */
#include <linux/export.h>

#include "write.h"

/* Returns the object that had the key, NULL if none had, or an error. */
static __always_inline void *chtable_add(struct chtable *table, void *obj, gfp_t gfp, bool replace)
{
	struct chtable_hold hold;
	unsigned long slot;
	void *old;
	u32 hash;
	int err;

	might_sleep_if(gfpflags_allow_blocking(gfp));
	if (unlikely(!chtable_storable(obj)))
		return ERR_PTR(-EINVAL);
	err = chtable_prepare(table, gfp);
	if (unlikely(err))
		return ERR_PTR(chtable_refuse(table, err));

	hash = chtable_hash_of(table, obj);
	do {
		hold = chtable_lock(table, hash);
		old = chtable_find_twin(table, hold.view, hash, obj, &slot);
		if (!old)
			err = chtable_link(table, hold.view, slot, hash, obj);
		else if (replace)
			chtable_segment_replace(hold.view, slot, obj);
		chtable_unlock_insert(table, hold, !old && !err, hash, gfp);

		if (likely(!err))
			return old;
		if (err == -ENOSPC)
			err = chtable_grow(table, hash, hold.view.shape, gfp);
	} while (!err);
	return ERR_PTR(chtable_refuse(table, err));
}

/**
 * chtable_insert() - Add an object, unless its key is taken.
 * @table: The table.
 * @obj: The object, aligned to sizeof(long). Its key must not change until a
 *	grace period after it has left the table.
 * @gfp: How to allocate if the table must grow, or %CHTABLE_NOALLOC.
 *
 * On PREEMPT_RT, a caller that is not preemptible gets %CHTABLE_NOALLOC in place of
 * %GFP_ATOMIC or %GFP_NOWAIT; see chtable_reserve(). After an error the entries are
 * as before. No write may run under RCU's or the timer wheel's own locks.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return:
 * * 0		- Added.
 * * -EEXIST	- An object with this key is in the table.
 * * -ENOMEM	- The allocator failed.
 * * -ENOBUFS	- The table must grow, has no spares, and may not allocate.
 * * -E2BIG	- The table is at &chtable_params.max_entries.
 * * -EOVERFLOW	- Too many keys have this hash: the hash function is bad.
 * * -EINVAL	- @obj is %NULL or misaligned, or the parameters are invalid.
 */
int chtable_insert(struct chtable *table, void *obj, gfp_t gfp)
{
	void *old = chtable_add(table, obj, gfp, false);

	if (likely(!old))
		return 0;
	return IS_ERR(old) ? PTR_ERR(old) : -EEXIST;
}
EXPORT_SYMBOL_GPL(chtable_insert);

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
EXPORT_SYMBOL_GPL(chtable_get_or_insert);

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
EXPORT_SYMBOL_GPL(chtable_insert_or_replace);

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
	long slot;
	u32 hash;

	if (unlikely(!chtable_storable(old) || !chtable_storable(obj)))
		return -EINVAL;
	if (!__chtable_root(table))
		return -ENOENT;
	if (!chtable_same_key(table, obj, old))
		return -EINVAL;

	hash = chtable_hash_of(table, obj);
	hold = chtable_lock(table, hash);
	slot = chtable_find_object(hold.view, hash, old);
	if (slot >= 0)
		chtable_segment_replace(hold.view, slot, obj);
	chtable_unlock(hold);
	return min(slot, 0L);
}
EXPORT_SYMBOL_GPL(chtable_replace);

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
	long slot;
	u32 hash;

	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;
	if (!__chtable_root(table))
		return -ENOENT;

	hash = chtable_hash_of(table, obj);
	hold = chtable_lock(table, hash);
	slot = chtable_find_object(hold.view, hash, obj);
	if (likely(slot >= 0))
		chtable_unlink(table, hold.view, slot, hash);
	chtable_unlock(hold);
	return min(slot, 0L);
}
EXPORT_SYMBOL_GPL(chtable_remove);

/* The object with @key, at *@slot; or NULL. */
static void *chtable_find_key(const struct chtable *table, struct chtable_view view, u32 hash,
			      const void *key, unsigned long *slot)
{
	void *obj;

	for (*slot = chtable_segment_seek(view, hash); view.seg->hashes[*slot] == hash; ++*slot) {
		obj = __chtable_object(chtable_entry(view, *slot));
		if (__chtable_equal(key, obj, table->params))
			return obj;
	}
	return NULL;
}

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
	struct chtable_hold hold;
	unsigned long slot;
	void *obj = NULL;
	u32 hash;

	if (!__chtable_root(table))
		return NULL;

	hash = __chtable_hash(table, key, table->params);
	hold = chtable_lock(table, hash);
	if (likely(hold.view.seg))
		obj = chtable_find_key(table, hold.view, hash, key, &slot);
	if (obj)
		chtable_unlink(table, hold.view, slot, hash);
	chtable_unlock(hold);
	return obj;
}
EXPORT_SYMBOL_GPL(chtable_remove_key);
