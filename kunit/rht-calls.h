/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * A user of rhashtable, which is compiled once for each implementation.
 */
#include "rht.h"

static u32 weak_hash(const void *key, u32 len, u32 seed)
{
	return jhash_1word(*(const u64 *)key / 4, seed);
}

static u32 thing_hash(const void *obj, u32 len, u32 seed)
{
	return jhash2((const u32 *)&((const struct thing *)obj)->key, len / sizeof(u32), seed);
}

static int thing_compare(struct rhashtable_compare_arg *arg, const void *obj)
{
	WARN_ON(container_of(arg->ht, struct rht_table, hlt.ht)->kind != RHT_OBJECT);
	return rhashtable_compare(arg, obj);
}

#define LAYOUT	.key_offset = offsetof(struct thing, key), \
		.head_offset = offsetof(struct thing, node)

static const struct rhashtable_params plain = { LAYOUT, .key_len = 8, .automatic_shrinking = true };
static const struct rhashtable_params weak = { LAYOUT, .key_len = 8, .hashfn = weak_hash };
static const struct rhashtable_params object = {
	LAYOUT, .key_len = 8, .obj_hashfn = thing_hash, .obj_cmpfn = thing_compare, .min_size = 100,
};

static const struct rhashtable_params limited = {
	.key_offset = offsetof(struct thing, key) + 2 * IS_ENABLED(CONFIG_CPU_BIG_ENDIAN),
	.head_offset = offsetof(struct thing, node),
	.key_len = 6, .max_size = 100, .nelem_hint = 3,
};

static void *walk(struct rht_table *t)
{
	struct rhashtable_iter iter;
	unsigned int steps = 0;
	struct thing *thing;

	rhltable_walk_enter(&t->hlt, &iter);
	thing = ERR_PTR(rhashtable_walk_start_check(&iter));
	while (!IS_ERR(thing)) {
		thing = steps++ ? rhashtable_walk_next(&iter) : rhashtable_walk_peek(&iter);
		if (IS_ERR_OR_NULL(thing))
			break;
		thing->seen++;
		if (steps % 3 == 0) {
			rhashtable_walk_stop(&iter);
			rhashtable_walk_start(&iter);
		}
		if (steps % 2 == 0 && rhashtable_walk_peek(&iter) != thing)
			thing = ERR_PTR(-EILSEQ);
	}
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);
	return thing;
}

static void see(void *obj, void *arg)
{
	((struct thing *)obj)->seen++;
}

static __always_inline void *call_list(struct rhltable *hlt, enum rht_call call, const void *key,
				       struct thing *thing, const struct rhashtable_params params)
{
	struct rhlist_head *list;

	switch (call) {
	case RHT_LOOKUP:
	case RHT_LOOKUP_FAST:
		rcu_read_lock();
		list = rhltable_lookup(hlt, key, params);
		rcu_read_unlock();
		return list ? rht_obj(&hlt->ht, &list->rhead) : NULL;
	case RHT_INSERT:
	case RHT_INSERT_SLOW_ANY:
		return ERR_PTR(rhltable_insert(hlt, &thing->node, params));
	case RHT_REMOVE:
	case RHT_REPLACE:
		return ERR_PTR(rhltable_remove(hlt, &thing->node, params));
	default:
		return ERR_PTR(rhltable_insert_key(hlt, key, &thing->node, params));
	}
}

static __always_inline void *call_with(struct rht_table *t, enum rht_call call, struct thing *thing,
				       struct thing *other, const struct rhashtable_params params)
{
	const void *key = (void *)thing + params.key_offset;
	struct rhash_head *node = &thing->node.rhead;
	struct rhashtable *ht = &t->hlt.ht;

	if (t->lists)
		return call_list(&t->hlt, call, key, thing, params);

	switch (call) {
	case RHT_LOOKUP:
		rcu_read_lock();
		thing = rhashtable_lookup(ht, key, params);
		rcu_read_unlock();
		return thing;
	case RHT_LOOKUP_FAST:
		return rhashtable_lookup_fast(ht, key, params);
	case RHT_INSERT:
		return ERR_PTR(rhashtable_insert_fast(ht, node, params));
	case RHT_INSERT_SLOW_ANY:
		return rhashtable_insert_slow(ht, NULL, node);
	case RHT_INSERT_SLOW:
		return rhashtable_insert_slow(ht, key, node);
	case RHT_LOOKUP_INSERT:
		if (params.obj_hashfn)
			return ERR_PTR(rhashtable_lookup_insert_key(ht, key, node, params));
		return ERR_PTR(rhashtable_lookup_insert_fast(ht, node, params));
	case RHT_GET_INSERT:
		if (params.obj_hashfn)
			return rhashtable_lookup_get_insert_key(ht, key, node, params);
		return rhashtable_lookup_get_insert_fast(ht, node, params);
	case RHT_REMOVE:
		return ERR_PTR(rhashtable_remove_fast(ht, node, params));
	default:
		return ERR_PTR(rhashtable_replace_fast(ht, node, &other->node.rhead, params));
	}
}

void *RHT_CALL(struct rht_table *t, enum rht_call call, struct thing *thing, struct thing *other)
{
	const struct rhashtable_params *all[] = { &plain, &limited, &weak, &object, &plain };

	if (call == RHT_INIT)
		return ERR_PTR(t->lists ? rhltable_init(&t->hlt, all[t->kind]) :
					  rhashtable_init(&t->hlt.ht, all[t->kind]));
	if (call == RHT_WALK)
		return walk(t);
	if (call == RHT_DESTROY) {
		rhltable_free_and_destroy(&t->hlt, see, NULL);
		return NULL;
	}

	switch (t->kind) {
	case RHT_PLAIN:
		return call_with(t, call, thing, other, plain);
	case RHT_LIMITED:
		return call_with(t, call, thing, other, limited);
	case RHT_WEAK:
		return call_with(t, call, thing, other, weak);
	case RHT_OBJECT:
		return call_with(t, call, thing, other, object);
	default:
		return call_with(t, call, thing, other, t->hlt.ht.p);
	}
}
