/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DEVICE_REGISTRY_H
#define _CHTABLE_DEVICE_REGISTRY_H

#include "table.h"

/* These return an ERR_PTR(), or a table that the caller must detach from. */
struct chtable_dev_table *chtable_dev_create_private(u64 max_bytes);
struct chtable_dev_table *chtable_dev_create(const char *name, u64 max_bytes);
struct chtable_dev_table *chtable_dev_attach(const char *name);
void chtable_dev_detach(struct chtable_dev_table *table);

int chtable_dev_drop(const char *name);
void chtable_dev_drop_all(void);
int chtable_dev_next_name(char name[CHTABLE_NAME_SIZE]);

#endif /* _CHTABLE_DEVICE_REGISTRY_H */
