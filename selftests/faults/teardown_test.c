// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Drops and unloads, beside every kind of user at once. Each leaves entries
 * that await a grace period and a shrink to do, for KASAN and kmemleak to judge.
 */
#include "contents.h"

#define NAME	"teardown-test"
#define IDS	18
/* Keys that come and go in bulk, from an id that no user has. MANY split the index. */
#define FIRST	1000
#define FEW	10
#define MANY	300

#define REST_US	200000

enum { WRITER, READER, DEBUGFS_READER, USERS };

struct board {
	int stop;
	/* A descriptor pins the module, so users stay away while this is odd. */
	int unloads;
	/* Between turns, leave the CPUs to the load. */
	int sparing;
	/* Calls that found a table, for each user. */
	int uses[USERS];
};

/* Each user makes one turn, and returns zero or a negative errno. */

static int write_table(int fd, unsigned int *seed)
{
	uint32_t id = rand_r(seed) % IDS;
	struct pair pair;
	struct chtable_ioc_item item = pair_item(&pair, id, 0);
	int err = call(fd, CHTABLE_IOC_DELETE, &item);

	if (err && err != -ENOENT)
		return err;
	return put_version(fd, id, rand_r(seed) % 2 ? HUGE_VALUE : 1 + id);
}

static int read_table(int fd, unsigned int *seed)
{
	static struct pair pairs[IDS];
	struct chtable_ioc_item items[IDS];
	uint64_t cursor = 0;
	int ret;

	for (uint32_t id = 0; id < IDS; id++)
		items[id] = pair_item(&pairs[id], id, 0);
	ret = batch(fd, CHTABLE_OP_GET, items, IDS);
	if (ret < 0)
		return ret;

	for (uint32_t id = 0; id < IDS; id++)
		CHILD_CHECK(items[id].status == -ENOENT ||
			    version_of(id, pairs[id].value, items[id].value_len));
	ret = walk_step(fd, &cursor, 256, NULL, 0);
	return ret < 0 && ret != -ERANGE ? ret : 0;
}

static int use_device(int (*turn)(int fd, unsigned int *seed), unsigned int *seed)
{
	int err, fd = attach(NAME, O_RDWR);

	if (fd < 0)
		return fd;
	err = turn(fd, seed);
	close(fd);
	return err;
}

static int use_debugfs(unsigned int *seed)
{
	static const char *const files[] = { "check", "stats", "histogram", "segments" };
	unsigned int i = rand_r(seed) % ARRAY_SIZE(files);
	char *text = read_debugfs(NAME, files[i]);

	if (!text)
		return -errno;
	CHILD_CHECK(i || !strcmp(text, "ok\n"));
	return 0;
}

static void run_user(struct board *board, unsigned int user)
{
	unsigned int seed = env_number("SEED", 1) + user;

	while (!peek(&board->stop)) {
		int err = user == DEBUGFS_READER ? use_debugfs(&seed) :
			  use_device(user == READER ? read_table : write_table, &seed);

		/* How the table, its files and the device node each say that they are gone. */
		CHILD_CHECK(!err || err == -ENOENT || err == -EIDRM || err == -EIO ||
			    err == -ENODEV || err == -ENXIO);
		if (!err)
			bump(&board->uses[user]);

		if (err || peek(&board->sparing))
			usleep(REST_US);
		while (peek(&board->unloads) % 2 && !peek(&board->stop))
			usleep(REST_US);
	}
	_exit(0);
}

FIXTURE(users) {
	struct board *board;
	pid_t pids[USERS];
};

FIXTURE_SETUP(users)
{
	self->board = shared(sizeof(*self->board));
	for (unsigned int user = 0; user < USERS; user++) {
		self->pids[user] = spawn();
		if (!self->pids[user])
			run_user(self->board, user);
	}
}

FIXTURE_TEARDOWN(users)
{
	bump(&self->board->stop);
	for (unsigned int user = 0; user < USERS; user++)
		EXPECT_EQ(0, reap(self->pids[user]));
	drop(NAME);
}

/* Create the table, and return its descriptor once each user has been at it. */
static int start_table(struct __test_metadata *_metadata, struct board *board, const pid_t *pids,
		       unsigned int round)
{
	uint32_t bulk = round % 20 ? FEW : MANY;
	int fd, *uses = board->uses, before[USERS];

	fd = create(NAME, 0);
	ASSERT_GE(fd, 0);
	for (unsigned int user = 0; user < USERS; user++)
		before[user] = peek(&uses[user]);
	ASSERT_EQ(0, batch_range(fd, CHTABLE_OP_PUT, FIRST, bulk));
	ASSERT_TRUE(bulk == FEW || stats(fd).splits);

	for (unsigned int user = 0; user < USERS; user++) {
		while (peek(&uses[user]) == before[user]) {
			ASSERT_EQ(0, waitpid(pids[user], NULL, WNOHANG));
			nap();
		}
	}
	ASSERT_EQ(0, batch_range(fd, CHTABLE_OP_DELETE, FIRST, bulk - 5));
	return fd;
}

TEST_F(users, drop)
{
	unsigned int rounds = 3 * env_number("SCALE", 1), seed = env_number("SEED", 1);

	for (unsigned int round = 0; round < rounds; round++) {
		int fd = start_table(_metadata, self->board, self->pids, round);

		/* The shrink starts after 100 ms: come before, during and after it. */
		usleep(rand_r(&seed) % 150000);
		ASSERT_EQ(0, drop(NAME));
		ASSERT_EQ(-EIDRM, put_version(fd, 1, 1));
		ASSERT_EQ(NULL, read_debugfs(NAME, "stats"));
		close(fd);
	}
	TH_LOG("%u drops", rounds);
}

/*
 * The other CPUs stay online. QEMU's trouble is with patching text that they
 * run, and a load patches only the module's own, before anyone can enter it.
 */
TEST_F_TIMEOUT(users, unload_and_load, 3 * TEST_TIMEOUT_DEFAULT)
{
	unsigned int cycles = env_number("CYCLES", 3);
	int err;

	bump(&self->board->sparing);
	for (unsigned int cycle = 0; cycle < cycles; cycle++) {
		close(start_table(_metadata, self->board, self->pids, cycle));
		bump(&self->board->unloads);
		while ((err = unload_module()) == -EWOULDBLOCK)
			nap();
		/* The users are back in time to race with the load. */
		bump(&self->board->unloads);
		ASSERT_EQ(0, err);
		ASSERT_EQ(-1, access(DEVICE, F_OK));
		ASSERT_EQ(-1, access("/sys/kernel/debug/chtable", F_OK));
		ASSERT_EQ(0, load_module());
	}
	TH_LOG("%u cycles", cycles);
}

TEST_HARNESS_MAIN
