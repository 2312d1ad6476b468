/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Calls on a table by name, compiled once for each implementation.
 */
#include "../user/table.h"

/* A walk that one implementation enters and the other resumes. */
extern struct rhashtable_iter shared_walk;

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

static long resume(void)
{
	long objects;

	rhashtable_walk_start(&shared_walk);
	objects = !!rhashtable_walk_next(&shared_walk);
	objects += !!rhashtable_walk_peek(&shared_walk);
	rhashtable_walk_stop(&shared_walk);
	rhashtable_walk_exit(&shared_walk);
	return objects;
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
	if (!strcmp(name, "replace"))
		return rhashtable_replace_fast(ht, &thing->node, &thing->node, thing_params);
#ifdef rhashtable_next_key
	if (!strcmp(name, "nextkey"))
		return PTR_ERR(rhashtable_next_key(ht, NULL));
#endif
	if (!strcmp(name, "walk"))
		return walk(ht);
	if (!strcmp(name, "resume"))
		return resume();
	if (!strcmp(name, "enter"))
		rhashtable_walk_enter(ht, &shared_walk);
	else
		rhashtable_destroy(ht);
	return 0;
}
