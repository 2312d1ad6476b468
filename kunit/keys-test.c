// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Kinds of key, and the hashes that spread them.
 */
#include <linux/slab.h>

#include "layout/flags.h"
#include "fixture.h"

struct blob {
	u8 bytes[48];
} __aligned(sizeof(long));

/* A key of zeroes or ones, and those that differ from it in one bit: all must hash apart. */
static void try_length(struct kunit *test, struct blob *blobs, struct chtable_params *params,
		       u8 fill)
{
	struct chtable *table = new_seeded_table(test, params, params->key_len);
	unsigned int i, bits = 8 * params->key_len;
	struct chtable_cursor cursor = { };

	memset(blobs, fill, (bits + 1) * sizeof(*blobs));
	for (i = 0; i <= bits; i++) {
		/* The last flips a bit behind the key. */
		blobs[i].bytes[params->key_offset + i / 8] ^= BIT(i % 8);
		KUNIT_ASSERT_EQ(test, chtable_insert(table, &blobs[i], GFP_KERNEL), 0);
	}
	for (i = 0; i <= bits; i++) {
		struct blob copy = { };

		memcpy(copy.bytes, blobs[i].bytes + params->key_offset, params->key_len);
		KUNIT_ASSERT_PTR_EQ(test, find(table, copy.bytes), (void *)&blobs[i]);
	}
	while (step(table, &cursor))
		KUNIT_ASSERT_EQ(test, ((cursor.pos >> 5) - 1) & CHTABLE_RANK_MASK, 0);
	chtable_destroy(table);
}

static void every_bit_of_every_length_counts(struct kunit *test)
{
	struct blob *blobs = kunit_kcalloc(test, 8 * 48, sizeof(*blobs), GFP_KERNEL);
	struct chtable_params params = { .key_offset = 3 };

	KUNIT_ASSERT_NOT_NULL(test, blobs);
	for (params.key_len = 1; params.key_len <= 44; params.key_len++) {
		params.flags = 0;
		try_length(test, blobs, &params, 0);
		try_length(test, blobs, &params, 0xff);
		params.flags = CHTABLE_SIPHASH;
		try_length(test, blobs, &params, 0);
	}
}

static void siphash_is_the_kernels(struct kunit *test)
{
	struct chtable_params params = { .key_len = 1, .flags = CHTABLE_SIPHASH };
	struct chtable *table = new_seeded_table(test, &params, 1);
	static const char key[] = " a key at an odd address";
	u32 hash;

	for (; params.key_len < sizeof(key) - 1; params.key_len++) {
		hash = (siphash(key + 1, params.key_len, &table->seed) * CHTABLE_FIBONACCI) >> 32;
		KUNIT_EXPECT_EQ(test, __chtable_hash(table, key + 1, &params), hash + !(u8)hash);
	}
}

/* Keys of 8 and 16 bytes can load the same words. No last word may cancel the lengths. */
static void lengths_cannot_be_cancelled(struct kunit *test)
{
	unsigned int seed, same = 0;
	u64 key[2], difference;
	struct rnd_state rnd;
	siphash_key_t secret;

	prandom_seed_state(&rnd, 1);
	for (seed = 0; seed < 1000; seed++) {
		prandom_bytes_state(&rnd, &secret, sizeof(secret));
		prandom_bytes_state(&rnd, key, sizeof(key));
		/* The best guess, made with a knowledge of the seed that no outsider has. */
		difference = (secret.key[1] + 8 * CHTABLE_FIBONACCI) ^
			     (secret.key[1] + 16 * CHTABLE_FIBONACCI);
		key[1] = key[0] ^ (seed % 2 ? difference : 0);
		same += chtable_hash_bytes(key, 8, &secret) == chtable_hash_bytes(key, 16, &secret);
	}
	KUNIT_EXPECT_EQ(test, same, 0);
}

static void each_table_has_its_own_seed(struct kunit *test)
{
	struct chtable *a = new_table(test, &item_params), *b = new_table(test, &item_params);
	struct item *item = new_items(test, 1);

	insert_items(test, a, item, 1);
	insert_items(test, b, item, 1);
	KUNIT_EXPECT_MEMNEQ(test, &a->seed, &b->seed, sizeof(a->seed));
}

/* A key in two fields, one of them a string behind a pointer. */
struct service {
	const char *name;
	u64 unrelated;
	u16 port;
};

struct service_key {
	const char *name;
	u16 port;
};

static u64 service_hash(const void *key, const siphash_key_t *seed)
{
	const struct service_key *k = key;

	return chtable_hash_bytes(k->name, strlen(k->name), seed) + k->port;
}

static bool service_equal(const void *key, const void *obj)
{
	const struct service_key *k = key;
	const struct service *service = obj;

	return k->port == service->port && !strcmp(k->name, service->name);
}

static const void *service_key(const void *obj, void *buf)
{
	const struct service *service = obj;

	*(struct service_key *)buf = (struct service_key){ service->name, service->port };
	return buf;
}

static void composite_keys(struct kunit *test)
{
	static const struct chtable_params params = {
		.hash = service_hash,
		.equal = service_equal,
		.obj_key = service_key,
	};
	static const char *const names[] = { "", "a", "aa", "a name of more than sixteen bytes" };
	struct service *services = kunit_kcalloc(test, 1000, sizeof(*services), GFP_KERNEL);
	struct chtable *table = new_table(test, &params);
	char name[40];
	struct service_key key = { name };
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, services);
	for (i = 0; i < 1000; i++) {
		services[i] = (struct service){ names[i % 4], i, i / 4 };
		KUNIT_ASSERT_EQ(test, chtable_insert(table, &services[i], GFP_KERNEL), 0);
	}
	assert_sound(test, table);
	for (i = 0; i < 1000; i++) {
		strscpy(name, names[i % 4], sizeof(name));
		key.port = i / 4;
		KUNIT_ASSERT_PTR_EQ(test, find(table, &key), (void *)&services[i]);
		KUNIT_ASSERT_EQ(test, chtable_remove(table, &services[i]), 0);
		KUNIT_ASSERT_NULL(test, find(table, &key));
	}
}

static unsigned int hash_values;

static u64 bad_hash(const void *key, const siphash_key_t *seed)
{
	return (u32)*(const u64 *)key % hash_values;
}

static void bad_hash_ends_in_its_own_error(struct kunit *test)
{
	static const struct chtable_params params = {
		.key_offset = offsetof(struct item, key),
		.key_len = sizeof(u64),
		.hash = bad_hash,
	};
	struct item *items = new_items(test, 1000);
	unsigned int i, fit, seed;
	struct chtable *table;

	for (seed = 0; seed < 100; seed++) {
		hash_values = seed % 2 ? 1 : 10;
		fit = hash_values * CHTABLE_MAX_COLLISIONS;
		table = new_seeded_table(test, &params, seed);
		for (i = 0; i < 1000; i++)
			KUNIT_ASSERT_EQ(test, chtable_insert(table, &items[i], GFP_KERNEL),
					i < fit ? 0 : -EOVERFLOW);
		KUNIT_EXPECT_LE(test, stats_of(table).bytes, SZ_32K);
		KUNIT_EXPECT_EQ(test, stats_of(table).failures, 1000 - fit);
		KUNIT_EXPECT_TRUE(test, test_bit(CHTABLE_HINTED, &table->flags));
		assert_found(test, table, items, fit);

		remove_items(test, table, items, 1);
		insert_items(test, table, items + fit, 1);
		assert_sound(test, table);
		chtable_destroy(table);
	}
}

/* The mean distance of an entry from its bucket, in thousandths of a line. */
static unsigned long mean_distance(struct kunit *test, struct item *items, unsigned long nr,
				   u64 seed)
{
	struct chtable *table = new_seeded_table(test, &item_params, seed);
	unsigned long i, sum = 0;
	struct chtable_slot slot;
	struct chtable_view view;
	u32 hash;

	insert_items(test, table, items, nr);
	settle();
	for (i = 0; i < nr; i++) {
		hash = __chtable_hash(table, &items[i].key, &item_params);
		view = view_of(table, hash);
		slot = chtable_find_key(table, view.seg, hash, &items[i].key);
		sum += chtable_distance(view, slot.line, hash);
	}
	chtable_destroy(table);
	return 1000 * sum / nr;
}

/* The same over several seeds, since one table differs from the next by about 5%. */
static unsigned long usual_distance(struct kunit *test, struct item *items, unsigned long nr)
{
	unsigned long seed, sum = 0;

	for (seed = 0; seed < 4; seed++)
		sum += mean_distance(test, items, nr, seed);
	return sum / 4;
}

static void regular_keys_probe_like_random_ones(struct kunit *test)
{
	static const struct { u64 first, stride; } families[] = {
		{ 0, 1 }, { 0, SZ_4K }, { 0, BIT_ULL(32) }, { 0, BIT_ULL(48) }, { U64_MAX, -1 },
		/* As the addresses in a slab. */
		{ 0xffff888004a00000, 64 }, { 0xffff888004a00000, 192 },
	};
	const unsigned long nr = 30000;
	struct item *items = new_items(test, nr);
	unsigned long i, random;
	struct rnd_state rnd;
	unsigned int f;

	prandom_seed_state(&rnd, 1);
	for (i = 0; i < nr; i++) {
		prandom_bytes_state(&rnd, &items[i].key, sizeof(u64));
		le64_to_cpus(&items[i].key);
	}
	random = usual_distance(test, items, nr);
	/* That is less than one slot. */
	KUNIT_EXPECT_LT(test, random, 1000 / CHTABLE_SLOTS);

	for (f = 0; f < ARRAY_SIZE(families); f++) {
		for (i = 0; i < nr; i++)
			items[i].key = families[f].first + i * families[f].stride;
		KUNIT_EXPECT_LE_MSG(test, usual_distance(test, items, nr), random * 9 / 8,
				    "family %u", f);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_bit_of_every_length_counts),
	KUNIT_CASE(siphash_is_the_kernels),
	KUNIT_CASE(lengths_cannot_be_cancelled),
	KUNIT_CASE(each_table_has_its_own_seed),
	KUNIT_CASE(composite_keys),
	KUNIT_CASE(bad_hash_ends_in_its_own_error),
	KUNIT_CASE_SLOW(regular_keys_probe_like_random_ones),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-keys",
	.test_cases = cases,
};

kunit_test_suite(suite);
