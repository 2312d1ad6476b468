/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Several objects under one key. The table holds the newest, and the others
 * follow it in a list.
 */
#ifndef _LINUX_CHTABLE_MULTI_H
#define _LINUX_CHTABLE_MULTI_H

#include <linux/chtable.h>

/**
 * DEFINE_CHTABLE_MULTI() - Define an empty table that needs no chtable_multi_init().
 * @name: The name of the variable.
 * @table_params: Pointer to its &struct chtable_params.
 * @offset: Where the &struct chtable_node starts in an object.
 */
#define DEFINE_CHTABLE_MULTI(name, table_params, offset)		\
	struct chtable_multi name = {					\
		.keys = CHTABLE_INIT(name.keys, table_params),		\
		.node_offset = (offset),				\
	}

int chtable_multi_init(struct chtable_multi *multi, const struct chtable_params *params,
		       unsigned int node_offset);
void chtable_multi_free_and_destroy(struct chtable_multi *multi,
				    void (*free_fn)(void *obj, void *arg), void *arg);
int __must_check chtable_multi_insert(struct chtable_multi *multi, void *obj, gfp_t gfp);
void *__must_check chtable_multi_get_or_insert(struct chtable_multi *multi, void *obj,
					       bool (*match)(const void *obj, const void *other),
					       gfp_t gfp);
int chtable_multi_remove(struct chtable_multi *multi, void *obj);

static __always_inline void *__chtable_older(const void *obj, size_t node_offset)
{
	const struct chtable_node *node = obj + node_offset;

	/* Pairs with chtable_multi_drop(), chtable_fill() and chtable_segment_replace(). */
	return rcu_dereference_check(node->next, rcu_read_lock_any_held());
}

/**
 * chtable_multi_for_each() - Iterate over the objects of a key, newest first.
 * @obj: Pointer variable that receives each object.
 * @first: What a lookup or a step of a walk returned, which may be %NULL.
 * @member: The name of the &struct chtable_node in an object.
 *
 * Each object that is present throughout appears exactly once. The body may
 * insert other objects and remove any, @obj too. A removed object must wait a
 * grace period before its next insert, or iterations can go round in circles.
 *
 * Context: Any context, NMI included, inside the RCU read section that found
 * @first. Takes no lock and writes no shared memory.
 */
#define chtable_multi_for_each(obj, first, member)			\
	for ((obj) = (first); (obj);					\
	     (obj) = __chtable_older(obj, offsetof(typeof(*(obj)), member)))

/**
 * chtable_multi_for_each_all() - Walk all objects of all keys, in one loop.
 * @multi: The table.
 * @cursor: Pointer to a &struct chtable_cursor, which is reset.
 * @obj: Pointer variable that receives each object.
 *
 * The objects of a key follow each other, with the guarantees of
 * chtable_multi_for_each(). ``break`` ends the whole walk.
 *
 * Context: As chtable_next(), but inside one RCU read section from start to end.
 */
#define chtable_multi_for_each_all(multi, cursor, obj)				\
	for ((cursor)->pos = 0, (obj) = chtable_next(&(multi)->keys, cursor); (obj);	\
	     (obj) = __chtable_older(obj, (multi)->node_offset) ?:		\
		     chtable_next(&(multi)->keys, cursor))

#endif /* _LINUX_CHTABLE_MULTI_H */
