// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * rhashtable's interface: what debugfs shows of a table that is in trouble. Writing to the
 * check file needs user space, so selftests/rhashtable/module.sh does that.
 */
#include <linux/file.h>
#include <linux/mount.h>
#include <linux/seq_file.h>
#include <linux/uio.h>

#include "rht-starve.h"
#include "rht.h"

#include <linux/chtable-rhashtable.h>

#define NR	200
#define TEXT	SZ_64K

/* The first three keys share a hash. */
static u32 hash_key(const void *key, u32 len, u32 seed)
{
	return max_t(u64, *(const u64 *)key, 2);
}

static const struct rhashtable_params params = {
	.key_offset = offsetof(struct thing, key),
	.head_offset = offsetof(struct thing, node),
	.key_len = sizeof(u64),
	.hashfn = hash_key,
	.max_size = 1024,
};

KUNIT_DEFINE_ACTION_WRAPPER(destroy_table, rhltable_destroy, struct rhltable *);

/* The whole of a file at the top of debugfs, after a newline. */
static char *read_file(struct kunit *test, const char *name)
{
	struct file_system_type *debugfs = get_fs_type("debugfs");
	char *text = kunit_kzalloc(test, TEXT, GFP_KERNEL);
	struct kvec vec = { text + 1, TEXT - 2 };
	struct vfsmount *mount;
	struct iov_iter iter;
	struct kiocb kiocb;
	struct file *file;
	ssize_t got;

	KUNIT_ASSERT_NOT_NULL(test, text);
	if (!debugfs)
		kunit_skip(test, "needs debugfs");
	mount = kern_mount(debugfs);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, mount);
	file = file_open_root_mnt(mount, name, O_RDONLY, 0);
	kern_unmount(mount);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);

	/* The file's own read takes only a user's memory. */
	init_sync_kiocb(&kiocb, file);
	iov_iter_kvec(&iter, ITER_DEST, &vec, 1, vec.iov_len);
	do {
		got = seq_read_iter(&kiocb, &iter);
	} while (got > 0);
	__fput_sync(file);
	KUNIT_ASSERT_EQ(test, got, 0);
	text[0] = '\n';
	return text;
}

/* The field under @heading in the line of our table, or "none". */
static const char *column(struct kunit *test, const char *heading)
{
	char *headings = read_file(test, "chtable-rhashtable") + 1;
	char *name, *field, *line = strstr(headings, "\nstarved_table ");

	if (!line)
		return "none";
	line++;
	headings = strsep(&headings, "\n");
	line = strsep(&line, "\n");
	while ((name = strsep(&headings, " ")) && (field = strsep(&line, " "))) {
		if (!strcmp(name, heading))
			return field;
	}
	return "none";
}

static void expect_column(struct kunit *test, const char *heading, unsigned long value)
{
	char expected[24];

	snprintf(expected, sizeof(expected), "%lu", value);
	KUNIT_EXPECT_STREQ_MSG(test, column(test, heading), expected, "%s", heading);
}

/* Its one segment is full, and the other things are in the overflow. */
static struct rhltable *starved_table(struct kunit *test)
{
	struct thing *things = kunit_kcalloc(test, NR, sizeof(*things), GFP_KERNEL);
	struct rhltable *hlt = kunit_kmalloc(test, sizeof(*hlt), GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_TRUE(test, things && hlt);
	pause_worker(test);
	KUNIT_ASSERT_EQ(test, rhltable_init(hlt, &params), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, destroy_table, hlt), 0);
	seed_rhashtable(&hlt->ht, 1);
	starve_writers(&hlt->ht);
	for (i = 0; i < NR; i++) {
		things[i].key = i;
		KUNIT_ASSERT_EQ(test, rhltable_insert(hlt, &things[i].node, params), 0);
	}
	return hlt;
}

static void list_shows_the_overflow_until_it_drains(struct kunit *test)
{
	struct rhltable *hlt = starved_table(test);
	unsigned long slots = stats_of(__chtable_rht_table(&hlt->ht)).slots;

	expect_column(test, "hashes", slots);
	expect_column(test, "overflow", NR - 2 - own_slots(&hlt->ht));
	expect_column(test, "longest_chain", 3);
	expect_column(test, "max_entries", 2 * params.max_size);
	expect_column(test, "failures", 0);
	KUNIT_EXPECT_STREQ(test, column(test, "load"), "1.000");
	KUNIT_EXPECT_STREQ(test, column(test, "fullest"), "1.000");

	run_worker(test);
	expect_column(test, "hashes", NR - 2);
	expect_column(test, "overflow", 0);

	kunit_release_action(test, destroy_table, hlt);
	KUNIT_EXPECT_STREQ(test, column(test, "maker"), "none");
}

static void expect_verdict(struct kunit *test, struct chtable *table, const char *verdict)
{
	char line[80];

	snprintf(line, sizeof(line), "\n%u %s\n", health_of(table).id, verdict);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(read_file(test, "chtable-rhashtable-check"), line),
				  "%s", line);
}

static void check_names_the_damage(struct kunit *test)
{
	struct chtable *table = __chtable_rht_table(&starved_table(test)->ht);

	expect_verdict(test, table, "ok");
	view_of(table, 0).seg->count--;
	expect_verdict(test, table, "corrupt: a segment's count is wrong");
	view_of(table, 0).seg->count++;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(list_shows_the_overflow_until_it_drains),
	KUNIT_CASE(check_names_the_damage),
	{ }
};

static struct kunit_suite suite = {
	.name = "chtable-rhashtable-debugfs",
	.test_cases = cases,
};

kunit_test_suite(suite);
