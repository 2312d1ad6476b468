/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * A user of rhashtable's interface, with constant parameters, shrinking on, and the
 * includer's PARAMS.
 */
#include <linux/rhashtable.h>

#include "bench.h"

/* The field of an object that is this table's. */
#ifndef LINK
#define LINK	rhash
#endif

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct object, LINK),
	.automatic_shrinking = true,
	PARAMS
};

static struct rhashtable table;

/* As chtable_insert(), this refuses a key that is taken. */
#ifndef table_insert
#define table_insert(obj)	rhashtable_lookup_insert_fast(&table, &(obj)->LINK, params)
#endif
#define table_remove(obj)	rhashtable_remove_fast(&table, &(obj)->LINK, params)
#define table_lookup(key)	((struct object *)rhashtable_lookup(&table, key, params))

#include "loops.h"

static u64 walk(void)
{
	struct rhashtable_iter iter;
	struct object *obj;
	u64 sum = 0;

	rhashtable_walk_enter(&table, &iter);
	rhashtable_walk_start(&iter);
	while ((obj = rhashtable_walk_next(&iter)))
		sum += obj->next;
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);
	return sum;
}

static void destroy(void)
{
	rhashtable_destroy(&table);
}
