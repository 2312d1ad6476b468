// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Writes without a claim. All actors go for one key at a time, so no result is
 * known in advance. But a key never has two objects, and each object that went in
 * comes out once.
 */
#include <linux/kernel.h>

#include "torture.h"

#define KEYS	512
/* Writes before the actors move on. They fill the table in one lap and drain it in the next. */
#define STAY	8

static const struct chtable_params race_params = {
	.key_offset = offsetof(struct torture_object, key),
	.key_len = sizeof(u64),
};

static struct torture_table contested = { .name = "contested", .nr_keys = KEYS };
static atomic_t writes;
/* For each key, at most its objects: an insert counts once done, a remove once begun. */
static atomic_t balances[KEYS];

/* True if a call returned an object that is live and has @key. */
static bool torture_race_got(const struct torture_object *obj, u64 key)
{
	if (IS_ERR(obj))
		torture_fail(TORTURE_BAD_RESULT, "a race for key %llu returned %pe", key, obj);
	if (IS_ERR_OR_NULL(obj) || !torture_object_valid(&contested, obj))
		return false;
	if (obj->key != key)
		torture_fail(TORTURE_BAD_OBJECT, "a race for key %llu got %llu", key, obj->key);
	return obj->key == key;
}

/* For calls that name an object: what they took out of the table. None goes back in. */
static void *torture_race_taken(int err, struct torture_object *seen)
{
	if (!err)
		return seen;
	if (err != -ENOENT || chtable_lookup(&contested.table, &seen->key, &race_params) == seen)
		torture_fail(TORTURE_BAD_RESULT, "a race for key %llu gave %d", seen->key, err);
	return NULL;
}

/* A call has taken @obj out of the table. */
static void torture_race_retire(struct torture_object *obj, u64 key)
{
	if (test_and_set_bit(0, &obj->left))
		torture_fail(TORTURE_BAD_RACE, "an object of key %llu came out twice", key);
	else
		torture_retire(obj);
}

/* Here and below, false if the key no longer had what a lookup had @seen. */
static bool torture_race_store(struct torture_actor *actor, u64 key, struct torture_object *seen)
{
	struct torture_object *old, *new = actor->stock[actor->nr_stock - 1];
	gfp_t gfp = GFP_ATOMIC | __GFP_NOWARN;
	bool stored;

	*new = (struct torture_object){ .key = key, .table = &contested };
	if (torture_random(actor, 2)) {
		old = chtable_insert_or_replace(&contested.table, new, gfp);
		stored = !IS_ERR(old);
	} else if (seen) {
		old = torture_race_taken(chtable_replace(&contested.table, seen, new), seen);
		stored = old == seen;
	} else {
		old = chtable_get_or_insert(&contested.table, new, gfp);
		stored = !old;
	}

	if (old == ERR_PTR(-ENOBUFS) || old == ERR_PTR(-ENOMEM))
		return !seen;
	actor->nr_stock -= stored;
	if (torture_race_got(old, key) && stored)
		torture_race_retire(old, key);
	else if (stored && !old && atomic_inc_return(&balances[key]) > 1)
		torture_fail(TORTURE_BAD_RACE, "key %llu went in twice", key);
	return old == seen;
}

static bool torture_race_remove(struct torture_actor *actor, u64 key, struct torture_object *seen)
{
	struct torture_object *old;

	atomic_dec(&balances[key]);
	/* Before the insert that this remove allows; pairs with atomic_inc_return(). */
	smp_mb__after_atomic();
	if (seen && torture_random(actor, 2))
		old = torture_race_taken(chtable_remove(&contested.table, seen), seen);
	else
		old = chtable_remove_key(&contested.table, &key);

	if (torture_race_got(old, key))
		torture_race_retire(old, key);
	else
		atomic_inc(&balances[key]);
	return old == seen;
}

/* Make @nr writes, if the stock lasts. */
void torture_race(struct torture_actor *actor, unsigned int nr)
{
	struct torture_object *seen;
	unsigned int place;
	bool store, first;
	u64 key;

	rcu_read_lock();
	while (nr-- && actor->nr_stock) {
		place = (unsigned int)atomic_inc_return(&writes) / STAY;
		key = place % KEYS;
		store = (place / KEYS % 2) == !torture_random(actor, 8);
		seen = chtable_lookup(&contested.table, &key, &race_params);
		if (!torture_race_got(seen, key))
			seen = NULL;
		first = store ? torture_race_store(actor, key, seen) :
				torture_race_remove(actor, key, seen);
		torture_count(actor, first ? TORTURE_UNCLAIMED : TORTURE_OUTRUN);
	}
	rcu_read_unlock();
}

struct torture_race_expiry {
	struct torture_actor *actor;
	/* For each key, the removes that have begun and that no release has followed. */
	u8 begun[KEYS];
};

/* The key that the other actors are at is always due, so that they sometimes win. */
static bool torture_race_due(void *ptr, void *arg)
{
	unsigned int busy = (unsigned int)atomic_read(&writes) / STAY % KEYS;
	struct torture_race_expiry *e = arg;
	struct torture_object *obj = ptr;

	if (!torture_object_valid(&contested, obj) ||
	    (obj->key != busy && torture_random(e->actor, 256)))
		return false;
	e->begun[obj->key]++;
	atomic_dec(&balances[obj->key]);
	/* As in torture_race_remove(). */
	smp_mb__after_atomic();
	return true;
}

static void torture_race_release(void *ptr, void *arg)
{
	struct torture_race_expiry *e = arg;
	struct torture_object *obj = ptr;

	if (!torture_object_valid(&contested, obj))
		return;
	e->begun[obj->key]--;
	torture_race_retire(obj, obj->key);
	torture_count(e->actor, TORTURE_REMOVE_IF);
}

/* Let chtable_remove_if() join the race. Sleeps. */
void torture_race_expire(struct torture_actor *actor)
{
	struct torture_race_expiry e = { .actor = actor };
	unsigned int key;

	chtable_remove_if(&contested.table, torture_race_due, torture_race_release, &e);
	for (key = 0; key < KEYS; key++)
		atomic_add(e.begun[key], &balances[key]);
}

int torture_race_init(void)
{
	return chtable_init(&contested.table, &race_params) ?:
	       chtable_debugfs_register(&contested.table, contested.name);
}

static void torture_race_hand_over(void *ptr, void *unused)
{
	struct torture_object *obj = ptr;

	atomic_dec(&balances[obj->key]);
	torture_free(obj);
}

void torture_race_exit(void)
{
	chtable_free_and_destroy(&contested.table, torture_race_hand_over, NULL);
	WARN(memchr_inv(balances, 0, sizeof(balances)), "the contested keys do not add up\n");
}
