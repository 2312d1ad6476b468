// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A table of the device: byte-string keys within a memory limit.
 *
 * Nothing here touches user memory, so a task that is stuck in a page fault
 * holds up neither RCU nor a drop.
 *
 * Only a lookup, which takes no lock, compares a long key in full. Writers look the key
 * up first, and then name the entry that they found. That leaves one comparison under a
 * segment's lock: an insert checks that no other writer has added the key since the
 * lookup, and the digests answer that.
 */
#include <linux/mm.h>
#include <linux/moduleparam.h>
#include <linux/random.h>
#include <linux/siphash.h>
#include <linux/sizes.h>
#include <linux/srcu.h>
#include <linux/string.h>

#include "table.h"

/* Bytes that a CPU counts on its own. Near a limit, the sum is taken exactly. */
#define USED_BATCH	SZ_32K

static unsigned long device_max_bytes;
module_param(device_max_bytes, ulong, 0644);
MODULE_PARM_DESC(device_max_bytes, "Memory limit of all /dev/chtable tables (0: half of RAM)");

static struct percpu_counter device_used;

/* Covers each use of a table's index, so that a drop can wait for them. */
DEFINE_STATIC_SRCU(table_users);

static u64 key_hash(const void *ptr, const siphash_key_t *seed)
{
	const struct chtable_dev_key *key = ptr;

	return siphash(key->data, key->len, seed);
}

static bool key_equal(const void *ptr, const void *obj)
{
	const struct chtable_dev_entry *entry = obj;
	const struct chtable_dev_key *key = ptr;

	if (key->len != entry->key_len)
		return false;
	if (key->digest)
		return !memcmp(key->digest, chtable_dev_entry_digest(entry),
			       CHTABLE_DEV_DIGEST_SIZE);

	/* A segment's lock is held with interrupts off, and we never turn them off ourselves. */
	WARN_ON_ONCE(key->len > CHTABLE_DEV_SHORT_KEY && irqs_disabled());
	return !memcmp(key->data, entry->data, key->len);
}

static const void *entry_key(const void *obj, void *buf)
{
	const struct chtable_dev_entry *entry = obj;
	struct chtable_dev_key *key = buf;

	BUILD_BUG_ON(sizeof(*key) > CHTABLE_KEY_BUF_SIZE);
	key->data = entry->data;
	key->len = entry->key_len;
	key->digest = chtable_dev_entry_digest(entry);
	return key;
}

static const struct chtable_params index_params = {
	.hash = key_hash,
	.equal = key_equal,
	.obj_key = entry_key,
};

static u64 device_limit(void)
{
	return READ_ONCE(device_max_bytes) ?: (u64)totalram_pages() * PAGE_SIZE / 2;
}

static bool exceeds(struct percpu_counter *used, u64 limit)
{
	return __percpu_counter_compare(used, min_t(u64, limit, S64_MAX / 2), USED_BATCH) > 0;
}

static void account(struct chtable_dev_table *table, long bytes)
{
	percpu_counter_add_batch(&table->used, bytes, USED_BATCH);
	percpu_counter_add_batch(&device_used, bytes, USED_BATCH);
}

/*
 * Return: -EDQUOT at the table's own limit, or -ENOSPC at the shared one. If both are
 * exceeded, the lower one refuses, which is the one that the statistics show.
 */
static int charge(struct chtable_dev_table *table, long bytes)
{
	u64 shared = device_limit();
	int err;

	account(table, bytes);
	if (table->max_bytes < shared && exceeds(&table->used, table->max_bytes))
		err = -EDQUOT;
	else if (exceeds(&device_used, shared))
		err = -ENOSPC;
	else
		return 0;

	account(table, -bytes);
	return err;
}

/* A table found usable stays so until the end of the SRCU read section. */
static int check_usable(const struct chtable_dev_table *table)
{
	return unlikely(READ_ONCE(table->revoked)) ? -EIDRM : 0;
}

static void lookup_entries(struct chtable_dev_table *table, const void *const *keys,
			   void **entries, unsigned int nr)
{
	unsigned int i;

	rcu_read_lock();
	chtable_lookup_batch(&table->index, keys, entries, nr, &index_params);
	for (i = 0; i < nr; i++) {
		struct chtable_dev_entry *entry = entries[i];

		if (entry)
			refcount_inc(&entry->refs);
	}
	rcu_read_unlock();
}

/*
 * Look up @nr pointers to struct chtable_dev_key. Each of @entries becomes NULL
 * or an entry for the caller to put.
 */
int chtable_dev_lookup(struct chtable_dev_table *table, const void *const *keys,
		       void **entries, unsigned int nr)
{
	int idx = srcu_read_lock(&table_users);
	int err = check_usable(table);

	if (!err)
		lookup_entries(table, keys, entries, nr);
	srcu_read_unlock(&table_users, idx);
	return err;
}

static int insert_entry(struct chtable_dev_table *table, struct chtable_dev_entry *entry)
{
	long cost = chtable_dev_entry_cost(entry);
	int err = charge(table, cost);

	if (err)
		return err;

	err = chtable_insert(&table->index, entry, CHTABLE_DEV_GFP);
	if (err)
		account(table, -cost);
	return err == -EEXIST ? -EAGAIN : err;
}

/* Only growth is charged, so a full table still takes a value that is no larger. */
static int replace_entry(struct chtable_dev_table *table, struct chtable_dev_entry *old,
			 struct chtable_dev_entry *entry)
{
	long growth = chtable_dev_entry_cost(entry) - chtable_dev_entry_cost(old);
	int err;

	if (growth > 0) {
		err = charge(table, growth);
		if (err)
			return err;
	}

	err = chtable_replace(&table->index, old, entry);
	if (err) {
		if (growth > 0)
			account(table, -growth);
		return err == -ENOENT ? -EAGAIN : err;
	}

	if (growth < 0)
		account(table, growth);
	chtable_dev_entry_retire(old);
	return 0;
}

/* Return: -EAGAIN if another writer of the key came in between. */
static int try_store(struct chtable_dev_table *table, struct chtable_dev_entry *entry,
		     bool replace)
{
	struct chtable_dev_key key = { .data = entry->data, .len = entry->key_len };
	struct chtable_dev_entry *old;
	int err = -EEXIST;

	rcu_read_lock();
	old = chtable_lookup(&table->index, &key, &index_params);
	if (old && replace)
		err = replace_entry(table, old, entry);
	rcu_read_unlock();

	return old ? err : insert_entry(table, entry);
}

/* On success, the caller's reference to @entry passes to the table. */
int chtable_dev_store(struct chtable_dev_table *table, struct chtable_dev_entry *entry,
		      bool replace)
{
	int idx, err;

	chtable_dev_entry_finish(entry, &table->secret);
	do {
		idx = srcu_read_lock(&table_users);
		err = check_usable(table) ?: try_store(table, entry, replace);
		srcu_read_unlock(&table_users, idx);
	} while (err == -EAGAIN);

	return err;
}

static struct chtable_dev_entry *take_entry(struct chtable_dev_table *table,
					    const struct chtable_dev_key *key)
{
	struct chtable_dev_entry *entry;
	bool outrun;

	if (key->len <= CHTABLE_DEV_SHORT_KEY)
		return chtable_remove_key(&table->index, key);

	/* Another writer may replace the entry that we found, so the key is still there. */
	do {
		rcu_read_lock();
		entry = chtable_lookup(&table->index, key, &index_params);
		outrun = entry && chtable_remove(&table->index, entry);
		rcu_read_unlock();
		cond_resched();
	} while (outrun);
	return entry;
}

static int remove_key(struct chtable_dev_table *table, const struct chtable_dev_key *key)
{
	struct chtable_dev_entry *entry = take_entry(table, key);

	if (!entry)
		return -ENOENT;

	account(table, -chtable_dev_entry_cost(entry));
	chtable_dev_entry_retire(entry);
	return 0;
}

int chtable_dev_remove(struct chtable_dev_table *table, const struct chtable_dev_key *key)
{
	int idx = srcu_read_lock(&table_users);
	int err = check_usable(table) ?: remove_key(table, key);

	srcu_read_unlock(&table_users, idx);
	return err;
}

/* How many of the first @nr @entries have room for their records. */
static unsigned int count_fitting(void **entries, unsigned int nr, u32 room, u32 *needed)
{
	unsigned int i;

	for (i = 0; i < nr; i++) {
		struct chtable_dev_entry *entry = entries[i];

		*needed = CHTABLE_RECORD_SIZE(entry->key_len, entry->value_len);
		if (*needed > room)
			break;
		room -= *needed;
	}
	return i;
}

static int next_entries(struct chtable_dev_table *table, struct chtable_cursor *cursor,
			void **entries, unsigned int nr, u32 room, u32 *needed)
{
	struct chtable_cursor after;
	unsigned int i, found;

	/*
	 * A batch gives only the cursor after its last entry. So if some entries do not
	 * fit, take a shorter batch, and measure that too: the table may have changed.
	 */
	rcu_read_lock();
	do {
		after = *cursor;
		found = chtable_next_batch(&table->index, &after, entries, nr);
		nr = count_fitting(entries, found, room, needed);
	} while (nr && nr < found);
	for (i = 0; i < nr; i++) {
		struct chtable_dev_entry *entry = entries[i];

		refcount_inc(&entry->refs);
	}
	rcu_read_unlock();

	if (!nr)
		return found ? -ERANGE : 0;
	*cursor = after;
	return nr;
}

/*
 * Walk past up to @nr entries whose records fit in @room bytes together.
 *
 * Return: the number of @entries, which the caller must put; 0 at the end of the walk;
 * or an error. With -ERANGE, *@needed is the size of the next record.
 */
int chtable_dev_next(struct chtable_dev_table *table, struct chtable_cursor *cursor,
		     void **entries, unsigned int nr, u32 room, u32 *needed)
{
	int idx = srcu_read_lock(&table_users);
	int ret = check_usable(table) ?: next_entries(table, cursor, entries, nr, room, needed);

	srcu_read_unlock(&table_users, idx);
	return ret;
}

static void fill_stats(struct chtable_dev_table *table, struct chtable_ioc_stats *stats)
{
	struct chtable_stats index;

	chtable_get_stats(&table->index, &index);
	*stats = (struct chtable_ioc_stats){
		.entries = index.entries,
		.segments = index.segments,
		.slots = index.slots,
		.depth = index.depth,
		.bytes = index.bytes,
		.splits = index.splits,
		.merges = index.merges,
		.failures = index.failures,
		.used_bytes = percpu_counter_sum_positive(&table->used),
		.max_bytes = min(table->max_bytes, device_limit()),
		.retired_bytes = index.retired_bytes,
	};
}

int chtable_dev_stats(struct chtable_dev_table *table, struct chtable_ioc_stats *stats)
{
	int idx = srcu_read_lock(&table_users);
	int err = check_usable(table);

	if (!err)
		fill_stats(table, stats);
	srcu_read_unlock(&table_users, idx);
	return err;
}

int chtable_dev_table_init(struct chtable_dev_table *table, u64 max_bytes)
{
	int err = percpu_counter_init(&table->used, 0, GFP_KERNEL_ACCOUNT);

	if (err)
		return err;

	table->max_bytes = max_bytes ?: U64_MAX;
	table->revoked = false;
	get_random_bytes(&table->secret, sizeof(table->secret));
	err = chtable_init(&table->index, &index_params);
	if (err)
		percpu_counter_destroy(&table->used);
	return err;
}

/* Turn new users away, and wait for those inside. */
void chtable_dev_table_revoke(struct chtable_dev_table *table)
{
	WRITE_ONCE(table->revoked, true);
	synchronize_srcu(&table_users);
}

static void release_entry(void *entry, void *arg)
{
	chtable_dev_entry_put(entry);
}

/* The table must be revoked, or out of every descriptor's reach. */
void chtable_dev_table_destroy(struct chtable_dev_table *table)
{
	chtable_free_and_destroy(&table->index, release_entry, NULL);
	percpu_counter_add_batch(&device_used, -percpu_counter_sum(&table->used), USED_BATCH);
	percpu_counter_destroy(&table->used);
}

int chtable_dev_tables_init(void)
{
	return percpu_counter_init(&device_used, 0, GFP_KERNEL);
}

void chtable_dev_tables_exit(void)
{
	percpu_counter_destroy(&device_used);
}
