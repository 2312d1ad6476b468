// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The debugfs files of a table, driven through /dev/chtable.
 */
#include <sys/stat.h>

#include "../device.h"
#include "../module.h"
#include "../util.h"

#define NAME	"debugfs-test"
#define ROOT	"/sys/kernel/debug/chtable"
#define DIR	ROOT "/" NAME
#define KEYS	thinned(20000)

static const char *const files[] = {
	DIR "/stats", DIR "/histogram", DIR "/segments", DIR "/check",
};

FIXTURE(table) {
	int fd;
};

FIXTURE_SETUP(table)
{
	self->fd = create(NAME, 0);
	ASSERT_GE(self->fd, 0);
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_PUT, 0, KEYS));
}

FIXTURE_TEARDOWN(table)
{
	if (drop(NAME) == -ENOENT && access(DEVICE, F_OK))
		load_module();
}

TEST_F(table, stats_agree_with_the_device)
{
	struct chtable_ioc_stats now;
	unsigned int load, id, fullest;
	const char *text, *health;
	char expected[512];
	int fields;

	/* The retired bytes fall by themselves, as grace periods end. */
	do {
		nap();
		now = stats(self->fd);
		text = read_file(DIR "/stats");
	} while (now.retired_bytes || changed_since(self->fd, now) ||
		 (text && strstr(text, "resizing ") && !strstr(text, "resizing 0")));
	load = 1000 * now.entries / now.slots;
	health = strstr(text ?: "", "\nid ") ?: "";
	fields = sscanf(health, " id %u reserved 0 max_entries 0 fullest 0.%u", &id, &fullest);
	ASSERT_EQ(2, fields);
	EXPECT_NE(0, id);
	EXPECT_GE(fullest, load);
	snprintf(expected, sizeof(expected),
		 "entries %u\nsegments %llu\ndepth %llu\nbytes %llu\nload 0.%03u\n"
		 "splits %llu\nmerges %llu\nfailures 0\nretired_bytes 0\n"
		 "id %u\nreserved 0\nmax_entries 0\nfullest 0.%03u\nstarved 0\nresizing 0\n"
		 "refused_nomem 0\nrefused_nobufs 0\nrefused_limit 0\nrefused_collisions 0\n"
		 "evictions 0\nprepared 0\n",
		 KEYS, now.segments, now.depth, now.bytes, load, now.splits, now.merges, id,
		 fullest);
	EXPECT_STREQ(expected, text ?: "");
	EXPECT_STREQ("ok\n", read_file(DIR "/check") ?: "");
}

TEST_F(table, segments_cover_every_hash)
{
	unsigned long long index, depth, entries, end = 0, total = 0, lines = 0;
	struct chtable_ioc_stats now;
	char *line, *text;

	do {
		now = stats(self->fd);
		text = read_file(DIR "/segments");
	} while (changed_since(self->fd, now));
	ASSERT_NE(NULL, text);
	EXPECT_NE(NULL, strstr(strsep(&text, "\n"), "index depth entries"));
	while ((line = strsep(&text, "\n")) && *line) {
		int fields = sscanf(line, "%llu %llu %llu", &index, &depth, &entries);

		ASSERT_EQ(3, fields);
		ASSERT_EQ(end, index << (32 - depth));
		end = (index + 1) << (32 - depth);
		total += entries;
		lines++;
	}
	EXPECT_EQ(1ULL << 32, end);
	EXPECT_EQ(KEYS, total);
	EXPECT_EQ(now.segments, lines);
}

TEST_F(table, segments_read_in_pieces)
{
	struct chtable_ioc_stats now;
	const char *rest;
	char piece[7];
	int len, fd;

	do {
		now = stats(self->fd);
		rest = read_file(DIR "/segments") ?: "";
		fd = open(DIR "/segments", O_RDONLY);
		while ((len = read(fd, piece, sizeof(piece))) > 0 && !strncmp(rest, piece, len))
			rest += len;
		close(fd);
	} while (changed_since(self->fd, now));
	EXPECT_EQ(0, len);
	EXPECT_STREQ("", rest);
}

TEST_F(table, histogram_counts_every_entry)
{
	char *line, *rest, *text = read_file(DIR "/histogram");
	unsigned long by_distance = 0, by_cluster = 0;

	ASSERT_NE(NULL, text);
	EXPECT_NE(NULL, strstr(text, "##"));
	EXPECT_NE(NULL, strstr(strsep(&text, "\n"), "distance"));
	while ((line = strsep(&text, "\n")) && *line) {
		/* The last row has a plus sign behind its number. */
		strtoul(line, &rest, 10);
		by_distance += strtoul(rest + 1, NULL, 10);
	}
	EXPECT_EQ(KEYS, by_distance);

	ASSERT_NE(NULL, text);
	EXPECT_NE(NULL, strstr(strsep(&text, "\n"), "cluster"));
	while ((line = strsep(&text, "\n")) && *line) {
		unsigned long size = strtoul(line, &rest, 10);

		by_cluster += size * strtoul(rest + 1, NULL, 10);
	}
	EXPECT_EQ(KEYS, by_cluster);
}

TEST_F(table, only_root_reads)
{
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		struct stat st;

		ASSERT_EQ(0, stat(files[i], &st));
		EXPECT_EQ(S_IFREG | 0400, st.st_mode);
		EXPECT_EQ(0, st.st_uid);

		ASSERT_EQ(0, seteuid(65534));
		EXPECT_EQ(EACCES, open(files[i], O_RDONLY) < 0 ? errno : 0);
		ASSERT_EQ(0, seteuid(0));
	}
}

static size_t longest_hex_run(const char *text)
{
	size_t run, longest = 0;

	for (; *text; text += run ?: 1) {
		run = strspn(text, "0123456789abcdefABCDEF");
		if (run > longest)
			longest = run;
	}
	return longest;
}

TEST_F(table, shows_no_secrets)
{
	ASSERT_EQ(0, put(self->fd, "secret key", 10, "secret value", 12));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		char *text = read_file(files[i]);

		ASSERT_NE(NULL, text);
		EXPECT_EQ(NULL, strstr(text, "secret"));
		/* No count is this long here, but an address, hash or seed would be. */
		EXPECT_LT(longest_hex_run(text), 8);
	}
}

TEST_F(table, emptied_table_returns_its_memory)
{
	ASSERT_GT(read_field(DIR "/stats", "bytes"), 0);
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_DELETE, 0, KEYS));
	EXPECT_EQ(0, read_field(DIR "/stats", "entries"));
	while (read_field(DIR "/stats", "bytes"))
		nap();

	EXPECT_EQ(0, read_field(DIR "/stats", "segments"));
	EXPECT_GT(read_field(DIR "/stats", "merges"), 0);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		EXPECT_NE(NULL, read_file(files[i]));
	EXPECT_STREQ("ok\n", read_file(DIR "/check") ?: "");
}

TEST_F(table, read_while_written)
{
	int *waves = shared(sizeof(int)), *stop = shared(sizeof(int));
	pid_t pids[2];

	for (int i = 0; i < 2; i++) {
		pids[i] = spawn();
		if (pids[i])
			continue;
		while (!peek(stop)) {
			CHILD_CHECK(batch_range(self->fd, CHTABLE_OP_DELETE, i * KEYS, KEYS) >= 0);
			CHILD_CHECK(!batch_range(self->fd, CHTABLE_OP_PUT, i * KEYS, KEYS));
			bump(waves);
		}
		_exit(0);
	}

	do {
		for (size_t i = 0; i < ARRAY_SIZE(files); i++)
			ASSERT_NE(NULL, read_file(files[i]));
		ASSERT_STREQ("ok\n", read_file(DIR "/check") ?: "");
	} while (peek(waves) < 6);

	bump(stop);
	for (int i = 0; i < 2; i++)
		EXPECT_EQ(0, reap(pids[i]));
	EXPECT_EQ(2 * KEYS, read_field(DIR "/stats", "entries"));
}

TEST_F(table, dropped_with_files_open)
{
	int fds[ARRAY_SIZE(files)];
	char byte;

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		fds[i] = open(files[i], O_RDONLY);
		ASSERT_EQ(1, read(fds[i], &byte, 1));
	}

	ASSERT_EQ(0, drop(NAME));
	EXPECT_EQ(-1, access(DIR, F_OK));
	ASSERT_GE(create(NAME, 0), 0);
	EXPECT_EQ(0, read_field(DIR "/stats", "entries"));

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		EXPECT_EQ(EIO, read_fd(fds[i]) ? 0 : errno);
		EXPECT_EQ(0, close(fds[i]));
	}
}

/* Start a child that reads the files until they are gone, and let it get going. */
static pid_t start_reader(void)
{
	int *reads = shared(sizeof(int));
	pid_t pid = spawn();

	if (!pid) {
		while (read_module_file(files[*reads % ARRAY_SIZE(files)])) {
			bump(reads);
			/* An open file pins the module, so leave gaps. */
			usleep(100);
		}
		CHILD_CHECK(errno == ENOENT || errno == EIO || errno == ENXIO);
		_exit(0);
	}
	while (peek(reads) < 4)
		nap();
	return pid;
}

TEST_F(table, dropped_while_read)
{
	for (int round = 0; round < 10; round++) {
		pid_t pid = start_reader();

		ASSERT_EQ(0, drop(NAME));
		ASSERT_EQ(0, reap(pid));
		ASSERT_EQ(0, batch_range(create(NAME, 0), CHTABLE_OP_PUT, 0, KEYS / 4));
	}
}

TEST_F(table, unloaded_while_read)
{
	int err, held = open(DIR "/segments", O_RDONLY);
	pid_t pid;

	if (access("/sys/module/chtable/initstate", F_OK))
		SKIP(return, "chtable is built in");
	ASSERT_EQ(0, access(MODULE, R_OK));

	/* Either kind of descriptor keeps the module in. */
	close(self->fd);
	ASSERT_EQ(-EWOULDBLOCK, unload_module());
	EXPECT_NE(NULL, read_fd(held));
	self->fd = attach(NAME, O_RDWR);
	close(held);
	ASSERT_EQ(-EWOULDBLOCK, unload_module());

	/* Leave entries that await a grace period, and a shrink to do. */
	ASSERT_EQ(0, batch_range(self->fd, CHTABLE_OP_DELETE, 100, KEYS - 100));
	close(self->fd);
	pid = start_reader();
	do {
		err = unload_module();
	} while (err == -EWOULDBLOCK);
	ASSERT_EQ(0, err);
	EXPECT_EQ(0, reap(pid));
	EXPECT_EQ(-1, access(ROOT, F_OK));
	EXPECT_EQ(-1, access(DEVICE, F_OK));

	ASSERT_EQ(0, load_module());
	EXPECT_EQ(-ENOENT, attach(NAME, O_RDWR));
	EXPECT_EQ(0, access(ROOT, F_OK));
}

TEST_HARNESS_MAIN
