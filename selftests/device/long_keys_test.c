// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Keys that are too long to be compared under a segment's lock. The device warns if it
 * compares more than 256 bytes there, so these tests count the kernel's warnings.
 */
#include "../device.h"
#include "../util.h"

#define NAME	"long-keys-test"
#define CHECK	"/sys/kernel/debug/chtable/" NAME "/check"
#define RACERS	4
#define ROUNDS	thinned(200)

FIXTURE(keys) {
	int fd;
	long warnings;
};

FIXTURE_VARIANT(keys) {
	uint32_t len;
};

FIXTURE_VARIANT_ADD(keys, longest_short) { 256 };
FIXTURE_VARIANT_ADD(keys, shortest_long) { 257 };
FIXTURE_VARIANT_ADD(keys, longest) { CHTABLE_KEY_MAX };

static long count_warnings(void)
{
	return atol(read_file("/sys/kernel/warn_count") ?: "-1");
}

FIXTURE_SETUP(keys)
{
	self->warnings = count_warnings();
	ASSERT_GE(self->warnings, 0);
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(keys)
{
	EXPECT_STREQ("ok\n", read_file(CHECK) ?: "");
	EXPECT_EQ(self->warnings, count_warnings());
	drop(NAME);
}

/* Keys of one length differ only in their last byte. */
static const void *key(uint32_t len, uint8_t id)
{
	static uint8_t bytes[CHTABLE_KEY_MAX];

	bytes[len - 1] = id;
	return bytes;
}

TEST_F(keys, differ_in_the_last_byte)
{
	uint32_t len = variant->len;
	int id, value[2];

	for (id = 0; id < 32; id++)
		ASSERT_EQ(0, put(self->fd, key(len, id), len, "first", 5));
	for (id = 0; id < 32; id++)
		ASSERT_EQ(0, put(self->fd, key(len, id), len, &id, sizeof(id)));
	EXPECT_EQ(32, stats(self->fd).entries);

	for (id = 0; id < 64; id += 2)
		ASSERT_EQ(id < 32 ? 0 : -ENOENT, del(self->fd, key(len, id), len));
	for (id = 1; id < 32; id += 2) {
		ASSERT_EQ(-ENOENT, get(self->fd, key(len, id - 1), len, value, sizeof(value)));
		ASSERT_EQ(4, get(self->fd, key(len, id), len, value, sizeof(value)));
		ASSERT_EQ(id, value[0]);
		ASSERT_EQ(0, del(self->fd, key(len, id), len));
	}
	EXPECT_EQ(0, stats(self->fd).used_bytes);
}

/* Return once every racer has arrived for the @nr-th time. */
static void meet(int *arrivals, int nr)
{
	bump(arrivals);
	while (peek(arrivals) < nr * RACERS)
		usleep(100);
}

/* An insert that loses such a race meets the winner's key under the lock. */
TEST_F(keys, one_racer_inserts_each)
{
	int *arrivals = shared(sizeof(int)), *wins = shared(sizeof(int));
	uint32_t len = variant->len;
	pid_t pids[RACERS];

	for (int i = 0; i < RACERS; i++) {
		pids[i] = spawn();
		if (pids[i])
			continue;
		for (int id = 0; id < ROUNDS; id++) {
			/* Each racer's value, and so the place of the digest, is different. */
			struct chtable_ioc_item item = make_item(key(len, id), len, "value", i);
			int err;

			item.flags = CHTABLE_PUT_NOREPLACE;
			meet(arrivals, id + 1);
			err = call(self->fd, CHTABLE_IOC_PUT, &item);
			CHILD_CHECK(!err || err == -EEXIST);
			if (!err)
				bump(wins);
		}
		_exit(0);
	}
	for (int i = 0; i < RACERS; i++)
		EXPECT_EQ(0, reap(pids[i]));
	EXPECT_EQ(ROUNDS, *wins);
	EXPECT_EQ(ROUNDS, stats(self->fd).entries);
}

/* We are the only one to delete, so each delete must find the key that we have just put. */
TEST_F(keys, delete_beside_replacements)
{
	int *nr_puts = shared(sizeof(int)), *stop = shared(sizeof(int));
	uint32_t len = variant->len;
	pid_t pid = spawn();

	if (!pid) {
		for (; !peek(stop); bump(nr_puts))
			CHILD_CHECK(!put(self->fd, key(len, 0), len, "theirs", 6));
		_exit(0);
	}
	for (int round = 0; round < ROUNDS || peek(nr_puts) < ROUNDS; round++) {
		ASSERT_EQ(0, put(self->fd, key(len, 0), len, "ours", 4));
		ASSERT_EQ(0, del(self->fd, key(len, 0), len));
	}
	bump(stop);
	EXPECT_EQ(0, reap(pid));
	del(self->fd, key(len, 0), len);
	EXPECT_EQ(0, stats(self->fd).used_bytes);
}

TEST_HARNESS_MAIN
