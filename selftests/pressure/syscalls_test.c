// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * System calls that insert into an rhashtable under a spinlock, and pass its error on.
 */
#define _GNU_SOURCE
#include <linux/netlink.h>
#include <sys/mount.h>
#include <sys/msg.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "../util.h"

#define CALLS	5000

FIXTURE(calls) {};
FIXTURE_SETUP(calls) {}
FIXTURE_TEARDOWN(calls) {}

TEST_F(calls, msgget)
{
	int key, failed = 0, removed = 0;

	for (key = 1; key <= CALLS; key++)
		failed += msgget(key, IPC_CREAT | IPC_EXCL | 0600) < 0;
	for (key = 1; key <= CALLS; key++)
		removed += !msgctl(msgget(key, 0), IPC_RMID, NULL);
	EXPECT_EQ(failed, 0);
	EXPECT_EQ(removed, CALLS);
}

TEST_F(calls, setxattr)
{
	int i, failed = 0, removed = 0;
	char name[32];

	ASSERT_EQ(mkdir("xattrs", 0700), 0);
	ASSERT_EQ(mount("none", "xattrs", "tmpfs", 0, NULL), 0);
	for (i = 0; i < CALLS; i++) {
		snprintf(name, sizeof(name), "trusted.%d", i);
		failed += !!setxattr("xattrs", name, "x", 1, XATTR_CREATE);
	}
	for (i = 0; i < CALLS; i++) {
		snprintf(name, sizeof(name), "trusted.%d", i);
		removed += !removexattr("xattrs", name);
	}
	EXPECT_EQ(failed, 0);
	EXPECT_EQ(removed, CALLS);
	EXPECT_EQ(umount("xattrs"), 0);
}

/* Returns 0 or an error. The socket stays open if it is bound. */
static int bind_port(unsigned int port)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_pid = port };
	int err, fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_USERSOCK);

	if (fd < 0)
		return errno;
	err = bind(fd, (struct sockaddr *)&address, sizeof(address)) ? errno : 0;
	if (err)
		close(fd);
	return err;
}

TEST_F(calls, bind)
{
	struct rlimit files = { 2 * CALLS, 2 * CALLS };
	int port, failed = 0, taken = 0;

	ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &files), 0);
	for (port = 1; port <= CALLS; port++)
		failed += !!bind_port(port);
	for (port = 1; port <= CALLS; port++)
		taken += bind_port(port) == EADDRINUSE;
	EXPECT_EQ(failed, 0);
	EXPECT_EQ(taken, CALLS);
}

TEST_HARNESS_MAIN
