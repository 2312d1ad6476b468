/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DEVICE_TABLE_H
#define _CHTABLE_DEVICE_TABLE_H

#include <linux/chtable.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/percpu_counter.h>
#include <uapi/linux/chtable.h>

#include "entry.h"

struct chtable_dev_key {
	const void *data;
	u32 len;
	/* If set, it is compared in place of @data. */
	const u8 *digest;
};

struct chtable_dev_table {
	u64 max_bytes;
	/* Once set, @index and @used are gone or about to go. */
	bool revoked;
	struct percpu_counter used;
	struct chtable index;
	struct chtable_dev_secret secret;

	/* The registry's: one reference for each descriptor, and one for the name. */
	struct kref refs;
	struct list_head node;
	/* Empty in a private table. */
	char name[CHTABLE_NAME_SIZE];
};

int chtable_dev_table_init(struct chtable_dev_table *table, u64 max_bytes);
void chtable_dev_table_revoke(struct chtable_dev_table *table);
void chtable_dev_table_destroy(struct chtable_dev_table *table);

/* These may sleep, and return -EIDRM once the table is revoked. */
int chtable_dev_lookup(struct chtable_dev_table *table, const void *const *keys,
		       void **entries, unsigned int nr);
int chtable_dev_store(struct chtable_dev_table *table, struct chtable_dev_entry *entry,
		      bool replace);
int chtable_dev_remove(struct chtable_dev_table *table, const struct chtable_dev_key *key);
int chtable_dev_next(struct chtable_dev_table *table, struct chtable_cursor *cursor,
		     void **entries, unsigned int nr, u32 room, u32 *needed);
int chtable_dev_stats(struct chtable_dev_table *table, struct chtable_ioc_stats *stats);

int chtable_dev_tables_init(void);
void chtable_dev_tables_exit(void);

#endif /* _CHTABLE_DEVICE_TABLE_H */
