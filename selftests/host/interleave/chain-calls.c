// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * As calls.c, for a user of rhashtable's interface. In an rhltable, the objects of one
 * hash have two keys: those with letters from "p" on have the second.
 */
#include <linux/chtable-rhashtable.h>

#include "calls.h"
#include "heap.h"
#include "history.h"
#include "report.h"

/* Where "move" takes an object. */
#define MOVED	KEY(0x90, 'z')

struct object {
	u32 key;
	struct rhlist_head node;
	struct rcu_head rcu;
};

static struct rhltable *hlt;
static bool lists;

static u32 hash_key(const void *key, u32 len, u32 seed)
{
	return calls_preimages[KEY_TOP(*(const u32 *)key)];
}

static int compare(struct rhashtable_compare_arg *arg, const void *obj)
{
	u32 key = *(const u32 *)arg->key, its = READ_ONCE(((struct object *)obj)->key);

	if (lists)
		return KEY_TOP(key) != KEY_TOP(its) || ((u8)key < 'p') != ((u8)its < 'p');
	return key != its;
}

static const struct rhashtable_params params = {
	.nelem_hint = 1,
	.automatic_shrinking = true,
	.key_len = sizeof(u32),
	.head_offset = offsetof(struct object, node),
	.hashfn = hash_key,
	.obj_cmpfn = compare,
};

static void free_object(void *obj, void *arg)
{
	kfree(obj);
}

static void free_object_rcu(struct rcu_head *head)
{
	kfree(container_of(head, struct object, rcu));
}

static struct object *new_object(u32 key)
{
	struct object *obj = kmalloc(sizeof(*obj), GFP_ATOMIC);

	obj->key = key;
	return obj;
}

static void add(struct object *obj, u32 key)
{
	struct span span = history_begin(VERB_INSERT, key);
	void *twin;

	if (lists)
		twin = ERR_PTR(rhltable_insert(hlt, &obj->node, params));
	else
		twin = rhashtable_lookup_get_insert_fast(&hlt->ht, &obj->node.rhead, params);
	history_end(twin);
	if (IS_ERR(twin))
		fail("result", "an insert returned %ld", PTR_ERR(twin));
	if (!twin)
		return history_changed(span, key, NULL, obj);
	history_saw(span, key, twin);
	kfree(obj);
}

static void add_starved(struct object *obj, u32 key)
{
	heap_exhausted[self] = true;
	add(obj, key);
	heap_exhausted[self] = false;
}

/* Leaves a read section open. */
static struct object *find(u32 key)
{
	struct span span = history_begin(VERB_LOOKUP, key);
	struct rhlist_head *node;
	struct object *obj = NULL;

	rcu_read_lock();
	for (node = rhltable_lookup(hlt, &key, params); node; node = READ_ONCE(node->next)) {
		obj = container_of(node, struct object, node);
		if (!lists || obj->key == key)
			break;
		obj = NULL;
	}
	history_end(obj);
	history_saw(span, key, obj);
	return obj;
}

static void change(enum verb verb, u32 key, struct object *old)
{
	struct span span = history_begin(verb, key);
	struct object *obj = verb == VERB_REPLACE ? new_object(key) : NULL;
	int err;

	if (obj)
		err = rhashtable_replace_fast(&hlt->ht, &old->node.rhead, &obj->node.rhead, params);
	else
		err = rhltable_remove(hlt, &old->node, params);
	history_end(ERR_PTR(err));
	if (err) {
		history_saw_other(span, key, old);
		return kfree(obj);
	}

	history_changed(span, key, old, obj);
	if (verb != VERB_MOVE)
		return call_rcu_hurry(&old->rcu, free_object_rcu);
	WRITE_ONCE(old->key, MOVED);
	add(old, MOVED);
}

/* True if @key is among the first @nr of @keys. It becomes the next. */
static bool repeats(u32 *keys, unsigned int nr, u32 key)
{
	keys[nr] = key;
	while (nr--) {
		if (keys[nr] == key)
			return true;
	}
	return false;
}

static void walk(enum verb verb)
{
	struct span first = history_begin(verb, NO_KEY), step = first;
	struct rhashtable_iter iter;
	unsigned int steps = 0;
	struct object *obj;
	u32 key, keys[2 * MAX_KEYS + 1];

	rhltable_walk_enter(hlt, &iter);
	rhashtable_walk_start(&iter);
	while ((obj = rhashtable_walk_next(&iter))) {
		/* The key of an object may change before the walker reads it. */
		key = READ_ONCE(obj->key);
		history_end(obj);
		if (!(verb == VERB_ROAM && repeats(keys, steps, key)) && key != MOVED)
			history_walked(first, step, key, obj);
		if (++steps > 2 * MAX_KEYS)
			fail("walk", "it does not end");
		if (verb != VERB_ITERATE) {
			rhashtable_walk_stop(&iter);
			rhashtable_walk_start(&iter);
		}
		step = history_begin(verb, NO_KEY);
	}
	history_end(NULL);
	rhashtable_walk_stop(&iter);
	history_walked(first, step, NO_KEY, NULL);
}

/* False for a verb that is the same for every kind of table. */
bool chain_calls_run(enum verb verb, u32 key)
{
	struct object *obj;

	switch (verb) {
	case VERB_INSERT:
		add(new_object(key), key);
		return true;
	case VERB_NOALLOC:
		add_starved(new_object(key), key);
		return true;
	case VERB_UNLINK ... VERB_LOOKUP:
		obj = find(key);
		if (obj && verb != VERB_LOOKUP)
			change(verb, key, obj);
		rcu_read_unlock();
		return true;
	case VERB_ITERATE ... VERB_ROAM:
		walk(verb);
		return true;
	default:
		return false;
	}
}

struct chtable *chain_calls_set_up(bool with_lists)
{
	lists = with_lists;
	hlt = kmalloc(sizeof(*hlt), GFP_KERNEL);
	if (lists ? rhltable_init(hlt, &params) : rhashtable_init(&hlt->ht, &params))
		fail("setup", "bad parameters");
	return __chtable_rht_table(&hlt->ht);
}

void chain_calls_tear_down(void)
{
	if (__chtable_rht_poison(&hlt->ht) != CHTABLE_RHT_PLAIN)
		fail("leak", "the overflow is in use, and no work is pending");
	rhltable_free_and_destroy(hlt, free_object, NULL);
	kfree(hlt);
}
