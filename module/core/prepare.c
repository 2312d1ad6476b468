// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Inserts in two steps, of which the second cannot fail for lack of room.
 *
 * The first step adds a placeholder, which resizes carry along like any entry. Those of one hash
 * are all alike, so the caller keeps nothing but its key. The second step chooses the rank.
 */
#include <linux/export.h>

#include "state.h"

/* Returns how many placeholders the held hash has. */
static unsigned int chtable_find_prepared(struct chtable_state *state, struct chtable_slot *slot)
{
	if (!chts_locked(state))
		return 0;
	return chtable_placeholders(state->hold.seg, chts_hash(state), slot);
}

/* Give up the placeholder in @slot. */
static void chtable_unprepare(struct chtable_state *state, struct chtable_slot slot)
{
	state->slot = slot;
	chts_erase(state);
	atomic_dec(&state->table->prepared);
}

/**
 * chtable_prepare() - Set a slot aside for a key.
 * @table: The table.
 * @key: The key, which may be in the table or prepared already.
 * @gfp: As for chtable_insert().
 *
 * The slot lasts until chtable_commit() or chtable_cancel() of that key, or until the
 * table is destroyed. It counts against the limit. No lookup or walk sees it, and no
 * insert takes or evicts it. Keys with one hash share their slots.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: 0, or an error of chtable_insert() other than -EEXIST. -EOVERFLOW means that
 * %CHTABLE_MAX_PREPARED slots are set aside for this key already.
 */
int chtable_prepare(struct chtable *table, const void *key, gfp_t gfp)
{
	struct chtable_state state = chts_init(table, gfp);
	struct chtable_slot slot;
	int err;

	do {
		chts_lock_key(&state, key);
		if (chtable_find_prepared(&state, &slot) == CHTABLE_MAX_PREPARED) {
			chts_unlock_unchanged(&state);
			/* The hash function is not to blame, so the log gets no hint. */
			chtable_count_refusal(table, -EOVERFLOW);
			return -EOVERFLOW;
		}
		err = chts_insert(&state, CHTABLE_PLACEHOLDER);
		if (!err)
			atomic_inc(&table->prepared);
		chts_unlock(&state);
	} while (chts_retry(&state, &err));
	return err;
}
EXPORT_SYMBOL_NS_GPL(chtable_prepare, CHTABLE_NAMESPACE);

/**
 * chtable_commit() - Add an object in a slot that was prepared for its key.
 * @table: The table.
 * @obj: The object, as for chtable_insert().
 *
 * This uses the slot up, also if @obj is not added. Keep a returned object alive as
 * for chtable_get_or_insert().
 *
 * Context: Any context but NMI. Never allocates or sleeps.
 * Return: %NULL if @obj was added, the object that has the key, or an ERR_PTR():
 *
 * * -EOVERFLOW	- %CHTABLE_MAX_COLLISIONS other keys have this hash.
 * * -ENOENT	- No slot is prepared for the key. Nothing has changed.
 * * -EINVAL	- @obj is %NULL or misaligned. Nothing has changed.
 */
void *chtable_commit(struct chtable *table, void *obj)
{
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);
	struct chtable_slot slot;
	unsigned long rank;
	void *result;

	if (!chtable_storable(obj))
		return ERR_PTR(-EINVAL);
	chts_lock_object(&state, obj);
	if (!chtable_find_prepared(&state, &slot)) {
		chts_unlock_unchanged(&state);
		return ERR_PTR(-ENOENT);
	}
	result = chts_load_twin(&state, obj);
	rank = chtable_free_rank(state.slot);
	if (!result && rank == CHTABLE_MAX_COLLISIONS)
		result = ERR_PTR(-EOVERFLOW);
	if (result) {
		chtable_unprepare(&state, slot);
	} else {
		chtable_segment_replace(state.hold.seg, slot, obj + rank);
		atomic_dec(&table->prepared);
	}
	chts_unlock(&state);
	if (IS_ERR(result))
		chtable_refuse(table, -EOVERFLOW);
	return result;
}
EXPORT_SYMBOL_NS_GPL(chtable_commit, CHTABLE_NAMESPACE);

/**
 * chtable_cancel() - Give back a slot that was prepared for a key.
 * @table: The table.
 * @key: The key.
 *
 * Context: Any context but NMI. Never allocates or sleeps.
 * Return: 0, or -ENOENT if no slot is prepared for @key.
 */
int chtable_cancel(struct chtable *table, const void *key)
{
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);
	struct chtable_slot slot;
	bool prepared;

	chts_lock_key(&state, key);
	prepared = chtable_find_prepared(&state, &slot);
	if (prepared)
		chtable_unprepare(&state, slot);
	chts_unlock(&state);
	return prepared ? 0 : -ENOENT;
}
EXPORT_SYMBOL_NS_GPL(chtable_cancel, CHTABLE_NAMESPACE);
