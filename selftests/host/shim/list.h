/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The few list operations that the workers' queues use.
 */
#ifndef _SHIM_LIST_H
#define _SHIM_LIST_H

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_HEAD_INIT(name)	{ &(name), &(name) }
#define list_empty(list)	((list)->next == (list))
#define list_first_entry_or_null(list, type, member) \
	(list_empty(list) ? NULL : container_of((list)->next, type, member))

static inline void list_join(struct list_head *first, struct list_head *second)
{
	first->next = second;
	second->prev = first;
}

#define INIT_LIST_HEAD(list)	list_join(list, list)

static inline void list_del_init(struct list_head *node)
{
	list_join(node->prev, node->next);
	INIT_LIST_HEAD(node);
}

static inline void list_add_tail(struct list_head *node, struct list_head *list)
{
	list_join(list->prev, node);
	list_join(node, list);
}

#define list_del			list_del_init
#define list_add(node, list)		list_add_tail(node, (list)->next)
#define list_move_tail(node, list)	(list_del_init(node), list_add_tail(node, list))
#define list_for_each_entry(pos, list, member)					\
	for (pos = container_of((list)->next, typeof(*pos), member);		\
	     &pos->member != (list);						\
	     pos = container_of(pos->member.next, typeof(*pos), member))

static inline void list_splice_tail_init(struct list_head *from, struct list_head *to)
{
	if (list_empty(from))
		return;
	list_join(to->prev, from->next);
	list_join(from->prev, to);
	INIT_LIST_HEAD(from);
}

#endif /* _SHIM_LIST_H */
