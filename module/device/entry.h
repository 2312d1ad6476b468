/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DEVICE_ENTRY_H
#define _CHTABLE_DEVICE_ENTRY_H

#include <linux/gfp.h>
#include <linux/llist.h>
#include <linux/refcount.h>
#include <linux/siphash.h>
#include <linux/types.h>

/* Killing a task frees no named table, so fail rather than call the OOM killer. */
#define CHTABLE_DEV_GFP	(GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/*
 * The table compares keys with interrupts off. There, a key that is longer than this
 * is represented by its digest.
 */
#define CHTABLE_DEV_SHORT_KEY	256
#define CHTABLE_DEV_DIGEST_SIZE	16

/* Each half of a digest is a siphash of the key. */
struct chtable_dev_secret {
	siphash_key_t halves[CHTABLE_DEV_DIGEST_SIZE / sizeof(u64)];
};

/*
 * A key and its value, constant once in a table. The table's reference outlasts
 * the entry's removal by a grace period, so an RCU reader can always take one.
 */
struct chtable_dev_entry {
	union {
		struct rcu_head rcu;
		struct llist_node expired;
	};
	refcount_t refs;
	u32 key_len;
	u32 value_len;
	/* The key, then the value, then the digest if the key is long. */
	u8 data[];
};

static inline const u8 *chtable_dev_entry_digest(const struct chtable_dev_entry *entry)
{
	if (entry->key_len <= CHTABLE_DEV_SHORT_KEY)
		return NULL;
	return entry->data + entry->key_len + entry->value_len;
}

struct chtable_dev_entry *chtable_dev_entry_alloc(u32 key_len, u32 value_len);
void chtable_dev_entry_finish(struct chtable_dev_entry *entry,
			      const struct chtable_dev_secret *secret);
void chtable_dev_entry_put(struct chtable_dev_entry *entry);
void chtable_dev_entry_retire(struct chtable_dev_entry *entry);
long chtable_dev_entry_cost(const struct chtable_dev_entry *entry);

int chtable_dev_entries_init(void);
void chtable_dev_entries_exit(void);

#endif /* _CHTABLE_DEVICE_ENTRY_H */
