/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_DEBUGFS_H
#define CHTCTL_DEBUGFS_H

#include <stdbool.h>

/* Gets a figure's name and its value, or a table's name and its id, which may be NULL. */
typedef void visit_fn(void *arg, const char *name, const char *value);

bool debugfs_usable(void);
void debugfs_list_registered(visit_fn *visit, void *arg);
void debugfs_list_switched(visit_fn *visit, void *arg);
int debugfs_registered_stats(const char *name, visit_fn *visit, void *arg);
void debugfs_stats(const char *name, visit_fn *visit, void *arg);
char *debugfs_check(const char *name);

#endif
