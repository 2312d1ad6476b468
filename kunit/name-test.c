// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Naming, renaming and unregistering a table in debugfs.
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/file.h>
#include <linux/mount.h>

#include "fixture.h"

#define EXPECT_NAME(table, text) do {							\
	KUNIT_ASSERT_NOT_NULL(test, (table)->debugfs);					\
	KUNIT_EXPECT_STREQ(test, (const char *)(table)->debugfs->d_name.name, text);	\
} while (0)

KUNIT_DEFINE_ACTION_WRAPPER(close_file, __fput_sync, struct file *);

/* The file stays open until the end of the test. */
static struct file *open_file(struct kunit *test, const char *path)
{
	struct file_system_type *debugfs = get_fs_type("debugfs");
	struct vfsmount *mount;
	struct file *file;

	if (!debugfs)
		kunit_skip(test, "needs debugfs");
	mount = kern_mount(debugfs);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, mount);
	file = file_open_root_mnt(mount, path, O_RDONLY, 0);
	kern_unmount(mount);
	if (!IS_ERR(file))
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, close_file, file), 0);
	return file;
}

static int open_error(struct kunit *test, const char *path)
{
	return PTR_ERR_OR_ZERO(open_file(test, path));
}

/* A read of no bytes needs no user's memory, and still fails if the file is gone. */
static ssize_t read_nothing(struct file *file)
{
	return file->f_op->read(file, NULL, 0, &file->f_pos);
}

static void odd_bytes_are_escaped(struct kunit *test)
{
	static const char *const names[][2] = {
		{ "Wg_0.1-a@7", "Wg_0.1-a@7" },
		{ "a/b c\n", "a%2Fb%20c%0A" },
		{ "\033[2J\xff\\", "%1B%5B2J%FF%5C" },
		{ "%s%41", "%25s%2541" },
		{ ".", "%2E" },
		{ "..", "%2E." },
		{ "--", "%2D-" },
	};
	struct chtable *table = new_table(test, &item_params);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(table, "%s", names[i][0]), 0);
		EXPECT_NAME(table, names[i][1]);
	}
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(table, "a%cb", 0), 0);
	EXPECT_NAME(table, "a%00b");
}

static void length_counts_before_escaping(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);

	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(table, "%s", ""), -EINVAL);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(table, "%64s", ""), -EINVAL);
	KUNIT_EXPECT_NULL(test, table->debugfs);
	KUNIT_ASSERT_EQ(test, chtable_debugfs_set_name(table, "%63s", ""), 0);
	KUNIT_EXPECT_EQ(test, table->debugfs->d_name.len, 3 * 63);
}

static void failed_rename_keeps_the_name(struct kunit *test)
{
	struct chtable *a = new_table(test, &item_params), *b = new_table(test, &item_params);

	KUNIT_ASSERT_EQ(test, chtable_debugfs_set_name(a, "%s@%u", "wg0", 1), 0);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(b, "wg0@1"), -EEXIST);
	KUNIT_EXPECT_NULL(test, b->debugfs);
	KUNIT_ASSERT_EQ(test, chtable_debugfs_set_name(b, "%s@%u", "wg0", 2), 0);

	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(b, "wg0@1"), -EEXIST);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(b, "%64s", ""), -EINVAL);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(b, "plain"), -EBUSY);
	EXPECT_NAME(a, "wg0@1");
	EXPECT_NAME(b, "wg0@2");
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(b, "wg0@2"), 0);
	KUNIT_EXPECT_EQ(test, open_error(test, "chtable/wg0@2/stats"), 0);
}

static void rename_passes_a_reader(struct kunit *test)
{
	struct chtable *a = new_table(test, &item_params), *b = new_table(test, &item_params);
	struct file *file;

	KUNIT_ASSERT_EQ(test, chtable_debugfs_register(a, "old"), 0);
	file = open_file(test, "chtable/old/stats");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	/* This is what a read in progress holds. */
	KUNIT_ASSERT_EQ(test, debugfs_file_get(file->f_path.dentry), 0);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(a, "new"), 0);
	debugfs_file_put(file->f_path.dentry);

	KUNIT_EXPECT_EQ(test, read_nothing(file), 0);
	KUNIT_EXPECT_EQ(test, open_error(test, "chtable/old/stats"), -ENOENT);
	KUNIT_EXPECT_EQ(test, open_error(test, "chtable/new/stats"), 0);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(b, "old"), 0);
	chtable_destroy(a);
	KUNIT_EXPECT_EQ(test, open_error(test, "chtable/new/stats"), -ENOENT);
}

static void unregister_keeps_the_table(struct kunit *test)
{
	struct chtable *table = new_table(test, &item_params);
	struct item *items = new_items(test, 100);
	u32 id = health_of(table).id;

	insert_items(test, table, items, 100);
	chtable_debugfs_unregister(table);
	KUNIT_ASSERT_EQ(test, chtable_debugfs_register(table, "again"), 0);
	chtable_debugfs_unregister(table);
	chtable_debugfs_unregister(table);
	KUNIT_EXPECT_EQ(test, open_error(test, "chtable/again/stats"), -ENOENT);
	assert_found(test, table, items, 100);
	KUNIT_EXPECT_EQ(test, health_of(table).id, id);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_register(table, "again"), 0);
	KUNIT_EXPECT_EQ(test, open_error(test, "chtable/again/stats"), 0);
}

struct leaver {
	struct work_struct work;
	struct chtable *table;
	bool done;
};

static void leave(struct work_struct *work)
{
	struct leaver *leaver = container_of(work, struct leaver, work);

	chtable_debugfs_unregister(leaver->table);
	WRITE_ONCE(leaver->done, true);
}

static void unregister_waits_for_a_reader(struct kunit *test)
{
	struct leaver leaver = { .table = new_table(test, &item_params) };
	struct chtable *other = new_table(test, &item_params);
	unsigned long deadline = jiffies + PATIENCE;
	struct file *file;

	KUNIT_ASSERT_EQ(test, chtable_debugfs_register(leaver.table, "leaving"), 0);
	file = open_file(test, "chtable/leaving/stats");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	KUNIT_ASSERT_EQ(test, debugfs_file_get(file->f_path.dentry), 0);
	INIT_WORK_ONSTACK(&leaver.work, leave);
	queue_work(system_long_wq, &leaver.work);
	while (!read_nothing(file) && time_before(jiffies, deadline))
		msleep(20);

	KUNIT_EXPECT_EQ(test, read_nothing(file), -EIO);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(other, "meanwhile"), 0);
	KUNIT_EXPECT_FALSE(test, READ_ONCE(leaver.done));
	debugfs_file_put(file->f_path.dentry);
	flush_work(&leaver.work);
	destroy_work_on_stack(&leaver.work);
	KUNIT_EXPECT_EQ(test, chtable_debugfs_set_name(other, "leaving"), 0);
}

static struct kunit_case name_cases[] = {
	KUNIT_CASE(odd_bytes_are_escaped),
	KUNIT_CASE(length_counts_before_escaping),
	KUNIT_CASE(failed_rename_keeps_the_name),
	KUNIT_CASE(rename_passes_a_reader),
	KUNIT_CASE(unregister_keeps_the_table),
	KUNIT_CASE(unregister_waits_for_a_reader),
	{}
};

static struct kunit_suite name_suite = {
	.name = "chtable-name",
	.test_cases = name_cases,
};

kunit_test_suite(name_suite);
