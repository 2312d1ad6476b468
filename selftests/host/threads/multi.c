// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * multi [WRITES]: threads that add, remove and iterate over the objects of the
 * same few keys. Each must always find exactly its own among a key's objects.
 */
#include <linux/chtable-multi.h>
#include <pthread.h>

#include "../common.h"

#define THREADS		3
#define MOST_OWN	1024

struct thread;

struct object {
	u64 key;
	struct chtable_node node;
	struct thread *owner;
	unsigned long seen;
	bool present;
	struct rcu_head rcu;
};

struct thread {
	pthread_t id;
	u64 random;
	unsigned int nr;
	struct object *own[MOST_OWN];
	u16 per_key[MOST_OWN];
};

static DEFINE_CHTABLE_MULTI(table, &colliding_params, offsetof(struct object, node));
static unsigned long quota;

static void free_object(struct rcu_head *head)
{
	free(container_of(head, struct object, rcu));
}

static u64 add(struct thread *t)
{
	struct object *obj = calloc(1, sizeof(*obj));
	/* Low keys get long lists; high ones come and go, and resize the table. */
	u64 key = random_u32(&t->random) % (MOST_OWN >> random_u32(&t->random) % 3 * 4);

	require(obj);
	*obj = (struct object){ .key = key, .owner = t, .present = true };
	require(!chtable_multi_insert(&table, obj, GFP_KERNEL));
	t->own[t->nr++] = obj;
	t->per_key[key]++;
	return key;
}

static u64 drop(struct thread *t)
{
	unsigned int i = random_u32(&t->random) % t->nr;
	struct object *obj = t->own[i];
	u64 key = obj->key;

	require(!chtable_multi_remove(&table, obj));
	require(chtable_multi_remove(&table, obj) == -ENOENT);
	obj->present = false;
	call_rcu_hurry(&obj->rcu, free_object);
	t->own[i] = t->own[--t->nr];
	t->per_key[key]--;
	return key;
}

static void check_key(struct thread *t, u64 key, unsigned long round)
{
	struct object *obj;
	unsigned int mine = 0;

	rcu_read_lock();
	chtable_multi_for_each(obj, chtable_lookup(&table.keys, &key, &colliding_params), node) {
		require(obj->key == key);
		if (obj->owner == t) {
			require(obj->present && obj->seen != round);
			obj->seen = round;
			mine++;
		}
	}
	rcu_read_unlock();
	require(mine == t->per_key[key]);
}

static void *run(void *arg)
{
	struct thread *t = arg;
	unsigned int goal = 0;
	unsigned long round;

	thread_begin();
	for (round = 1; round <= quota; round++) {
		while (t->nr == goal)
			goal = random_u32(&t->random) % (MOST_OWN >> random_u32(&t->random) % 8);
		check_key(t, t->nr < goal ? add(t) : drop(t), round);
	}
	thread_end();
	return NULL;
}

static void free_entry(void *obj, void *left)
{
	--*(unsigned long *)left;
	free(obj);
}

int main(int argc, char **argv)
{
	static struct thread threads[THREADS];
	struct chtable_stats stats;
	unsigned long left = 0;
	unsigned int i;

	quota = (argc > 1 ? strtoul(argv[1], NULL, 10) : 1000000) / THREADS;
	runtime_begin();
	for (i = 0; i < THREADS; i++) {
		threads[i].random = i;
		require(!pthread_create(&threads[i].id, NULL, run, &threads[i]));
	}
	for (i = 0; i < THREADS; i++) {
		pthread_join(threads[i].id, NULL);
		left += threads[i].nr;
	}

	require_sound(&table.keys);
	stats = stats_of(&table.keys);
	printf("%lu writes, %lu splits, %lu merges\n", THREADS * quota, stats.splits, stats.merges);
	chtable_multi_free_and_destroy(&table, free_entry, &left);
	require(stats.splits && !left);
	runtime_end();
	return 0;
}
