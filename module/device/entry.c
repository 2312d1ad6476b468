// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The memory of the device's entries, from allocation to the grace period.
 */
#include <linux/chtable-compat.h>
#include <linux/mm.h>
#include <linux/percpu_counter.h>
#include <linux/rcupdate.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <linux/workqueue.h>

#include "entry.h"

/* An entry's share of the index, which takes 18 to 33 bytes for each. Quotas rely on this. */
#define INDEX_SHARE	24

/* Above this, kmalloc() would waste up to half of a large block. */
#define SLAB_MAX	(2 * PAGE_SIZE)
#define VMALLOC_GFP	((CHTABLE_DEV_GFP & ~__GFP_RETRY_MAYFAIL) | CHTABLE_VMALLOC_MAYFAIL)

/* Bytes that may be retired and not yet freed before allocations wait for them. */
#define BACKLOG_MAX	SZ_8M
#define BACKLOG_BATCH	SZ_32K

static struct percpu_counter backlog;

/*
 * Large entries past their grace period. vfree() in an RCU callback would queue
 * them too, but where the backlog neither counts them nor can wait for them.
 */
static LLIST_HEAD(expired_entries);

static void release_retired(struct chtable_dev_entry *entry)
{
	percpu_counter_add_batch(&backlog, -chtable_dev_entry_cost(entry), BACKLOG_BATCH);
	chtable_dev_entry_put(entry);
}

static void release_expired(struct work_struct *work)
{
	struct llist_node *first = llist_del_all(&expired_entries);
	struct chtable_dev_entry *entry, *next;

	llist_for_each_entry_safe(entry, next, first, expired) {
		release_retired(entry);
		cond_resched();
	}
}

static DECLARE_WORK(expired_work, release_expired);

static void drain_backlog(void)
{
	rcu_barrier();
	flush_work(&expired_work);
}

static size_t entry_size(u32 key_len, u32 value_len)
{
	return sizeof(struct chtable_dev_entry) + key_len + value_len +
	       (key_len > CHTABLE_DEV_SHORT_KEY ? CHTABLE_DEV_DIGEST_SIZE : 0);
}

/* Return: an entry with one reference and its data still to fill in, or NULL. */
struct chtable_dev_entry *chtable_dev_entry_alloc(u32 key_len, u32 value_len)
{
	struct chtable_dev_entry *entry;
	size_t size = entry_size(key_len, value_len);

	/* Overwrites can retire entries faster than RCU frees them. */
	if (__percpu_counter_compare(&backlog, BACKLOG_MAX, BACKLOG_BATCH) > 0)
		drain_backlog();

	if (size <= SLAB_MAX)
		entry = kmalloc(size, CHTABLE_DEV_GFP);
	else
		entry = __vmalloc(size, VMALLOC_GFP);
	if (!entry)
		return NULL;

	refcount_set(&entry->refs, 1);
	entry->key_len = key_len;
	entry->value_len = value_len;
	return entry;
}

/*
 * Call this once the key is filled in. Neither the secret nor a digest ever leaves the
 * kernel, so two keys have the same digest with a chance of 2^-128, whoever chose them.
 */
void chtable_dev_entry_finish(struct chtable_dev_entry *entry,
			      const struct chtable_dev_secret *secret)
{
	u64 digest[ARRAY_SIZE(secret->halves)];
	unsigned int i;

	if (entry->key_len <= CHTABLE_DEV_SHORT_KEY)
		return;

	for (i = 0; i < ARRAY_SIZE(digest); i++)
		digest[i] = siphash(entry->data, entry->key_len, &secret->halves[i]);
	memcpy(entry->data + entry->key_len + entry->value_len, digest, sizeof(digest));
}

/* The bytes that an entry counts for against the memory limits. */
long chtable_dev_entry_cost(const struct chtable_dev_entry *entry)
{
	size_t size = entry_size(entry->key_len, entry->value_len);

	return INDEX_SHARE + (size <= SLAB_MAX ? kmalloc_size_roundup(size) : PAGE_ALIGN(size));
}

void chtable_dev_entry_put(struct chtable_dev_entry *entry)
{
	if (refcount_dec_and_test(&entry->refs))
		kvfree(entry);
}

static void entry_retired(struct rcu_head *rcu)
{
	struct chtable_dev_entry *entry = container_of(rcu, struct chtable_dev_entry, rcu);

	if (is_vmalloc_addr(entry)) {
		llist_add(&entry->expired, &expired_entries);
		queue_work(system_dfl_wq, &expired_work);
	} else {
		release_retired(entry);
	}
}

/* Give up the table's reference to an entry that has just left it. */
void chtable_dev_entry_retire(struct chtable_dev_entry *entry)
{
	percpu_counter_add_batch(&backlog, chtable_dev_entry_cost(entry), BACKLOG_BATCH);
	/* A lazy callback would keep the memory, and its cgroup charge, for seconds. */
	call_rcu_hurry(&entry->rcu, entry_retired);
}

int chtable_dev_entries_init(void)
{
	return percpu_counter_init(&backlog, 0, GFP_KERNEL);
}

void chtable_dev_entries_exit(void)
{
	drain_backlog();
	percpu_counter_destroy(&backlog);
}
