// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * stress [OPERATIONS]: threads that all read, write and walk one table, in
 * waves of growth and shrinkage.
 *
 * Resident keys are always present, though any thread may replace their
 * objects. Each thread also has keys of its own, whose state it knows.
 */
#include <pthread.h>

#include "../common.h"

#define THREADS		3
#define RESIDENTS	32
#define MOST_OWN	65536

struct object {
	u64 key;
	struct rcu_head rcu;
};

enum kind { LOOKUPS, WRITES, STEPS, WALKS, NR_KINDS };

struct thread {
	pthread_t id;
	unsigned int index;
	u64 random;
	unsigned long counts[NR_KINDS];
	/* Its own keys are those below @own. */
	unsigned int own;
	struct chtable_cursor cursor;
	u8 seen[RESIDENTS];
};

static struct chtable table;
static unsigned long quota;

/* Neighbouring keys, which may share a hash, belong to different owners. */
static u64 key_of(unsigned int owner, unsigned int nr)
{
	return (u64)nr * (THREADS + 1) + owner;
}

static struct object *new_object(u64 key)
{
	struct object *obj = malloc(sizeof(*obj));

	require(obj);
	obj->key = key;
	return obj;
}

static void free_object(struct rcu_head *head)
{
	free(container_of(head, struct object, rcu));
}

static void retire(struct object *obj)
{
	require(!IS_ERR_OR_NULL(obj));
	call_rcu_hurry(&obj->rcu, free_object);
}

static void step_walk(struct thread *t)
{
	struct object *obj = chtable_next(&table, &t->cursor);
	unsigned int nr;

	t->counts[STEPS]++;
	if (!obj) {
		for (nr = 0; nr < RESIDENTS; nr++)
			require(t->seen[nr] == 1);
		memset(t->seen, 0, sizeof(t->seen));
		t->cursor.pos = 0;
		t->counts[WALKS]++;
	} else if (obj->key % (THREADS + 1) == THREADS) {
		require(!t->seen[obj->key / (THREADS + 1)]++);
	} else if (obj->key % (THREADS + 1) == t->index) {
		require(obj->key < key_of(t->index, t->own));
	}
}

/* Residents at even places, own keys present or removed at odd ones. */
static void look_up(struct thread *t)
{
	unsigned int i, nr, batch = random_u32(&t->random) % 2;
	const void *pointers[8];
	struct object *objs[8];
	bool present[8];
	u64 keys[8];

	for (i = 0; i < 8; i++) {
		nr = random_u32(&t->random) % (i % 2 ? 2 * t->own + 2 : RESIDENTS);
		keys[i] = key_of(i % 2 ? t->index : THREADS, nr);
		present[i] = i % 2 == 0 || nr < t->own;
		pointers[i] = &keys[i];
		if (!batch)
			objs[i] = chtable_lookup(&table, &keys[i], table.params);
	}
	if (batch)
		chtable_lookup_batch(&table, pointers, (void **)objs, 8, table.params);
	for (i = 0; i < 8; i++)
		require(present[i] ? objs[i] && objs[i]->key == keys[i] : !objs[i]);
	t->counts[LOOKUPS] += 8;
}

static void write_towards(struct thread *t, unsigned int goal)
{
	u64 key = key_of(THREADS, random_u32(&t->random) % RESIDENTS);

	t->counts[WRITES]++;
	if (random_u32(&t->random) % 8 == 0) {
		retire(chtable_insert_or_replace(&table, new_object(key), CHTABLE_NOALLOC));
	} else if (t->own < goal) {
		key = key_of(t->index, t->own++);
		require(!chtable_insert(&table, new_object(key), GFP_KERNEL));
	} else {
		key = key_of(t->index, --t->own);
		retire(chtable_remove_key(&table, &key));
	}
}

static void *run(void *arg)
{
	struct thread *t = arg;
	unsigned int goal = 0;

	thread_begin();
	while (t->counts[LOOKUPS] + t->counts[WRITES] + t->counts[STEPS] < quota) {
		/* Mostly small, so that the threads meet in a segment. */
		while (t->own == goal) {
			goal = random_u32(&t->random) % 2048 ? 128 : MOST_OWN;
			goal = random_u32(&t->random) % (goal >> random_u32(&t->random) % 4);
			if (!t->index && random_u32(&t->random) % 256 == 0)
				require(!chtable_reserve(&table, goal % 4 ? 0 : 2000, GFP_KERNEL));
		}
		write_towards(t, goal);
		rcu_read_lock();
		look_up(t);
		step_walk(t);
		rcu_read_unlock();
	}
	thread_end();
	return NULL;
}

static void free_entry(void *obj, void *arg)
{
	free(obj);
}

static void stress(const char *name, const struct chtable_params *params)
{
	unsigned long sums[NR_KINDS] = { }, entries = RESIDENTS;
	struct thread threads[THREADS];
	struct chtable_stats stats;
	unsigned int i, kind;

	require(!chtable_init(&table, params));
	for (i = 0; i < RESIDENTS; i++)
		require(!chtable_insert(&table, new_object(key_of(THREADS, i)), GFP_KERNEL));
	for (i = 0; i < THREADS; i++) {
		threads[i] = (struct thread){ .index = i, .random = i };
		require(!pthread_create(&threads[i].id, NULL, run, &threads[i]));
	}
	for (i = 0; i < THREADS; i++) {
		pthread_join(threads[i].id, NULL);
		for (kind = 0; kind < NR_KINDS; kind++)
			sums[kind] += threads[i].counts[kind];
		entries += threads[i].own;
	}

	require_sound(&table);
	stats = stats_of(&table);
	printf("%s: %lu lookups, %lu writes, %lu steps in %lu walks, %lu splits, %lu merges\n",
	       name, sums[LOOKUPS], sums[WRITES], sums[STEPS], sums[WALKS], stats.splits,
	       stats.merges);
	require(stats.entries == entries && sums[WALKS] && stats.splits && stats.merges);
	chtable_free_and_destroy(&table, free_entry, NULL);
}

int main(int argc, char **argv)
{
	quota = (argc > 1 ? strtoul(argv[1], NULL, 10) : 10000000) / (2 * THREADS) + 1;
	runtime_begin();
	stress("distinct hashes", &plain_params);
	stress("equal hashes", &colliding_params);
	runtime_end();
	return 0;
}
