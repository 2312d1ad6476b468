/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Calls on a table by name, compiled once for each implementation.
 */
#include "../user/table.h"

long call_kernel(struct rhashtable *ht, const char *name, struct thing *thing);
long call_ours(struct rhashtable *ht, const char *name, struct thing *thing);

static long walk(struct rhashtable *ht)
{
	struct rhashtable_iter iter;
	long steps = 0;

	rhashtable_walk_enter(ht, &iter);
	rhashtable_walk_start(&iter);
	while (rhashtable_walk_next(&iter))
		steps++;
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);
	return steps;
}

long CALL(struct rhashtable *ht, const char *name, struct thing *thing)
{
	if (!strcmp(name, "init"))
		return rhashtable_init(ht, &thing_params);
	if (!strcmp(name, "lookup"))
		return !!thing_find(ht, thing->key);
	if (!strcmp(name, "insert"))
		return rhashtable_insert_fast(ht, &thing->node, thing_params);
	if (!strcmp(name, "remove"))
		return rhashtable_remove_fast(ht, &thing->node, thing_params);
	if (!strcmp(name, "walk"))
		return walk(ht);
	rhashtable_destroy(ht);
	return 0;
}
