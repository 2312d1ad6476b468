// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a descriptor allows before and after it is sealed.
 */
#include "../device.h"
#include "../util.h"

#define NAME	"seal-test"
#define OTHER	"seal-test.other"
#define NEW	"seal-test.new"
#define NOBODY	65534

FIXTURE(seal) {
	/* Attached to NAME, and not yet sealed. */
	int fd;
	/* Attached to OTHER, which no sealed descriptor may touch. */
	int other;
};

FIXTURE_SETUP(seal)
{
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
	self->other = create(OTHER, 0);
	ASSERT_GE(self->other, 0);
}

FIXTURE_TEARDOWN(seal)
{
	drop(NAME);
	drop(OTHER);
	drop(NEW);
}

static int call_with_name(int fd, unsigned long cmd, const char *name)
{
	struct chtable_ioc_name arg = {};

	set_name(arg.name, name);
	return call(fd, cmd, &arg);
}

/* True if @fd refuses every call that reaches beyond its table, and reveals no name. */
static bool confined(int fd)
{
	struct chtable_ioc_create private = { .flags = CHTABLE_CREATE_PRIVATE };
	struct chtable_ioc_create named = { .name = NEW };
	struct chtable_ioc_name list = {};

	return call(fd, CHTABLE_IOC_LIST, &list) == -EPERM && !list.name[0] &&
	       call(fd, CHTABLE_IOC_CREATE, &named) == -EPERM &&
	       call(fd, CHTABLE_IOC_CREATE, &private) == -EPERM &&
	       call_with_name(fd, CHTABLE_IOC_ATTACH, OTHER) == -EPERM &&
	       call_with_name(fd, CHTABLE_IOC_DROP, OTHER) == -EPERM &&
	       call_with_name(fd, CHTABLE_IOC_DROP, NAME) == -EPERM &&
	       call_with_name(fd, CHTABLE_IOC_DROP, NEW) == -EPERM;
}

TEST_F(seal, unsealed_descriptor_lists_and_drops)
{
	int fd = create(NULL, 0);
	pid_t pid = spawn();

	if (!pid) {
		CHILD_CHECK(!setuid(NOBODY));
		CHILD_CHECK(!call_with_name(fd, CHTABLE_IOC_LIST, ""));
		CHILD_CHECK(!call_with_name(fd, CHTABLE_IOC_DROP, OTHER));
		_exit(0);
	}
	EXPECT_EQ(0, reap(pid));
	EXPECT_EQ(-EIDRM, put(self->other, "k", 1, NULL, 0));
}

TEST_F(seal, unprivileged_process_gets_one_table)
{
	int fd = create(NULL, 0);
	pid_t pid;

	ASSERT_EQ(0, seal(fd));
	pid = spawn();
	if (!pid) {
		uint8_t seen[10] = {};
		uint64_t cursor = 0;
		char path[32];

		/* Or else /proc/self/fd would stay root's, and the last check prove nothing. */
		CHILD_CHECK(!setuid(NOBODY) && !prctl(PR_SET_DUMPABLE, 1));
		CHILD_CHECK(confined(fd) && confined(dup(fd)));
		CHILD_CHECK(!seal(fd) && confined(fd));

		CHILD_CHECK(!batch_range(fd, CHTABLE_OP_PUT, 0, 10));
		CHILD_CHECK(walk_step(fd, &cursor, KIB, seen, 10) == 10);
		CHILD_CHECK(!put(fd, "k", 1, NULL, 0) && !get(fd, "k", 1, NULL, 0));
		CHILD_CHECK(!del(fd, "k", 1) && stats(fd).entries == 10);

		/* This would give a new descriptor, so it needs access to the device. */
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
		CHILD_CHECK(!access(path, F_OK) && open(path, O_RDONLY) < 0 && errno == EACCES);
		_exit(0);
	}
	EXPECT_EQ(0, reap(pid));
	EXPECT_EQ(10, stats(fd).entries);
	EXPECT_EQ(0, put(self->other, "k", 1, NULL, 0));
	EXPECT_EQ(-ENOENT, attach(NEW, O_RDWR));
}

TEST_F(seal, covers_copies_and_no_other_descriptor)
{
	int copy = dup(self->fd), separate = attach(NAME, O_RDWR);

	ASSERT_EQ(0, seal(self->fd));
	EXPECT_TRUE(confined(self->fd));
	close(self->fd);
	EXPECT_TRUE(confined(copy));
	EXPECT_EQ(0, call_with_name(separate, CHTABLE_IOC_DROP, OTHER));
}

TEST_F(seal, outlasts_the_table)
{
	int late = attach(NAME, O_RDWR), fresh;

	ASSERT_EQ(0, seal(self->fd));
	ASSERT_EQ(0, drop(NAME));
	ASSERT_EQ(0, seal(late));
	fresh = create(NAME, 0);

	EXPECT_TRUE(confined(self->fd));
	EXPECT_TRUE(confined(late));
	EXPECT_EQ(-EIDRM, put(self->fd, "k", 1, NULL, 0));
	EXPECT_EQ(0, stats(fresh).entries);
}

TEST_F(seal, keeps_the_access_mode)
{
	int reader = attach(NAME, O_RDONLY), writer = attach(NAME, O_WRONLY);

	ASSERT_EQ(0, seal(reader));
	ASSERT_EQ(0, seal(writer));
	EXPECT_EQ(0, put(writer, "k", 1, NULL, 0));
	EXPECT_EQ(0, get(reader, "k", 1, NULL, 0));
	EXPECT_EQ(-EBADF, put(reader, "k", 1, NULL, 0));
	EXPECT_EQ(-EBADF, get(writer, "k", 1, NULL, 0));
	EXPECT_EQ(-EPERM, call_with_name(reader, CHTABLE_IOC_LIST, ""));
	EXPECT_EQ(-EPERM, call_with_name(writer, CHTABLE_IOC_DROP, OTHER));
}

TEST_F(seal, failure_seals_nothing)
{
	int unattached = open(DEVICE, O_RDWR);

	EXPECT_EQ(-ENXIO, seal(unattached));
	EXPECT_EQ(0, call_with_name(unattached, CHTABLE_IOC_ATTACH, NAME));

	for (uint32_t bit = 1; bit; bit <<= 1) {
		struct chtable_ioc_seal flags = { .flags = bit }, reserved = { .reserved = bit };

		EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_SEAL, &flags));
		EXPECT_EQ(-EINVAL, call(self->fd, CHTABLE_IOC_SEAL, &reserved));
	}
	EXPECT_EQ(0, call_with_name(self->fd, CHTABLE_IOC_LIST, ""));
}

/* A table that is created after the seal has returned is safe from a drop that began before. */
TEST_F(seal, waits_for_calls_under_way)
{
	int *calls = shared(sizeof(int));
	pid_t pids[3];

	for (int round = 0; round < thinned(48); round++) {
		int err, fd = create(NULL, 0), start = peek(calls);

		for (size_t i = 0; i < ARRAY_SIZE(pids); i++) {
			pids[i] = spawn();
			if (pids[i])
				continue;
			while ((err = call_with_name(fd, CHTABLE_IOC_DROP, NEW)) == -ENOENT)
				bump(calls);
			_exit(err != -EPERM);
		}
		while (peek(calls) < start + 100)
			nap();
		ASSERT_EQ(0, seal(fd));
		ASSERT_EQ(0, close(create(NEW, 0)));
		for (size_t i = 0; i < ARRAY_SIZE(pids); i++)
			ASSERT_EQ(0, reap(pids[i]));
		ASSERT_EQ(0, drop(NEW));
		close(fd);
	}
}

TEST_HARNESS_MAIN
