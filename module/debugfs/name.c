// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Naming a table. The rules hold with or without debugfs.
 */
#include <linux/chtable-compat.h>
#include <linux/chtable.h>
#include <linux/export.h>

#include "debugfs.h"

#define NAME_CHARS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"
#define NAME_MAX_LEN 63

/**
 * chtable_debugfs_register() - Show a table in debugfs, until it is destroyed.
 * @table: The table.
 * @name: Its directory below chtable/: 1 to 63 ASCII letters, digits, '_', '.'
 *	or '-', and starting with neither of the last two.
 *
 * Context: Process context. Sleeps.
 * Return: 0, also if there is no debugfs to show it in; -EINVAL for a bad name;
 * -EEXIST if another table has it; -EBUSY if this table has one; -ENOMEM.
 */
int chtable_debugfs_register(struct chtable *table, const char *name)
{
	size_t len = name ? strspn(name, NAME_CHARS) : 0;

	if (!len || len > NAME_MAX_LEN || name[len] || name[0] == '.' || name[0] == '-')
		return -EINVAL;
	return chtable_debugfs_create(table, name);
}
EXPORT_SYMBOL_NS_GPL(chtable_debugfs_register, CHTABLE_NAMESPACE);
