// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The tables under test.
 */
#include <linux/slab.h>

#include "torture.h"

#define EQUAL_HASHES	64

/* More entries than the segments below one root branch hold. */
#define BEYOND_ROOT	140000

#define NARROW_KEYS	512

/* The keys whose hashes are compared with all others. */
#define COMPARED_KEYS	32

#define KEY_PARAMS	.key_offset = offsetof(struct torture_object, key), .key_len = sizeof(u64)

static u64 equal_hash(const void *key, const siphash_key_t *seed)
{
	return *(const u64 *)key % EQUAL_HASHES;
}

/* Results that the table turns into hashes which part only below two levels of branches. */
static u64 narrow_results[NARROW_KEYS];

static u64 narrow_hash(const void *key, const siphash_key_t *seed)
{
	return narrow_results[*(const u64 *)key];
}

static u64 identity(const void *key, const siphash_key_t *seed)
{
	return *(const u64 *)key;
}

static void narrow_prepare(const struct chtable *table)
{
	static const struct chtable_params params = { .hash = identity };
	unsigned int key = 0;
	u64 result;

	for (result = 0; key < NARROW_KEYS; result++) {
		if (__chtable_hash(table, &result, &params) >> (32 - CHTABLE_TWO_LEVELS))
			continue;
		narrow_results[key++] = result;
		cond_resched();
	}
}

static const struct chtable_params plain_params = { KEY_PARAMS };
static const struct chtable_params siphash_params = { KEY_PARAMS, .flags = CHTABLE_SIPHASH };
static const struct chtable_params limited_params = { KEY_PARAMS, .max_entries = BEYOND_ROOT };
static const struct chtable_params equal_params = { KEY_PARAMS, .hash = equal_hash };
static const struct chtable_params narrow_params = { KEY_PARAMS, .hash = narrow_hash };

/* A copy for each set of parameters, so that they fold as they do for a user. */
#define DEFINE_LOOKUPS(kind)								\
static void *kind##_lookup(const struct chtable *table, const u64 *key)			\
{											\
	return chtable_lookup(table, key, &kind##_params);				\
}											\
											\
static unsigned int kind##_batch(const struct chtable *table, const void *const *keys,	\
				 void **objs, unsigned int nr)				\
{											\
	return chtable_lookup_batch(table, keys, objs, nr, &kind##_params);		\
}											\
											\
static void kind##_prefetch(const struct chtable *table, const u64 *key)		\
{											\
	chtable_prefetch(table, key, &kind##_params);					\
}

DEFINE_LOOKUPS(plain)
DEFINE_LOOKUPS(siphash)
DEFINE_LOOKUPS(limited)
DEFINE_LOOKUPS(equal)
DEFINE_LOOKUPS(narrow)

#define KIND(kind) \
	.params = &kind##_params, .lookup = kind##_lookup, .lookup_batch = kind##_batch, \
	.prefetch = kind##_prefetch

struct torture_table torture_tables[] = {
	{
		/* From no memory, through every size, to a root branch and back. */
		.name = "tiny", KIND(plain),
		.nr_keys = 512,
		.crest_depth = 1,
	}, {
		/* Long clusters, in which each write moves a resident. */
		.name = "equal", KIND(equal), .equal_hashes = true,
		.nr_keys = EQUAL_HASHES * CHTABLE_MAX_COLLISIONS, .nr_residents = EQUAL_HASHES,
		.crest_depth = 1,
	}, {
		/* A few inserts split at every depth down to the third level of branches. */
		.name = "narrow", KIND(narrow), .prepare = narrow_prepare,
		.nr_keys = NARROW_KEYS, .nr_residents = 16,
		.crest_depth = CHTABLE_TWO_LEVELS + 1, .ebb_depth = CHTABLE_ROOT_BITS,
	}, {
		.name = "unreserved", KIND(siphash),
		.nr_keys = 2048, .nr_residents = 64,
		.crest_depth = 3, .ebb_depth = 2,
	}, {
		/* Outgrows its reservation, and so uses spare slots until the worker splits. */
		.name = "outgrown", KIND(plain),
		.nr_keys = 2048, .nr_residents = 64,
		.crest_reserve = 256,
		.crest_depth = 3, .ebb_depth = 2,
	}, {
		/* Always has room. The higher reservation adds branches below the root. */
		.name = "reserved", KIND(limited),
		.nr_keys = 1024, .nr_residents = 128,
		.crest_reserve = BEYOND_ROOT, .ebb_reserve = 2048,
		.crest_depth = CHTABLE_ROOT_BITS + 1, .ebb_depth = CHTABLE_ROOT_BITS,
	}, {
		/* Here inserts add those branches. It is optional, and so comes last. */
		.name = "large", KIND(plain),
		.nr_keys = BEYOND_ROOT * 4 / 3, .nr_residents = 1024,
		.crest_depth = CHTABLE_ROOT_BITS + 1, .ebb_depth = CHTABLE_ROOT_BITS,
	},
};

unsigned int torture_nr_tables;

static bool torture_alone(struct torture_table *t, u64 key)
{
	u32 hash = __chtable_hash(&t->table, &key, t->params);
	u64 other;

	for (other = 0; other < t->nr_keys; other++) {
		if (other != key && __chtable_hash(&t->table, &other, t->params) == hash)
			return false;
	}
	cond_resched();
	return true;
}

static int torture_table_init(struct torture_table *t)
{
	unsigned int key;
	int err;

	err = chtable_init(&t->table, t->params);
	if (err)
		return err;
	t->records = kvcalloc(t->nr_keys, sizeof(*t->records), GFP_KERNEL);
	if (!t->records)
		return -ENOMEM;
	/* A table gets its seed with its first segment. */
	err = chtable_reserve(&t->table, 1, GFP_KERNEL) ?:
	      chtable_reserve(&t->table, t->ebb_reserve, GFP_KERNEL);
	if (err)
		return err;
	if (t->prepare)
		t->prepare(&t->table);
	for (key = 0; key < COMPARED_KEYS; key++)
		t->records[key].alone = torture_alone(t, key);
	return chtable_debugfs_register(&t->table, t->name);
}

int torture_tables_init(bool large)
{
	int err = 0;

	while (!err && torture_nr_tables < ARRAY_SIZE(torture_tables) - !large)
		err = torture_table_init(&torture_tables[torture_nr_tables++]);
	if (err)
		torture_tables_exit();
	return err;
}

/* No actor may run. The slots stay, so that destroying the tables has some to drop. */
void torture_tables_audit(void)
{
	struct chtable_health health;
	struct torture_table *t;
	unsigned long slots;
	unsigned int key;

	torture_for_each_table(t) {
		for (slots = 0, key = 0; key < t->nr_keys; key++)
			slots += t->records[key].slots;
		chtable_get_health(&t->table, &health);
		if (health.prepared != slots)
			torture_fail(TORTURE_BAD_SLOTS, "%s has %lu prepared slots, not %lu",
				     t->name, health.prepared, slots);
	}
}

static void torture_hand_over(void *ptr, void *arg)
{
	struct torture_object *obj = ptr;
	struct torture_table *t = arg;

	if (WARN_ON_ONCE(!torture_object_valid(t, obj) || t->records[obj->key].obj != obj))
		return;
	t->records[obj->key].obj = NULL;
	torture_free(obj);
}

static void torture_table_exit(struct torture_table *t)
{
	unsigned long present = 0, count = chtable_count(&t->table);
	unsigned int key;

	for (key = 0; t->records && key < t->nr_keys; key++)
		present += !!t->records[key].obj;
	WARN(count != present, "%s counts %lu entries of %lu\n", t->name, count, present);

	chtable_free_and_destroy(&t->table, torture_hand_over, t);
	kvfree(t->records);
}

void torture_tables_exit(void)
{
	struct torture_table *t;

	torture_for_each_table(t)
		torture_table_exit(t);
}
