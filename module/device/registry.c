// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The names of the device's tables, and how long each table lives.
 */
#include <linux/atomic.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "registry.h"

#define NAME_CHARS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-"

/* Held through a drop, so that a name is free here and in debugfs at once. */
static DEFINE_MUTEX(names_mutex);
/* The named tables, in strcmp() order. */
static LIST_HEAD(named_tables);
static atomic_t nr_tables;

/* The rule of chtable_debugfs_register(). */
static bool name_valid(const char *name)
{
	size_t len = strnlen(name, CHTABLE_NAME_SIZE);

	return len && len < CHTABLE_NAME_SIZE && strspn(name, NAME_CHARS) == len &&
	       name[0] != '.' && name[0] != '-';
}

static struct chtable_dev_table *find_table(const char *name)
{
	struct chtable_dev_table *table;

	lockdep_assert_held(&names_mutex);
	list_for_each_entry(table, &named_tables, node)
		if (!strcmp(table->name, name))
			return table;
	return NULL;
}

static struct chtable_dev_table *table_after(const char *name)
{
	struct chtable_dev_table *table;

	lockdep_assert_held(&names_mutex);
	list_for_each_entry(table, &named_tables, node)
		if (strcmp(table->name, name) > 0)
			return table;
	return NULL;
}

static void destroy_table(struct chtable_dev_table *table)
{
	chtable_dev_table_destroy(table);
	atomic_dec(&nr_tables);
}

static void release_table(struct kref *refs)
{
	struct chtable_dev_table *table = container_of(refs, struct chtable_dev_table, refs);

	/* A dropped table gave up its contents already. */
	if (!table->revoked)
		destroy_table(table);
	kfree(table);
}

void chtable_dev_detach(struct chtable_dev_table *table)
{
	kref_put(&table->refs, release_table);
}

struct chtable_dev_table *chtable_dev_create_private(u64 max_bytes)
{
	struct chtable_dev_table *table;
	int err;

	if (!atomic_add_unless(&nr_tables, 1, CHTABLE_TABLES_MAX))
		return ERR_PTR(-ENOSPC);

	table = kzalloc(sizeof(*table), GFP_KERNEL_ACCOUNT);
	err = table ? chtable_dev_table_init(table, max_bytes) : -ENOMEM;
	if (err) {
		kfree(table);
		atomic_dec(&nr_tables);
		return ERR_PTR(err);
	}

	kref_init(&table->refs);
	return table;
}

static struct chtable_dev_table *create_named(const char *name, u64 max_bytes)
{
	struct chtable_dev_table *table, *next;
	int err;

	if (find_table(name))
		return ERR_PTR(-EEXIST);

	table = chtable_dev_create_private(max_bytes);
	if (IS_ERR(table))
		return table;

	err = chtable_debugfs_register(&table->index, name);
	if (err) {
		chtable_dev_detach(table);
		return ERR_PTR(err);
	}

	strscpy(table->name, name, sizeof(table->name));
	kref_get(&table->refs);
	next = table_after(name);
	list_add_tail(&table->node, next ? &next->node : &named_tables);
	return table;
}

struct chtable_dev_table *chtable_dev_create(const char *name, u64 max_bytes)
{
	struct chtable_dev_table *table;

	if (!name_valid(name))
		return ERR_PTR(-EINVAL);
	if (mutex_lock_killable(&names_mutex))
		return ERR_PTR(-EINTR);

	table = create_named(name, max_bytes);
	mutex_unlock(&names_mutex);
	return table;
}

struct chtable_dev_table *chtable_dev_attach(const char *name)
{
	struct chtable_dev_table *table;

	if (!name_valid(name))
		return ERR_PTR(-EINVAL);
	if (mutex_lock_killable(&names_mutex))
		return ERR_PTR(-EINTR);

	table = find_table(name);
	if (table)
		kref_get(&table->refs);
	mutex_unlock(&names_mutex);
	return table ?: ERR_PTR(-ENOENT);
}

int chtable_dev_drop(const char *name)
{
	struct chtable_dev_table *table;

	if (!name_valid(name))
		return -EINVAL;
	if (mutex_lock_killable(&names_mutex))
		return -EINTR;

	table = find_table(name);
	if (!table) {
		mutex_unlock(&names_mutex);
		return -ENOENT;
	}

	list_del(&table->node);
	chtable_dev_table_revoke(table);
	destroy_table(table);
	mutex_unlock(&names_mutex);

	chtable_dev_detach(table);
	return 0;
}

/* For unloading: no descriptor is open, so each name holds the last reference. */
void chtable_dev_drop_all(void)
{
	struct chtable_dev_table *table, *next;

	list_for_each_entry_safe(table, next, &named_tables, node) {
		list_del(&table->node);
		chtable_dev_detach(table);
	}
}

/* Replace @name, which need not be a table's, with the next that is. */
int chtable_dev_next_name(char name[CHTABLE_NAME_SIZE])
{
	struct chtable_dev_table *table;

	if (strnlen(name, CHTABLE_NAME_SIZE) == CHTABLE_NAME_SIZE)
		return -EINVAL;
	if (mutex_lock_killable(&names_mutex))
		return -EINTR;

	table = table_after(name);
	if (table)
		strscpy_pad(name, table->name, CHTABLE_NAME_SIZE);
	mutex_unlock(&names_mutex);
	return table ? 0 : -ENOENT;
}
