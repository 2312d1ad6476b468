// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The objects and keys that the tables are run on. The same in every run.
 */
#include <linux/prandom.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <os.h>

#include "bench.h"

static struct rnd_state rnd;
static char **words;

static u64 random_u64(void)
{
	return (u64)prandom_u32_state(&rnd) << 32 | prandom_u32_state(&rnd);
}

void *bench_array(size_t nr, size_t size)
{
	void *p = vcalloc(nr, size);

	require(p);
	return p;
}

/* Read a file of the host, and return how many of its lines fit a key. */
size_t bench_read_words(const char *path)
{
	int fd = os_open_file(path, of_read(OPENFLAGS()), 0);
	unsigned long long size;
	char *text, *line;
	size_t nr = 0;

	require(fd >= 0 && !os_file_size(path, &size));
	text = bench_array(size + 1, 1);
	/* The host cannot fault these pages in. */
	memset(text, 0, size);
	require(os_read_file(fd, text, size) == size);
	os_close_file(fd);

	words = bench_array(size / 2, sizeof(*words));
	while ((line = strsep(&text, "\n"))) {
		if (*line && strlen(line) + 2 <= BENCH_LONG_KEY)
			words[nr++] = line;
	}
	return nr;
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
		/* Two IPv6 addresses, of many clients and 16 servers; ports and protocol. */
		key[0] = 0xb80d0120;
		key[1] = random_u64() << 2 | kind;
		key[2] = 0x1b80d0120;
		key[3] = index % 16;
		key[4] = (u64)6 << 32 | 443 << 16 | (u16)random_u64();
		break;
	case KEYS_WORD:
		snprintf((char *)key, BENCH_LONG_KEY, "%s%s", words[index], suffix[kind]);
		break;
	}
}

static void shuffle(struct object **objs, size_t nr)
{
	size_t other;

	while (nr > 1) {
		other = random_u64() % nr--;
		swap(objs[nr], objs[other]);
	}
}

static struct object **new_objects(enum keys keys, size_t nr, unsigned int kind)
{
	struct object **objs = bench_array(nr, sizeof(*objs));
	size_t i;

	for (i = 0; i < nr; i++) {
		objs[i] = kzalloc(sizeof(**objs), GFP_KERNEL);
		require(objs[i]);
		make_key(objs[i]->key, keys, i, kind);
	}
	shuffle(objs, nr);
	return objs;
}

void bench_make_set(struct set *set, enum keys keys, size_t nr)
{
	size_t i, width = keys >= KEYS_16 ? BENCH_LONG_KEY / sizeof(u64) : 1;
	struct object *obj;

	prandom_seed_state(&rnd, nr);
	*set = (struct set){ .nr = nr, .nr_churned = min(nr, BENCH_OPS / 2) };
	set->objs = new_objects(keys, nr, 0);
	set->fresh = new_objects(keys, set->nr_churned, 1);
	set->shuffled = memcpy(bench_array(nr, sizeof(obj)), set->objs, nr * sizeof(obj));
	shuffle(set->shuffled, nr);
	for (i = 0; i < nr; i++) {
		set->shuffled[i]->next = set->shuffled[(i + 1) % nr]->key[0];
		set->total += set->shuffled[i]->next;
	}
	set->chain_end = set->shuffled[BENCH_OPS % nr]->key[0];

	set->present = bench_array(BENCH_OPS * width, sizeof(u64));
	set->absent = bench_array(BENCH_OPS * width, sizeof(u64));
	for (i = 0; i < BENCH_OPS * width; i += width) {
		obj = set->objs[random_u64() % nr];
		memcpy(&set->present[i], obj->key, width * sizeof(u64));
		make_key(&set->absent[i], keys, random_u64() % nr, 2);
		set->sum += obj->next;
	}
}

void bench_free_set(struct set *set)
{
	kfree_bulk(set->nr, (void **)set->objs);
	kfree_bulk(set->nr_churned, (void **)set->fresh);
	vfree(set->objs);
	vfree(set->fresh);
	vfree(set->shuffled);
	vfree(set->present);
	vfree(set->absent);
}
