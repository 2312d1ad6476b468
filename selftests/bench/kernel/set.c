// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The objects and keys that the tables are run on. The same in every run.
 */
#include <linux/chtable-compat.h>
#include <linux/prandom.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "bench.h"

static struct rnd_state rnd;
char **bench_words;

static u64 random_u64(void)
{
	return (u64)prandom_u32_state(&rnd) << 32 | prandom_u32_state(&rnd);
}

/* Without memory the run stops. It is not worth a call of the OOM killer. */
void *bench_array(size_t nr, size_t size)
{
	void *p = __vcalloc(nr, size, GFP_KERNEL | CHTABLE_VMALLOC_MAYFAIL | __GFP_NOWARN);

	if (!p)
		bench_stop(-ENOMEM);
	return p;
}

/* Two IPv6 addresses, of many clients and 16 servers; ports and protocol. */
void bench_flow_key(u64 *key, u64 client, unsigned int server, u16 port)
{
	key[0] = 0xb80d0120;
	key[1] = client;
	key[2] = 0x1b80d0120;
	key[3] = server % 16;
	key[4] = (u64)6 << 32 | 443 << 16 | port;
}

/* Objects have the keys of kind 0 and 1, and none has one of kind 2. */
static void make_key(u64 *key, enum keys keys, size_t index, unsigned int kind)
{
	static const char * const suffix[] = { "", "+", "#" };

	switch (keys) {
	case KEYS_RANDOM:
		key[0] = random_u64() << 2 | kind;
		break;
	case KEYS_SEQUENTIAL:
		key[0] = (u64)kind << 32 | index;
		break;
	case KEYS_4:
		/* An odd multiplier scatters the indices, and keeps them distinct. */
		key[0] = (u32)(index * 0x61c88647 << 2 | kind);
		break;
	case KEYS_16:
		key[0] = random_u64() << 2 | kind;
		key[1] = random_u64();
		break;
	case KEYS_FLOW:
		bench_flow_key(key, random_u64() << 2 | kind, index, prandom_u32_state(&rnd));
		break;
	case KEYS_WORD:
		snprintf((char *)key, BENCH_LONG_KEY, "%s%s", bench_words[index], suffix[kind]);
		break;
	}
}

static void shuffle(struct object **objs, size_t nr)
{
	size_t other;

	while (nr > 1) {
		other = random_u64() % nr--;
		swap(objs[nr], objs[other]);
		cond_resched();
	}
}

static void free_objects(struct object **objs, size_t nr)
{
	while (objs && nr--) {
		kfree(objs[nr]);
		cond_resched();
	}
	vfree(objs);
}

static struct object **new_objects(enum keys keys, size_t nr, unsigned int kind)
{
	struct object **objs = bench_array(nr, sizeof(*objs));
	size_t i;

	if (!objs)
		return NULL;
	for (i = 0; i < nr; i++) {
		objs[i] = kzalloc(sizeof(**objs), GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
		if (!objs[i] || bench_stopped()) {
			free_objects(objs, nr);
			return NULL;
		}
		make_key(objs[i]->key, keys, i, kind);
		cond_resched();
	}
	shuffle(objs, nr);
	return objs;
}

/* A set without the keys for lookups. Free it even after an error. */
int bench_make_objects(struct set *set, enum keys keys, size_t nr)
{
	prandom_seed_state(&rnd, nr);
	*set = (struct set){ .nr = nr, .nr_churned = min(nr, BENCH_OPS / 2) };
	set->objs = new_objects(keys, nr, 0);
	set->fresh = new_objects(keys, set->nr_churned, 1);
	set->shuffled = bench_array(nr, sizeof(*set->shuffled));
	if (!set->objs || !set->fresh || !set->shuffled)
		return -ENOMEM;
	memcpy(set->shuffled, set->objs, nr * sizeof(*set->objs));
	shuffle(set->shuffled, nr);
	return 0;
}

static int make_lookups(const struct set *set, enum keys keys, struct keys_to_find *to_find,
			unsigned int percent_present)
{
	u64 *key = bench_array(BENCH_OPS * set->width, sizeof(u64));
	size_t i, index;

	to_find->keys = key;
	if (!key)
		return -ENOMEM;
	for (i = 0; i < BENCH_OPS; i++, key += set->width) {
		index = random_u64() % set->nr;
		if (prandom_u32_state(&rnd) % 100 < percent_present) {
			memcpy(key, set->objs[index]->key, set->width * sizeof(u64));
			to_find->sums[i / BENCH_TURN] += set->objs[index]->next;
		} else {
			make_key(key, keys, index, 2);
		}
	}
	cond_resched();
	return 0;
}

/* Free the set even after an error. */
int bench_make_set(struct set *set, enum keys keys, size_t nr)
{
	int err = bench_make_objects(set, keys, nr);
	size_t i;

	if (err)
		return err;
	for (i = 0; i < nr; i++) {
		set->shuffled[i]->next = set->shuffled[(i + 1) % nr]->key[0];
		set->total += set->shuffled[i]->next;
		cond_resched();
	}
	set->width = keys >= KEYS_16 ? BENCH_LONG_KEY / sizeof(u64) : 1;
	return make_lookups(set, keys, &set->present, 100) ?:
	       make_lookups(set, keys, &set->absent, 0) ?:
	       make_lookups(set, keys, &set->mixed, 50);
}

void bench_free_set(struct set *set)
{
	free_objects(set->objs, set->nr);
	free_objects(set->fresh, set->nr_churned);
	vfree(set->shuffled);
	vfree(set->present.keys);
	vfree(set->absent.keys);
	vfree(set->mixed.keys);
}
