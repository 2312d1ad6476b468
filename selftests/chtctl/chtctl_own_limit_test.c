// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * chtctl and a table that has a memory limit of its own, which only an ioctl can set.
 */
#include "../device.h"
#include "../util.h"

#define NAME		"own-limit-test"
#define DEVICE_LIMIT	"/sys/module/chtable/parameters/device_max_bytes"

FIXTURE(limited) {
	int fd;
};

FIXTURE_SETUP(limited)
{
	self->fd = create(NAME, 100000);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(limited)
{
	drop(NAME);
	write_file(DEVICE_LIMIT, "0");
}

/* Load more than the table can hold, and return the first line that chtctl prints. */
static const char *overfill(void)
{
	FILE *out = popen("seq 2000 | chtctl load " NAME " - 2>&1", "r");
	static char line[512];

	if (!out || !fgets(line, sizeof(line), out))
		line[0] = '\0';
	if (out)
		pclose(out);
	return line;
}

TEST_F(limited, own_limit_is_named)
{
	const char *message = overfill();
	char stored[64];

	snprintf(stored, sizeof(stored), "stored %llu of 2000",
		 (unsigned long long)stats(self->fd).entries);
	EXPECT_NE(NULL, strstr(message, "the table's own memory limit of 100000 bytes"));
	EXPECT_NE(NULL, strstr(message, stored));
}

TEST_F(limited, shared_limit_is_named_if_others_fill_it)
{
	int other = create(NULL, 0);

	ASSERT_EQ(0, write_file(DEVICE_LIMIT, "200000"));
	ASSERT_EQ(0, put(other, "k", 1, shared(150000), 150000));
	EXPECT_NE(NULL, strstr(overfill(), "limit of 200000 bytes that all tables share"));
	close(other);
}

/* The table is within a page of its own limit, but the next entry would still fit there. */
TEST_F(limited, shared_limit_is_named_near_the_own_limit)
{
	int other = create(NULL, 0);
	char limit[32];

	ASSERT_EQ(0, put(other, "k", 1, shared(150000), 150000));
	snprintf(limit, sizeof(limit), "%llu", (unsigned long long)stats(other).used_bytes + 99000);
	ASSERT_EQ(0, write_file(DEVICE_LIMIT, limit));
	EXPECT_NE(NULL, strstr(overfill(), "that all tables share"));
	close(other);
}

TEST_HARNESS_MAIN
