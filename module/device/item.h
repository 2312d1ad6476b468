/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DEVICE_ITEM_H
#define _CHTABLE_DEVICE_ITEM_H

#include "table.h"

/* The first version of struct chtable_ioc_item. */
#define CHTABLE_ITEM_SIZE_VER0	offsetofend(struct chtable_ioc_item, status)

/* The structs are the kernel's copies; the addresses in them are the caller's. */
int chtable_dev_get(struct chtable_dev_table *table, struct chtable_ioc_item *item);
int chtable_dev_put(struct chtable_dev_table *table, const struct chtable_ioc_item *item);
int chtable_dev_delete(struct chtable_dev_table *table, const struct chtable_ioc_item *item);
int chtable_dev_batch(struct chtable_dev_table *table, struct chtable_ioc_batch *batch);
int chtable_dev_walk(struct chtable_dev_table *table, struct chtable_ioc_next *next);

#endif /* _CHTABLE_DEVICE_ITEM_H */
