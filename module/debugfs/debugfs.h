/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DEBUGFS_H
#define _CHTABLE_DEBUGFS_H

#include <linux/types.h>

struct chtable;

#ifdef CONFIG_CHTABLE_DEBUGFS
void chtable_debugfs_init(void);
void chtable_debugfs_exit(void);
int chtable_debugfs_create(struct chtable *table, const char *name, bool may_rename);
void chtable_debugfs_remove(struct chtable *table);
#else
static inline void chtable_debugfs_init(void) { }
static inline void chtable_debugfs_exit(void) { }
static inline void chtable_debugfs_remove(struct chtable *table) { }

static inline int chtable_debugfs_create(struct chtable *table, const char *name, bool may_rename)
{
	return 0;
}
#endif

#endif /* _CHTABLE_DEBUGFS_H */
