// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A process whose cgroup is full to the last page. The limit on large values,
 * and who pays for what, are in ../limits_test.c.
 */
#define _GNU_SOURCE
#include <sched.h>
#include <sys/stat.h>

#include "contents.h"

#define NAME	"cgroup-test"
#define CGROUP	"/sys/fs/cgroup/chtable-cgroup-test"
#define LIMIT	"160K"
/* More than fit. */
#define IDS	2048

FIXTURE(cgroup) {
	int fd;
};

FIXTURE_SETUP(cgroup)
{
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
	ASSERT_EQ(0, mkdir(CGROUP, 0755));
	ASSERT_EQ(0, write_file(CGROUP "/memory.max", LIMIT));
}

FIXTURE_TEARDOWN(cgroup)
{
	EXPECT_EQ(0, read_field(CGROUP "/memory.events", "oom_kill"));
	EXPECT_EQ(0, rmdir(CGROUP));
	drop(NAME);
}

/* Memory from before the move is not charged, so only the device can hit the limit. */
static void enter_cgroup(void)
{
	cpu_set_t cpus;

	/* Each CPU keeps some charge in stock, which a migration would bring to light. */
	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	CHILD_CHECK(!sched_setaffinity(0, sizeof(cpus), &cpus));
	CHILD_CHECK(!mlockall(MCL_CURRENT));
	CHILD_CHECK(!write_file(CGROUP "/cgroup.procs", "0"));
}

/* Put new keys until several are refused: a first refusal may be of a whole segment. */
static uint32_t fill_cgroup(int fd, uint32_t *versions)
{
	uint32_t id, refusals = 0;

	for (id = 0; refusals < 5; id++) {
		int err = put_version(fd, id, 1);

		CHILD_CHECK(id < IDS && (!err || err == -ENOMEM));
		versions[id] = !err;
		refusals += !!err;
	}
	return id;
}

TEST_F(cgroup, refuses_puts_and_serves_the_rest)
{
	int status, fd = self->fd;
	pid_t pid = spawn();

	if (!pid) {
		static uint32_t versions[IDS];
		uint32_t nr_ids;

		enter_cgroup();
		nr_ids = fill_cgroup(fd, versions);
		CHILD_CHECK(put_version(fd, 1, HUGE_VALUE) == -ENOMEM);
		CHILD_CHECK(!strcmp("ok\n", compare_table(fd, NULL, versions, nr_ids)));
		/* Opening a file in here would call the OOM killer, so the parent does it. */
		raise(SIGSTOP);

		CHILD_CHECK(empty_table(fd, versions, nr_ids));
		/* The room comes with a grace period. */
		while (put_version(fd, 1, HUGE_VALUE) == -ENOMEM)
			nap();
		_exit(0);
	}

	ASSERT_EQ(pid, waitpid(pid, &status, WUNTRACED));
	ASSERT_TRUE(WIFSTOPPED(status));
	TH_LOG("%llu entries fit in " LIMIT, stats(fd).entries);
	EXPECT_GT(stats(fd).splits, 0);
	EXPECT_STREQ("ok\n", read_debugfs(NAME, "check") ?: "");

	ASSERT_EQ(0, kill(pid, SIGCONT));
	ASSERT_EQ(0, reap(pid));
	EXPECT_EQ(1, stats(fd).entries);
}

TEST_HARNESS_MAIN
