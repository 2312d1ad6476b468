/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The kernel's rhashtable as a flow table, with the includer's PARAMS.
 */
#include "rhashtable.h"

#define table_get_or_insert(obj)	\
	rhashtable_lookup_get_insert_fast(&table, &(obj)->LINK, params)

/* It has no call for a batch, but the processor can overlap lookups that come in a row. */
static __always_inline void table_lookup_batch(const void **keys, struct object **objs)
{
	unsigned int i;

	for (i = 0; i < BENCH_BATCH; i++)
		objs[i] = table_lookup(keys[i]);
}

#include "flow-loops.h"

static void expire(struct flows *flows)
{
	struct rhashtable_iter iter;
	struct object *obj;

	rhashtable_walk_enter(&table, &iter);
	rhashtable_walk_start(&iter);
	/* After a resize the walk returns an error, and starts again. */
	while ((obj = rhashtable_walk_next(&iter))) {
		if (!IS_ERR(obj))
			expire_if_idle(flows, obj);
	}
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);
}
