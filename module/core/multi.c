// SPDX-License-Identifier: GPL-2.0
/*
 * Several objects under one key. The lock of the key's segment guards their list.
 */
#include <linux/chtable-multi.h>
#include <linux/export.h>
#include <linux/sched.h>

#include "write.h"

static struct chtable_node *chtable_node(const struct chtable_multi *multi, void *obj)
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
EXPORT_SYMBOL_GPL(chtable_multi_init);

/* Returns -ENOSPC if the segment must grow. */
static int chtable_multi_link(struct chtable_multi *multi, struct chtable_view view, u32 hash,
			      void *obj)
{
	struct chtable_node *node = chtable_node(multi, obj);
	unsigned long slot;
	void *first;
	int err = 0;

	/* Before its link is touched, which readers may be following. */
	if (READ_ONCE(node->owner))
		return -EBUSY;
	/* Without a segment, no lock guards the node. */
	if (!view.seg)
		return -ENOSPC;
	/* Before the object can be found, and be offered to another table. */
	WRITE_ONCE(node->owner, multi);

	first = chtable_find_twin(&multi->keys, view, hash, obj, &slot);
	node->prev = NULL;
	/* Either store of the entry below publishes this. */
	RCU_INIT_POINTER(node->next, first);
	if (first) {
		chtable_node(multi, first)->prev = obj;
		chtable_segment_replace(view, slot, obj);
	} else {
		err = chtable_link(&multi->keys, view, slot, hash, obj);
	}
	if (err)
		WRITE_ONCE(node->owner, NULL);
	return err;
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
	struct chtable *table = &multi->keys;
	struct chtable_hold hold;
	u32 hash;
	int err;

	might_sleep_if(gfpflags_allow_blocking(gfp));
	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;
	err = chtable_prepare(table, gfp);
	if (unlikely(err))
		return chtable_refuse(table, err);

	hash = chtable_hash_of(table, obj);
	do {
		hold = chtable_lock(table, hash);
		err = chtable_multi_link(multi, hold.view, hash, obj);
		chtable_unlock_insert(table, hold, !err, hash, gfp);

		if (likely(!err) || err == -EBUSY)
			return err;
		if (err == -ENOSPC)
			err = chtable_grow(table, hash, hold.view.shape, gfp);
	} while (!err);
	return chtable_refuse(table, err);
}
EXPORT_SYMBOL_GPL(chtable_multi_insert);

/* The node keeps its link, for the readers that stand on it. */
static int chtable_multi_unlink(struct chtable_multi *multi, struct chtable_view view, u32 hash,
				void *obj)
{
	struct chtable_node *node = chtable_node(multi, obj);
	void *older;
	long slot;

	if (!view.seg || READ_ONCE(node->owner) != multi)
		return -ENOENT;

	older = chtable_older(node);
	if (node->prev) {
		/* Pairs with chtable_multi_for_each(). */
		rcu_assign_pointer(chtable_node(multi, node->prev)->next, older);
	} else {
		slot = chtable_find_object(view, hash, obj);
		if (slot < 0)
			return slot;
		if (older)
			chtable_segment_replace(view, slot, older);
		else
			chtable_unlink(&multi->keys, view, slot, hash);
	}
	if (older)
		chtable_node(multi, older)->prev = node->prev;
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
	struct chtable *table = &multi->keys;
	struct chtable_hold hold;
	u32 hash;
	int err;

	if (unlikely(!chtable_storable(obj)))
		return -EINVAL;
	if (!__chtable_root(table))
		return -ENOENT;

	hash = chtable_hash_of(table, obj);
	hold = chtable_lock(table, hash);
	err = chtable_multi_unlink(multi, hold.view, hash, obj);
	chtable_unlock(hold);
	return err;
}
EXPORT_SYMBOL_GPL(chtable_multi_remove);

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
		node = chtable_node(to->multi, obj);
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
	struct chtable_handover to = { multi, free_fn, arg };

	chtable_free_and_destroy(&multi->keys, chtable_multi_hand_over, &to);
}
EXPORT_SYMBOL_GPL(chtable_multi_free_and_destroy);
