// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The life of an object: from an actor's stock, through a table, to RCU.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "torture.h"

/* Objects awaiting a grace period. Under KASAN, freeing a large batch stalls RCU. */
#define MAX_BACKLOG	(IS_ENABLED(CONFIG_KASAN) ? 1024 : 16384)

static struct kmem_cache *torture_cache;
static atomic_long_t torture_allocated;
static atomic_long_t torture_backlog;

int torture_objects_init(void)
{
	/* We count them ourselves, and spare each write kmemleak's global lock. */
	torture_cache = KMEM_CACHE(torture_object, SLAB_NOLEAKTRACE);
	return torture_cache ? 0 : -ENOMEM;
}

void torture_objects_exit(void)
{
	long lost;

	rcu_barrier();
	lost = atomic_long_read(&torture_allocated);
	WARN(lost, "the tables lost %ld objects\n", lost);
	kmem_cache_destroy(torture_cache);
}

/* Sleeps, and so leaves the CPU to RCU when that is behind. */
void torture_restock(struct torture_actor *actor)
{
	struct torture_object *obj;

	while (atomic_long_read(&torture_backlog) > MAX_BACKLOG && !torture_failed())
		schedule_timeout_uninterruptible(1);

	while (actor->nr_stock < TORTURE_STOCK) {
		obj = kmem_cache_alloc(torture_cache, GFP_KERNEL);
		if (!obj)
			break;
		atomic_long_inc(&torture_allocated);
		actor->stock[actor->nr_stock++] = obj;
	}
}

void torture_unstock(struct torture_actor *actor)
{
	while (actor->nr_stock)
		torture_free(actor->stock[--actor->nr_stock]);
}

void torture_free(struct torture_object *obj)
{
	obj->table = NULL;
	kmem_cache_free(torture_cache, obj);
	atomic_long_dec(&torture_allocated);
}

static void torture_free_rcu(struct rcu_head *head)
{
	torture_free(container_of(head, struct torture_object, rcu));
	atomic_long_dec(&torture_backlog);
}

void torture_retire(struct torture_object *obj)
{
	atomic_long_inc(&torture_backlog);
	call_rcu(&obj->rcu, torture_free_rcu);
}

/* Plain reads, so that KCSAN checks that the table published the object. */
bool torture_object_valid(struct torture_table *t, const struct torture_object *obj)
{
	if (obj->table == t && obj->key < t->nr_keys)
		return true;
	torture_fail(TORTURE_BAD_OBJECT, "%s returned a freed or foreign object", t->name);
	return false;
}
