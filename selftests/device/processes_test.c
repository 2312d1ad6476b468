// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Several processes on one device table, and calls that end early.
 */
#include <linux/userfaultfd.h>
#include <sys/syscall.h>

#include "../device.h"
#include "../util.h"

#define NAME		"processes-test"
#define CHILDREN	4
#define KEYS_MAX	3000
#define KEYS		thinned(KEYS_MAX)

FIXTURE(table) {
	int fd;
	pid_t pids[CHILDREN];
};

FIXTURE_SETUP(table)
{
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(table)
{
	drop(NAME);
}

/* Fork CHILDREN times. Return the child's number, or -1 in the parent. */
static int spawn_all(pid_t *pids)
{
	for (int i = 0; i < CHILDREN; i++) {
		pids[i] = spawn();
		if (!pids[i])
			return i;
	}
	return -1;
}

/* Return how many children failed. */
static int reap_all(const pid_t *pids)
{
	int failed = 0;

	for (int i = 0; i < CHILDREN; i++)
		failed += !!reap(pids[i]);
	return failed;
}

TEST_F(table, resident_keys_stay_visible)
{
	int child, *waves = shared(sizeof(int)), *stop = shared(sizeof(int));

	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, KEYS));
	child = spawn_all(self->pids);
	if (child >= 0) {
		uint32_t first = (child + 1) * KEYS;
		int fd = attach(NAME, O_RDWR);

		while (!peek(stop)) {
			CHILD_CHECK(!batch_range(fd, CHTABLE_OP_PUT, first, KEYS));
			CHILD_CHECK(!batch_range(fd, CHTABLE_OP_PUT, 0, KEYS));
			CHILD_CHECK(!batch_range(fd, CHTABLE_OP_DELETE, first, KEYS));
			CHILD_CHECK(batch_range(fd, CHTABLE_OP_GET, first, KEYS) == KEYS);
			bump(waves);
		}
		_exit(0);
	}

	for (int round = 0; round < 10 || peek(waves) < 4 * CHILDREN; round++) {
		uint8_t seen[KEYS_MAX] = {};
		uint64_t cursor = 0;

		while (walk_step(self->fd, &cursor, 1024, seen, KEYS) > 0)
			;
		ASSERT_EQ(0, not_seen_once(seen, KEYS));
		ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_GET, 0, KEYS));
	}
	bump(stop);
	EXPECT_EQ(0, reap_all(self->pids));
	EXPECT_EQ(KEYS, stats(self->fd).entries);
}

TEST_F(table, each_key_has_one_winner)
{
	int *inserts = shared(sizeof(int)), *deletes = shared(sizeof(int));

	if (spawn_all(self->pids) >= 0) {
		for (int key = 0; key < KEYS; key++) {
			struct chtable_ioc_item item = make_item(&key, 4, NULL, 0);

			item.flags = CHTABLE_PUT_NOREPLACE;
			if (!call(self->fd, CHTABLE_IOC_PUT, &item))
				bump(inserts);
		}
		_exit(0);
	}
	ASSERT_EQ(0, reap_all(self->pids));
	EXPECT_EQ(KEYS, *inserts);

	if (spawn_all(self->pids) >= 0) {
		for (int key = 0; key < KEYS; key++)
			if (!del(self->fd, &key, 4))
				bump(deletes);
		_exit(0);
	}
	ASSERT_EQ(0, reap_all(self->pids));
	EXPECT_EQ(KEYS, *deletes);
}

TEST_F(table, one_contended_key)
{
	int child = spawn_all(self->pids);

	if (child >= 0) {
		uint8_t mine[KIB], buf[KIB];

		/* The first byte of a value gives its length and all its other bytes. */
		memset(mine, child + 1, sizeof(mine));
		for (int i = 0; i < 4 * thinned(1250); i++) {
			int ret;

			CHILD_CHECK(!put(self->fd, "k", 1, mine, mine[0] * 200));
			ret = get(self->fd, "k", 1, buf, sizeof(buf));
			CHILD_CHECK(ret == -ENOENT ||
				    (ret == buf[0] * 200 && !memcmp(buf, buf + 1, ret - 1)));
			ret = i % 4 == 3 ? del(self->fd, "k", 1) : 0;
			CHILD_CHECK(!ret || ret == -ENOENT);
		}
		_exit(0);
	}
	EXPECT_EQ(0, reap_all(self->pids));
	EXPECT_EQ(0, stats(self->fd).entries);
	EXPECT_EQ(0, stats(self->fd).used_bytes);
}

TEST_F(table, create_and_drop_race)
{
	int *creates = shared(sizeof(int)), *drops = shared(sizeof(int));

	if (spawn_all(self->pids) >= 0) {
		for (int i = 0; i < 20; i++) {
			int ret = create(NAME, 0);

			CHILD_CHECK(ret >= 0 || ret == -EEXIST);
			if (ret >= 0)
				bump(creates);
			ret = drop(NAME);
			CHILD_CHECK(!ret || ret == -ENOENT);
			if (!ret)
				bump(drops);
		}
		_exit(0);
	}
	EXPECT_EQ(0, reap_all(self->pids));
	EXPECT_EQ(*creates + 1, *drops);
}

static int use_table(int fd, int how)
{
	uint64_t cursor = 0;

	if (how == 3)
		return walk_step(fd, &cursor, 32 * KIB, NULL, 0);
	return batch_range(fd, CHTABLE_OP_GET + how, 0, KEYS);
}

TEST_F(table, drop_while_in_use)
{
	for (int round = 0; round < 10; round++) {
		int ret, *started = shared(sizeof(int)), child = spawn_all(self->pids);

		if (child >= 0) {
			CHILD_CHECK(use_table(self->fd, child) >= 0);
			bump(started);
			do {
				ret = use_table(self->fd, child);
			} while (ret >= 0);
			CHILD_CHECK(ret == -EIDRM);
			_exit(0);
		}

		while (peek(started) < CHILDREN)
			nap();
		ASSERT_EQ(0, drop(NAME));
		close(self->fd);
		self->fd = create(NAME, 0);
		ASSERT_EQ(0, reap_all(self->pids));
		ASSERT_EQ(0, stats(self->fd).entries);
	}
}

TEST_F(table, drop_does_not_wait_for_a_page_fault)
{
	size_t page = getpagesize();
	char *buf = mmap(NULL, page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct uffdio_register range = {
		.range = { (uintptr_t)buf, page },
		.mode = UFFDIO_REGISTER_MODE_MISSING,
	};
	int uffd = syscall(SYS_userfaultfd, 0);
	struct uffdio_api api = { .api = UFFD_API };
	struct uffd_msg fault;
	pid_t pid;

	if (uffd < 0 && errno == ENOSYS)
		SKIP(return, "no userfaultfd");
	ASSERT_GE(uffd, 0);
	ASSERT_EQ(0, call(uffd, UFFDIO_API, &api));
	ASSERT_EQ(0, call(uffd, UFFDIO_REGISTER, &range));
	ASSERT_EQ(0, put(self->fd, "k", 1, "value", 6));

	/* The get stays in its fault until the child has dropped the table and gone. */
	pid = spawn();
	if (!pid) {
		CHILD_CHECK(read(uffd, &fault, sizeof(fault)) == sizeof(fault));
		CHILD_CHECK(!drop(NAME));
		_exit(0);
	}
	close(uffd);
	EXPECT_EQ(6, get(self->fd, "k", 1, buf, page));
	EXPECT_STREQ("value", buf);
	EXPECT_EQ(0, reap(pid));
}

/* Start a batch that would copy a terabyte, and return once it is under way. */
static pid_t start_long_batch(int fd, uint32_t op, struct chtable_ioc_batch *arg)
{
	struct chtable_ioc_item *items = shared(CHTABLE_ITEMS_MAX * sizeof(*items));
	void *value = shared(CHTABLE_VALUE_MAX);
	pid_t pid;

	for (uint32_t i = 0; i < CHTABLE_ITEMS_MAX; i++)
		items[i] = make_item("k", 1, value, CHTABLE_VALUE_MAX);
	items[0].status = 1;
	*arg = make_batch(op, items, CHTABLE_ITEMS_MAX);

	pid = spawn();
	if (!pid)
		_exit(-call(fd, CHTABLE_IOC_BATCH, arg));
	while (peek(&items[0].status) == 1)
		nap();
	return pid;
}

TEST_F(table, long_batch_can_be_killed)
{
	static const uint32_t ops[] = { CHTABLE_OP_PUT, CHTABLE_OP_GET };
	struct chtable_ioc_batch *arg = shared(sizeof(*arg));

	for (size_t i = 0; i < ARRAY_SIZE(ops); i++) {
		pid_t pid = start_long_batch(self->fd, ops[i], arg);

		ASSERT_EQ(0, kill(pid, SIGKILL));
		EXPECT_EQ(-SIGKILL, reap(pid));
		EXPECT_GT(arg->done, 0);
		EXPECT_LT(arg->done, arg->nr);
		EXPECT_EQ(1, stats(self->fd).entries);
	}
	EXPECT_EQ(0, del(self->fd, "k", 1));
	EXPECT_EQ(0, stats(self->fd).used_bytes);
}

TEST_F(table, drop_ends_a_long_batch)
{
	struct chtable_ioc_batch *arg = shared(sizeof(*arg));
	pid_t pid = start_long_batch(self->fd, CHTABLE_OP_PUT, arg);

	ASSERT_EQ(0, drop(NAME));
	EXPECT_EQ(EIDRM, reap(pid));
	EXPECT_GT(arg->done, 0);
	EXPECT_LT(arg->done, arg->nr);
	EXPECT_EQ(0, arg->failed);
}

TEST_HARNESS_MAIN
