// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Naming a table. The rules hold with or without debugfs.
 */
#include <linux/chtable-compat.h>
#include <linux/chtable.h>
#include <linux/export.h>
#include <linux/kernel.h>

#include "debugfs.h"

#define NAME_CHARS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"
#define NAME_MAX_LEN 63

/**
 * chtable_debugfs_register() - Show a table in debugfs, under a fixed name.
 * @table: The table.
 * @name: Its directory below chtable/: 1 to 63 ASCII letters, digits, '_', '.'
 *	or '-', and starting with neither of the last two.
 *
 * The directory stays until the table is unregistered or destroyed.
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
	return chtable_debugfs_create(table, name, false);
}
EXPORT_SYMBOL_NS_GPL(chtable_debugfs_register, CHTABLE_NAMESPACE);

/* A leading '.' would hide the directory, and a leading '-' would pass for an option. */
static bool chtable_name_keeps(char c, bool first)
{
	return c && strchr(NAME_CHARS "@", c) && !(first && strchr(".-", c));
}

/**
 * chtable_debugfs_set_name() - Show a table in debugfs, or rename it there.
 * @table: The table.
 * @fmt: A format as for printf(), which gives 1 to 63 bytes of any value.
 * @...: Its arguments.
 *
 * The directory's name keeps ASCII letters, digits, '_', '.', '-' and the at
 * sign. Any other byte, and a '.' or '-' at the start, becomes a percent sign
 * and two hexadecimal digits, so different names stay different. Files that are
 * open go on working after a rename. After an error, the table has the name
 * that it had before, if any.
 *
 * Context: Process context. Sleeps, but does not wait for readers of the files.
 * Return: 0, also if the table has this name already or there is no debugfs;
 * -EINVAL for a bad length; -EEXIST if another table has the name; -ENOMEM.
 */
int chtable_debugfs_set_name(struct chtable *table, const char *fmt, ...)
{
	char raw[NAME_MAX_LEN + 1], name[3 * NAME_MAX_LEN + 1], *end = name;
	va_list args;
	int i, len;

	va_start(args, fmt);
	len = vsnprintf(raw, sizeof(raw), fmt, args);
	va_end(args);
	if (len < 1 || len > NAME_MAX_LEN)
		return -EINVAL;

	/* Not a backslash, so that the name needs no quotes in a shell. */
	for (i = 0; i < len; i++)
		end += sprintf(end, chtable_name_keeps(raw[i], !i) ? "%c" : "%%%02X", (u8)raw[i]);
	return chtable_debugfs_create(table, name, true);
}
EXPORT_SYMBOL_NS_GPL(chtable_debugfs_set_name, CHTABLE_NAMESPACE);

/**
 * chtable_debugfs_unregister() - Take a table out of debugfs, if it is there.
 * @table: The table, which keeps its entries and its id, and may be named again.
 *
 * Afterwards the name is free, and files that are still open give -EIO.
 * Destroying a table does this too.
 *
 * Context: Process context. Sleeps until the reads of the table's files that are
 * in progress have ended. Must not overlap with another call that names or
 * unregisters this table.
 */
void chtable_debugfs_unregister(struct chtable *table)
{
	might_sleep();
	chtable_debugfs_remove(table);
}
EXPORT_SYMBOL_NS_GPL(chtable_debugfs_unregister, CHTABLE_NAMESPACE);
