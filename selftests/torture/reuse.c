// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Objects that get another key at once. An actor replaces a resident, and gives the old object
 * to an insert that evicts. The victim is the next to replace one. No resident is ever missed.
 */
#include "torture.h"

#define RESIDENTS	256
#define LIMIT		600
#define SPARES		32

static const struct chtable_params reuse_params = {
	.key_offset = offsetof(struct torture_object, key),
	.key_len = sizeof(u64),
	.max_entries = 8 * LIMIT,
};

static DEFINE_CHTABLE(reused, &reuse_params);
static struct torture_object objects[LIMIT + SPARES];
/* Objects that are in no table, or NULL while an actor has one. */
static struct torture_object *spares[SPARES];
static atomic_long_t next_key = ATOMIC_LONG_INIT(LIMIT);

static u64 torture_score(const void *ptr)
{
	const struct torture_object *obj = ptr;

	return obj->key < RESIDENTS ? U64_MAX : obj->key;
}

/* Returns the object that is left over. */
static struct torture_object *torture_recycle(struct torture_actor *actor,
					      struct torture_object *obj)
{
	struct torture_object *old;
	void *victim;
	int err;

	WRITE_ONCE(obj->key, torture_random(actor, RESIDENTS));
	old = chtable_insert_or_replace(&reused, obj, CHTABLE_NOALLOC);
	if (IS_ERR_OR_NULL(old)) {
		torture_fail(TORTURE_BAD_RESULT, "replacing a resident returned %pe", old);
		return NULL;
	}

	WRITE_ONCE(old->key, atomic_long_inc_return(&next_key));
	err = chtable_insert_or_evict(&reused, old, CHTABLE_NOALLOC, torture_score, &victim);
	if (err == -E2BIG && !victim)
		return old;
	if (err || !victim || torture_score(victim) == U64_MAX)
		torture_fail(TORTURE_BAD_RESULT, "an insert at the limit evicted wrongly: %d", err);
	torture_count(actor, TORTURE_EVICT);
	return victim;
}

/* Look up @nr residents, and unless in NMI recycle as many objects. */
void torture_reuse(struct torture_actor *actor, unsigned int nr)
{
	struct torture_object **spare = &spares[torture_random(actor, SPARES)];
	struct torture_object *obj = actor->context == TORTURE_NMI ? NULL : xchg(spare, NULL);
	u64 key;

	while (nr--) {
		key = torture_random(actor, RESIDENTS);
		if (!chtable_find(&reused, &key, &reuse_params))
			torture_fail(TORTURE_MISSED, "resident %llu of the reused table", key);
		torture_count(actor, TORTURE_REUSED_HIT);
		if (obj)
			obj = torture_recycle(actor, obj);
	}
	if (obj)
		xchg(spare, obj);
}

/* Make the table split or merge all over. This sleeps. */
void torture_reuse_resize(bool grow)
{
	if (chtable_reserve(&reused, grow ? reuse_params.max_entries : 0, GFP_KERNEL))
		torture_fail(TORTURE_BAD_RESULT, "the reused table cannot be reserved");
}

int torture_reuse_init(void)
{
	int i, err = chtable_set_max_entries(&reused, LIMIT);

	for (i = 0; !err && i < LIMIT; i++) {
		objects[i].key = i;
		err = chtable_insert(&reused, &objects[i], GFP_KERNEL);
	}
	for (i = 0; i < SPARES; i++)
		spares[i] = &objects[LIMIT + i];
	return err ?: chtable_debugfs_register(&reused, "reused");
}

void torture_reuse_exit(void)
{
	WARN(atomic_long_read(&next_key) > LIMIT && chtable_count(&reused) != LIMIT,
	     "eviction has changed the count\n");
	chtable_destroy(&reused);
}
