// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The limits of /dev/chtable, and who pays for its memory.
 */
#include <sched.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>

#include "../device.h"
#include "../util.h"

#define NAME		"limits-test"
#define DEVICE_LIMIT	"/sys/module/chtable/parameters/device_max_bytes"
#define CGROUP		"/sys/fs/cgroup/chtable-limits-test"

FIXTURE(limits) {
	/* Twice CHTABLE_VALUE_MAX bytes. */
	char *data;
};

FIXTURE_SETUP(limits)
{
	self->data = shared(2 * CHTABLE_VALUE_MAX);
}

FIXTURE_TEARDOWN(limits)
{
	drop(NAME);
	write_file(DEVICE_LIMIT, "0");
}

/* Put values of @len bytes under keys from zero on, and return the first error. */
static int fill(int fd, const void *value, uint32_t len, uint32_t *nr)
{
	int err;

	for (*nr = 0; !(err = put(fd, nr, 4, value, len)); ++*nr)
		;
	return err;
}

TEST_F(limits, key_and_value)
{
	char *data = self->data, *buf = data + CHTABLE_VALUE_MAX;
	struct chtable_ioc_next next = { .buf = (uintptr_t)data };
	int fd = create(NULL, 0);

	for (uint32_t i = 0; i < CHTABLE_VALUE_MAX; i += 509)
		data[i] = i / 509;
	ASSERT_EQ(0, put(fd, data, CHTABLE_KEY_MAX, data, CHTABLE_VALUE_MAX));

	EXPECT_EQ(-EMSGSIZE, put(fd, data, CHTABLE_KEY_MAX, data, CHTABLE_VALUE_MAX + 1));
	EXPECT_EQ(-EMSGSIZE, put(fd, data, CHTABLE_KEY_MAX + 1, NULL, 0));
	EXPECT_EQ(-EMSGSIZE, put(fd, data, UINT32_MAX, data, 1));
	EXPECT_EQ(-EMSGSIZE, put(fd, data, 1, data, UINT32_MAX));
	EXPECT_EQ(-EMSGSIZE, get(fd, data, CHTABLE_KEY_MAX + 1, NULL, 0));
	EXPECT_EQ(-EMSGSIZE, del(fd, data, CHTABLE_KEY_MAX + 1));

	ASSERT_EQ(CHTABLE_VALUE_MAX, get(fd, data, CHTABLE_KEY_MAX, buf, UINT32_MAX));
	EXPECT_EQ(0, memcmp(data, buf, CHTABLE_VALUE_MAX));
	data[CHTABLE_KEY_MAX - 1] ^= 1;
	EXPECT_EQ(-ENOENT, get(fd, data, CHTABLE_KEY_MAX, NULL, 0));

	ASSERT_EQ(-ERANGE, call(fd, CHTABLE_IOC_NEXT, &next));
	ASSERT_EQ(CHTABLE_RECORD_SIZE(CHTABLE_KEY_MAX, CHTABLE_VALUE_MAX), next.len);
	next.buf_len = next.len;
	EXPECT_EQ(0, call(fd, CHTABLE_IOC_NEXT, &next));
	EXPECT_EQ(1, next.nr);
}

TEST_F(limits, batch_size)
{
	struct chtable_ioc_item *items = (void *)self->data;
	int fd = create(NULL, 0);

	if (debug_kernel())
		SKIP(return, "too slow on this kernel");

	/* Each key is the address in its own item. */
	for (uint32_t i = 0; i <= CHTABLE_ITEMS_MAX; i++)
		items[i] = make_item(&items[i].key, 8, NULL, 0);
	EXPECT_EQ(-EMSGSIZE, batch(fd, CHTABLE_OP_PUT, items, CHTABLE_ITEMS_MAX + 1));
	EXPECT_EQ(0, stats(fd).entries);
	EXPECT_EQ(0, batch(fd, CHTABLE_OP_PUT, items, CHTABLE_ITEMS_MAX));
	EXPECT_EQ(CHTABLE_ITEMS_MAX, stats(fd).entries);
}

static int count_named_tables(void)
{
	struct chtable_ioc_name arg = {};
	int nr = 0, fd = open(DEVICE, O_RDONLY);

	while (!call(fd, CHTABLE_IOC_LIST, &arg))
		nr++;
	close(fd);
	return nr;
}

TEST_F(limits, table_count)
{
	struct rlimit files = { 2 * CHTABLE_TABLES_MAX, 2 * CHTABLE_TABLES_MAX };
	int fd, last = -1, nr;

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &files));
	ASSERT_GE(create(NAME, 0), 0);
	for (nr = count_named_tables(); (fd = create(NULL, 0)) >= 0; nr++)
		last = fd;
	EXPECT_EQ(-ENOSPC, fd);
	EXPECT_EQ(CHTABLE_TABLES_MAX, nr);
	EXPECT_EQ(-ENOSPC, create(NAME ".more", 0));

	/* A close makes room, and so does a drop while the table is still open. */
	close(last);
	EXPECT_GE(create(NULL, 0), 0);
	EXPECT_EQ(0, drop(NAME));
	EXPECT_GE(create(NULL, 0), 0);
	EXPECT_EQ(-ENOSPC, create(NULL, 0));
}

TEST_F(limits, full_table)
{
	int fd = create(NULL, 100 * KIB);
	struct chtable_ioc_stats full;
	uint32_t nr, key = 0;

	ASSERT_EQ(-ENOSPC, fill(fd, self->data, 900, &nr));
	full = stats(fd);
	EXPECT_EQ(nr, full.entries);
	EXPECT_EQ(100 * KIB, full.max_bytes);
	EXPECT_LE(full.used_bytes, full.max_bytes);
	EXPECT_GT(full.used_bytes + full.used_bytes / nr, full.max_bytes);

	/* A larger value is refused, and the old one stays. */
	EXPECT_EQ(-ENOSPC, put(fd, &key, 4, self->data, 4000));
	EXPECT_EQ(900, get(fd, &key, 4, self->data, 4000));
	EXPECT_EQ(0, put(fd, &key, 4, self->data, 900));
	EXPECT_EQ(full.used_bytes, stats(fd).used_bytes);

	EXPECT_EQ(0, del(fd, &key, 4));
	EXPECT_EQ(0, put(fd, &nr, 4, self->data, 900));
	EXPECT_EQ(0, put(fd, &nr, 4, self->data, 1));
	EXPECT_LT(stats(fd).used_bytes, full.used_bytes);
}

TEST_F(limits, huge_table_limit_is_no_limit)
{
	int fd = create(NULL, UINT64_MAX);
	struct sysinfo info;

	ASSERT_EQ(0, sysinfo(&info));
	EXPECT_EQ((uint64_t)info.totalram * info.mem_unit / 2, stats(fd).max_bytes);
	EXPECT_EQ(0, put(fd, "k", 1, NULL, 0));
}

TEST_F(limits, tables_share_the_device_limit)
{
	int named = create(NAME, 0), private = create(NULL, 0);
	uint32_t nr, again, key = 0;

	ASSERT_EQ(0, write_file(DEVICE_LIMIT, "4194304"));
	EXPECT_EQ(4 * MIB, stats(named).max_bytes);
	ASSERT_EQ(-ENOSPC, fill(named, self->data, 64 * KIB, &nr));
	ASSERT_GT(nr, 30);
	EXPECT_EQ(-ENOSPC, put(private, &key, 4, self->data, 64 * KIB));

	/* A drop gives back all that the table held, and so does a close. */
	ASSERT_EQ(0, drop(NAME));
	EXPECT_EQ(-ENOSPC, fill(private, self->data, 64 * KIB, &again));
	EXPECT_EQ(nr, again);
	close(private);
	private = create(NULL, 0);
	EXPECT_EQ(-ENOSPC, fill(private, self->data, 64 * KIB, &again));
	EXPECT_EQ(nr, again);

	ASSERT_EQ(0, write_file(DEVICE_LIMIT, "1"));
	EXPECT_EQ(0, put(private, &key, 4, self->data, 64 * KIB));
	EXPECT_EQ(0, del(private, &key, 4));
}

TEST_F(limits, put_can_ask_which_limit)
{
	struct chtable_ioc_item item = make_item("k", 1, self->data, 200 * KIB);
	int small = create(NULL, 100 * KIB), large = create(NULL, MIB);

	EXPECT_EQ(-ENOSPC, call(small, CHTABLE_IOC_PUT, &item));
	item.flags = CHTABLE_PUT_WHICH_LIMIT;
	EXPECT_EQ(-EDQUOT, call(small, CHTABLE_IOC_PUT, &item));
	EXPECT_EQ(1, batch(small, CHTABLE_OP_PUT, &item, 1));
	EXPECT_EQ(-EDQUOT, item.status);

	/* A replacement is refused in the same way, and neither refusal is charged. */
	EXPECT_EQ(0, stats(small).used_bytes);
	ASSERT_EQ(0, put(small, "k", 1, NULL, 0));
	EXPECT_EQ(-EDQUOT, call(small, CHTABLE_IOC_PUT, &item));

	/* The table has room, but the others have used up the shared limit. */
	ASSERT_EQ(0, call(large, CHTABLE_IOC_PUT, &item));
	ASSERT_EQ(0, write_file(DEVICE_LIMIT, "250000"));
	item.value_len = 60 * KIB;
	EXPECT_EQ(-ENOSPC, call(small, CHTABLE_IOC_PUT, &item));

	/* If both limits are exceeded, the lower one is named. */
	item.value_len = 200 * KIB;
	EXPECT_EQ(-EDQUOT, call(small, CHTABLE_IOC_PUT, &item));
	ASSERT_EQ(0, write_file(DEVICE_LIMIT, "50000"));
	EXPECT_EQ(-ENOSPC, call(small, CHTABLE_IOC_PUT, &item));
}

FIXTURE(cgroup) {
	char home[256];
	char *value;
	int fd;
};

FIXTURE_SETUP(cgroup)
{
	char *path = read_file("/proc/self/cgroup");

	ASSERT_NE(NULL, path);
	path = strstr(path, "0::");
	ASSERT_NE(NULL, path);
	snprintf(self->home, sizeof(self->home), "/sys/fs/cgroup%.*s/cgroup.procs",
		 (int)strcspn(path + 3, "\n"), path + 3);

	/* Both come first, so that the cgroup pays for entries alone. */
	self->value = memset(shared(MIB), 'v', MIB);
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
	ASSERT_EQ(0, mkdir(CGROUP, 0755));
	ASSERT_EQ(0, write_file(CGROUP "/cgroup.procs", "0"));
}

FIXTURE_TEARDOWN(cgroup)
{
	drop(NAME);
	EXPECT_EQ(0, write_file(self->home, "0"));
	EXPECT_EQ(0, rmdir(CGROUP));
}

static long long read_number(const char *path)
{
	return atoll(read_file(path) ?: "-1");
}

TEST_F(cgroup, pays_for_entries_and_index)
{
	long long before = read_number(CGROUP "/memory.current"), charged;
	/* What the memory controller may hold in its caches for each CPU. */
	long long slack = get_nprocs() * 64 * getpagesize();
	struct chtable_ioc_stats now;

	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 100, thinned(150000)));
	for (uint32_t key = 0; key < 8; key++)
		ASSERT_EQ(0, put(self->fd, &key, 4, self->value, MIB));

	/* The fixed share of the index in used_bytes is 24; take the real size. */
	now = stats(self->fd);
	charged = read_number(CGROUP "/memory.current") - before;
	EXPECT_GT(charged + slack, now.used_bytes - 24 * now.entries + now.bytes);
	EXPECT_LT(charged - slack, now.used_bytes * 3 / 2);

	/* The descriptor stays open. */
	ASSERT_EQ(0, drop(NAME));
	while (read_number(CGROUP "/memory.current") > before + 2 * slack)
		nap();
}

TEST_F(cgroup, limit_fails_the_put_and_kills_nobody)
{
	/* Just after a failed put the cgroup may be full, so open() could get us killed. */
	int limit = open(CGROUP "/memory.max", O_WRONLY);
	uint32_t nr, key = 0;

	ASSERT_EQ(3, write(limit, "16M", 3));
	EXPECT_EQ(-ENOMEM, fill(self->fd, self->value, MIB, &nr));
	EXPECT_EQ(-ENOMEM, put(self->fd, &key, 4, self->value, MIB));
	ASSERT_EQ(3, write(limit, "max", 3));
	close(limit);

	EXPECT_GT(nr, 8);
	EXPECT_LT(nr, 16);
	EXPECT_EQ(nr, stats(self->fd).entries);
	for (key = 0; key < nr; key++)
		EXPECT_EQ(MIB, get(self->fd, &key, 4, self->value, MIB));
	EXPECT_EQ(0, read_field(CGROUP "/memory.events", "oom_kill"));
}

/* A real-time writer starves the threads that free old entries, unless it waits for them. */
TEST_F(cgroup, overwrites_do_not_pile_up)
{
	struct sched_param realtime = { .sched_priority = 50 };
	struct chtable_ioc_item items[300];

	ASSERT_EQ(0, sched_setscheduler(0, SCHED_FIFO, &realtime));
	for (size_t i = 0; i < ARRAY_SIZE(items); i++)
		items[i] = make_item("k", 1, self->value, MIB);
	ASSERT_EQ(0, batch(self->fd, CHTABLE_OP_PUT, items, ARRAY_SIZE(items)));
	EXPECT_GT(read_number(CGROUP "/memory.peak"), MIB);
	EXPECT_LT(read_number(CGROUP "/memory.peak"), 24 * MIB);
}

TEST_HARNESS_MAIN
