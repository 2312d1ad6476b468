// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The contents of a device table against an array, and the exactness of walks.
 */
#include "../device.h"
#include "../util.h"

#define KEYS		4000
#define KEY_MAX		100
#define VALUE_MAX	200
#define ITEMS		40

struct model {
	/* The version of each key's value; zero if the key is absent. */
	uint32_t versions[KEYS];
	uint32_t last_version;
	unsigned int seed;
};

/* Key @id starts with its number, and is 4 to KEY_MAX - 1 bytes long. */
static uint32_t make_key(uint8_t *key, uint32_t id)
{
	memset(key, id, KEY_MAX);
	memcpy(key, &id, 4);
	return 4 + id % (KEY_MAX - 4);
}

static uint32_t make_value(uint8_t *value, uint32_t version)
{
	uint32_t i, len = version % VALUE_MAX;

	for (i = 0; i < len; i++)
		value[i] = (version >> (i % 4 * 8)) + i;
	return len;
}

static bool is_value(const void *value, uint32_t len, uint32_t version)
{
	uint8_t expected[VALUE_MAX];

	return len == make_value(expected, version) && !memcmp(value, expected, len);
}

/* Apply @op to random keys, one by one or as a batch, and to the model. */
static void random_step(struct __test_metadata *_metadata, int fd, struct model *model, uint32_t op)
{
	static const unsigned long singles[] = {
		[CHTABLE_OP_GET] = CHTABLE_IOC_GET,
		[CHTABLE_OP_PUT] = CHTABLE_IOC_PUT,
		[CHTABLE_OP_DELETE] = CHTABLE_IOC_DELETE,
	};
	uint32_t i, ids[ITEMS], versions[ITEMS], nr = 1 + rand_r(&model->seed) % ITEMS;
	uint8_t keys[ITEMS][KEY_MAX], values[ITEMS][VALUE_MAX] = {};
	struct chtable_ioc_item items[ITEMS];

	for (i = 0; i < nr; i++) {
		ids[i] = rand_r(&model->seed) % KEYS;
		versions[i] = ++model->last_version;
		items[i] = make_item(keys[i], make_key(keys[i], ids[i]), values[i], VALUE_MAX);
		if (op == CHTABLE_OP_PUT) {
			items[i].value_len = make_value(values[i], versions[i]);
			items[i].flags = rand_r(&model->seed) % 4 ? 0 : CHTABLE_PUT_NOREPLACE;
		}
	}

	if (rand_r(&model->seed) % 4) {
		ASSERT_GE(batch(fd, op, items, nr), 0);
	} else {
		for (i = 0; i < nr; i++)
			items[i].status = call(fd, singles[op], &items[i]);
	}

	for (i = 0; i < nr; i++) {
		uint32_t *version = &model->versions[ids[i]];
		int expected = *version ? 0 : -ENOENT;

		if (op == CHTABLE_OP_PUT)
			expected = *version && items[i].flags ? -EEXIST : 0;
		ASSERT_EQ(expected, items[i].status);
		if (expected)
			continue;

		if (op != CHTABLE_OP_GET)
			*version = op == CHTABLE_OP_PUT ? versions[i] : 0;
		else
			ASSERT_TRUE(is_value(values[i], items[i].value_len, *version));
	}
}

/* Walk with buffers of random sizes, many too small for the next record. */
static void compare_all(struct __test_metadata *_metadata, int fd, struct model *model)
{
	uint8_t seen[KEYS] = {}, key[KEY_MAX];
	uint64_t buf[128], entries = 0;
	struct chtable_ioc_next next = { .buf = (uintptr_t)buf };
	uint32_t id;
	int err;

	do {
		struct chtable_ioc_record *record = (void *)buf;

		next.buf_len = rand_r(&model->seed) % sizeof(buf);
		err = call(fd, CHTABLE_IOC_NEXT, &next);
		if (err == -ERANGE) {
			ASSERT_GT(next.len, next.buf_len);
			next.buf_len = next.len;
			err = call(fd, CHTABLE_IOC_NEXT, &next);
		}
		ASSERT_EQ(0, err);

		for (uint32_t i = 0; i < next.nr; i++, record = record_after(record)) {
			memcpy(&id, record_key(record), 4);
			ASSERT_LT(id, KEYS);
			ASSERT_EQ(make_key(key, id), record->key_len);
			ASSERT_EQ(0, memcmp(key, record_key(record), record->key_len));
			ASSERT_TRUE(is_value(record_value(record), record->value_len,
					     model->versions[id]));
			seen[id]++;
		}
		ASSERT_EQ((void *)buf + next.len, record);
		entries += next.nr;
	} while (next.nr);

	for (id = 0; id < KEYS; id++)
		ASSERT_EQ(!!model->versions[id], seen[id]);
	ASSERT_EQ(entries, stats(fd).entries);
}

FIXTURE(table) {
	int fd;
};

FIXTURE_SETUP(table)
{
	self->fd = create(NULL, 0);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(table)
{
	close(self->fd);
}

TEST_F(table, random_operations)
{
	struct model model = { .seed = env_number("SEED", 1) };

	TH_LOG("SEED=%u", model.seed);
	/* Waves fill and drain the table in turn. */
	for (int wave = 0; wave < 6; wave++) {
		for (int step = 0; step < thinned(800); step++) {
			int dice = rand_r(&model.seed) % 20;
			uint32_t op = CHTABLE_OP_GET;

			if (dice >= 6)
				op = (dice == 6) == wave % 2 ? CHTABLE_OP_PUT : CHTABLE_OP_DELETE;
			random_step(_metadata, self->fd, &model, op);
		}
		compare_all(_metadata, self->fd, &model);
	}

	for (uint32_t id = 0; id < KEYS; id++) {
		uint8_t key[KEY_MAX];

		if (model.versions[id])
			ASSERT_EQ(0, del(self->fd, key, make_key(key, id)));
	}
	EXPECT_EQ(0, stats(self->fd).used_bytes);
}

TEST_F(table, walk_across_growth_and_shrinkage)
{
	uint8_t seen[KEYS] = {};
	int nr, step = 0, keys = thinned(KEYS);
	uint64_t cursor = 0, segments;

	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, keys));
	segments = stats(self->fd).segments;

	while ((nr = walk_step(self->fd, &cursor, thinned(1600), seen, keys)) > 0) {
		if (++step == 10) {
			ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, keys, 15 * keys));
			ASSERT_GT(stats(self->fd).segments, 8 * segments);
		} else if (step == 200) {
			ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_DELETE, keys, 15 * keys));
			while (stats(self->fd).segments > 4 * segments)
				nap();
		}
	}
	EXPECT_EQ(0, nr);
	EXPECT_GT(step, 200);
	EXPECT_EQ(0, not_seen_once(seen, keys));
}

TEST_F(table, walk_that_changes_each_entry)
{
	uint32_t buf[4], *key = &buf[2];
	struct chtable_ioc_next next = { .buf = (uintptr_t)buf, .buf_len = sizeof(buf) };
	uint8_t seen[KEYS] = {};

	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, KEYS));
	while (!call(self->fd, CHTABLE_IOC_NEXT, &next) && next.nr) {
		ASSERT_LT(*key, KEYS);
		ASSERT_EQ(0, seen[*key]++);
		ASSERT_EQ(0, *key % 2 ? del(self->fd, key, 4) : put(self->fd, key, 4, "new", 3));
	}
	EXPECT_EQ(0, not_seen_once(seen, KEYS));
	EXPECT_EQ(KEYS / 2, stats(self->fd).entries);
}

/* 300,000 keys hold about ten pairs of equal hash, and the walk pauses within each. */
TEST_F(table, walk_one_by_one_through_equal_hashes)
{
	uint32_t keys = 300000;
	uint8_t *seen = shared(keys);
	uint64_t cursor = 0;
	int nr;

	if (debug_kernel())
		SKIP(return, "too slow on this kernel, and fewer keys would have no equal hashes");
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, keys));
	do {
		nr = walk_step(self->fd, &cursor, 16, seen, keys);
	} while (nr == 1);
	EXPECT_EQ(0, nr);
	EXPECT_EQ(0, not_seen_once(seen, keys));
}

TEST_F(table, any_cursor_is_safe)
{
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, 1000));
	for (int shift = 0; shift < 64; shift++) {
		uint64_t cursor = UINT64_MAX >> shift;
		int nr, total = 0;

		while ((nr = walk_step(self->fd, &cursor, 4096, NULL, 0)) > 0)
			total += nr;
		EXPECT_EQ(0, nr);
		EXPECT_LE(total, 1000);
	}
}

TEST_HARNESS_MAIN
