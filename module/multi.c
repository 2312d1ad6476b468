// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Several objects under one key. The lock of the key's segment guards their list.
 */
#include <linux/chtable-multi.h>
#include <linux/export.h>
#include <linux/sched.h>

#include "core/state.h"

static struct chtable_node *chtable_node_of(const struct chtable_multi *multi, void *obj)
{
	return obj + multi->node_offset;
}

/* The caller holds the key's segment, or is the table's only user. */
static void *chtable_older(const struct chtable_node *node)
{
	return rcu_dereference_protected(node->next, true);
}

/**
 * chtable_multi_init() - Initialise an empty table for several objects per key.
 * @multi: The table.
 * @params: Its parameters, which must outlive it. The entry limit counts keys.
 * @node_offset: Where the &struct chtable_node starts in an object.
 *
 * Context: Any context but NMI.
 * Return: As chtable_init().
 */
int chtable_multi_init(struct chtable_multi *multi, const struct chtable_params *params,
		       unsigned int node_offset)
{
	multi->node_offset = node_offset;
	return chtable_init(&multi->keys, params);
}
EXPORT_SYMBOL_NS_GPL(chtable_multi_init, CHTABLE_NAMESPACE);

/* Returns NULL if @obj was added, the object that it matches, or an error. */
static __always_inline void *chtable_multi_add(struct chtable_multi *multi,
					       struct chtable_state *state, void *obj,
					       bool (*match)(const void *obj, const void *other))
{
	struct chtable_node *node = chtable_node_of(multi, obj);
	void *first, *other;
	int err = 0;

	if (!chts_locked(state))
		return ERR_PTR(-ENOSPC);
	/* Check before the node is changed, since readers may be following it. */
	if (READ_ONCE(node->owner))
		return ERR_PTR(-EBUSY);

	first = chts_load_twin(state, obj);
	for (other = first; match && other; other = chtable_older(chtable_node_of(multi, other))) {
		if (match(obj, other))
			return other;
	}

	/* Set this before the object can be found, and be offered to another table. */
	WRITE_ONCE(node->owner, multi);
	node->prev = NULL;
	/* chtable_segment_replace() or chtable_fill() publishes this with the entry. */
	RCU_INIT_POINTER(node->next, first);
	if (first) {
		chtable_node_of(multi, first)->prev = obj;
		chts_replace(state, obj);
	} else {
		err = chts_insert(state, obj);
	}
	if (err)
		WRITE_ONCE(node->owner, NULL);
	return ERR_PTR(err);
}

/**
 * chtable_multi_insert() - Add an object, beside any that have its key.
 * @multi: The table.
 * @obj: The object, as for chtable_insert(). Its node is zeroed, or has been out
 *	of its last table for a grace period; no error tells if that is too soon.
 * @gfp: As for chtable_insert(). Only a new key allocates.
 *
 * The cost does not depend on how many objects the key has. Inserts of one object
 * into two tables must not overlap.
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: 0; -EBUSY if the node is in a table, or was not zeroed; or an error of
 * chtable_insert() other than -EEXIST.
 */
int chtable_multi_insert(struct chtable_multi *multi, void *obj, gfp_t gfp)
{
	return PTR_ERR(chtable_multi_get_or_insert(multi, obj, NULL, gfp));
}
EXPORT_SYMBOL_NS_GPL(chtable_multi_insert, CHTABLE_NAMESPACE);

/**
 * chtable_multi_get_or_insert() - Add an object, unless one of its key matches it.
 * @multi: The table.
 * @obj: The object, as for chtable_multi_insert().
 * @match: Called with @obj and each object of its key, newest first, until it returns
 *	true. It runs under a raw spinlock, and must not sleep, take a lock or use the
 *	table. %NULL matches nothing.
 * @gfp: As for chtable_multi_insert().
 *
 * The search and the insert are one atomic step, whose cost grows with the objects of
 * the key. Keep the returned object alive as for chtable_get_or_insert().
 *
 * Context: Any context but NMI. Sleeps only if @gfp allows it.
 * Return: %NULL if @obj was added, the object that matched, or an error of
 * chtable_multi_insert() as an ERR_PTR().
 */
void *chtable_multi_get_or_insert(struct chtable_multi *multi, void *obj,
				  bool (*match)(const void *obj, const void *other), gfp_t gfp)
{
	struct chtable_state state = chts_init(&multi->keys, gfp);
	void *other;
	int err;

	if (unlikely(!chtable_storable(obj)))
		return ERR_PTR(-EINVAL);
	do {
		chts_lock_object(&state, obj);
		other = chtable_multi_add(multi, &state, obj, match);
		err = PTR_ERR_OR_ZERO(other);
		chts_unlock(&state);
	} while (chts_retry(&state, &err));
	return err ? ERR_PTR(err) : other;
}
EXPORT_SYMBOL_NS_GPL(chtable_multi_get_or_insert, CHTABLE_NAMESPACE);

/* The node keeps its pointer to the next, for the readers that stand on it. */
static int chtable_multi_drop(struct chtable_multi *multi, struct chtable_state *state, void *obj)
{
	struct chtable_node *node = chtable_node_of(multi, obj);
	void *older;

	if (!chts_locked(state) || READ_ONCE(node->owner) != multi)
		return -ENOENT;

	older = chtable_older(node);
	if (node->prev) {
		/* Pairs with __chtable_older(). */
		rcu_assign_pointer(chtable_node_of(multi, node->prev)->next, older);
	} else {
		if (!chts_select(state, obj))
			return -ENOENT;
		if (older)
			chts_replace(state, older);
		else
			chts_erase(state);
	}
	if (older)
		chtable_node_of(multi, older)->prev = node->prev;
	WRITE_ONCE(node->owner, NULL);
	return 0;
}

/**
 * chtable_multi_remove() - Remove one object.
 * @multi: The table.
 * @obj: The object. Readers may see it for one more grace period.
 *
 * The cost does not depend on how many objects the key has.
 *
 * Context: Any context but NMI. Never allocates or sleeps.
 * Return: 0; -ENOENT if @obj is not in this table; -EINVAL if it is %NULL or
 * misaligned.
 */
int chtable_multi_remove(struct chtable_multi *multi, void *obj)
{
	struct chtable_state state = chts_init(&multi->keys, CHTABLE_NOALLOC);
	int err;

	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;

	chts_lock_object(&state, obj);
	err = chtable_multi_drop(multi, &state, obj);
	chts_unlock(&state);
	return err;
}
EXPORT_SYMBOL_NS_GPL(chtable_multi_remove, CHTABLE_NAMESPACE);

struct chtable_handover {
	struct chtable_multi *multi;
	void (*free_fn)(void *obj, void *arg);
	void *arg;
};

static void chtable_multi_hand_over(void *obj, void *arg)
{
	struct chtable_handover *to = arg;
	struct chtable_node *node;
	void *older;

	for (; obj; obj = older) {
		node = chtable_node_of(to->multi, obj);
		older = chtable_older(node);
		node->owner = NULL;
		if (to->free_fn)
			to->free_fn(obj, to->arg);
		cond_resched();
	}
}

/**
 * chtable_multi_free_and_destroy() - Destroy a table, handing over each object.
 * @multi: The table.
 * @free_fn: As for chtable_free_and_destroy(), and may be %NULL.
 * @arg: Passed to @free_fn.
 *
 * Visits every object even without @free_fn, to make its node fit for another
 * insert.
 *
 * Context: Process context. Sleeps, and reschedules after each object.
 */
void chtable_multi_free_and_destroy(struct chtable_multi *multi,
				    void (*free_fn)(void *obj, void *arg), void *arg)
{
	struct chtable_handover to = { .multi = multi, .free_fn = free_fn, .arg = arg };

	chtable_free_and_destroy(&multi->keys, chtable_multi_hand_over, &to);
}
EXPORT_SYMBOL_NS_GPL(chtable_multi_free_and_destroy, CHTABLE_NAMESPACE);
