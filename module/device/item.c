// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Keys and values on their way between user memory and a table.
 */
#include <linux/kernel.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "item.h"

/* Gets that a batch looks up together. */
#define GROUP_SIZE	16
/* Entries that a walk takes from the table together. */
#define WALK_STEPS	32

/*
 * Memory that lasts for one call is charged to no cgroup. In a full one, the
 * charge would get a task killed for reading, or for deleting to make room.
 */
#define SCRATCH_GFP	(GFP_KERNEL | __GFP_NOWARN)

/* A key from user space. Most fit in @small, and need no allocation. */
struct key_copy {
	struct chtable_dev_key key;
	u8 small[64];
};

struct get_group {
	struct chtable_ioc_item items[GROUP_SIZE];
	/* These three hold only the items that are valid. */
	struct key_copy copies[GROUP_SIZE];
	const void *keys[GROUP_SIZE];
	void *entries[GROUP_SIZE];
};

static void free_key(struct key_copy *copy)
{
	if (copy->key.data != copy->small)
		kvfree(copy->key.data);
}

/* Check the item of a get or delete, and fetch its key. */
static int fetch_key(struct key_copy *copy, const struct chtable_ioc_item *item)
{
	void *data = copy->small;

	if (item->flags)
		return -EINVAL;
	if (item->key_len > CHTABLE_KEY_MAX)
		return -EMSGSIZE;

	if (item->key_len > sizeof(copy->small)) {
		data = kvmalloc(item->key_len, SCRATCH_GFP);
		if (!data)
			return -ENOMEM;
	}

	copy->key = (struct chtable_dev_key){ .data = data, .len = item->key_len };
	if (copy_from_user(data, u64_to_user_ptr(item->key), item->key_len)) {
		free_key(copy);
		return -EFAULT;
	}
	return 0;
}

/* Finish a get with what the lookup found, and put that. */
static int deliver_value(struct chtable_ioc_item *item, struct chtable_dev_entry *entry)
{
	int err = 0;

	if (!entry)
		return -ENOENT;

	if (entry->value_len > item->value_len)
		err = -ERANGE;
	else if (copy_to_user(u64_to_user_ptr(item->value), entry->data + entry->key_len,
			      entry->value_len))
		err = -EFAULT;

	item->value_len = entry->value_len;
	chtable_dev_entry_put(entry);
	return err;
}

int chtable_dev_get(struct chtable_dev_table *table, struct chtable_ioc_item *item)
{
	struct key_copy copy;
	const void *key = &copy.key;
	void *entry;
	int err;

	err = fetch_key(&copy, item);
	if (err)
		return err;

	err = chtable_dev_lookup(table, &key, &entry, 1);
	free_key(&copy);
	return err ?: deliver_value(item, entry);
}

int chtable_dev_put(struct chtable_dev_table *table, const struct chtable_ioc_item *item)
{
	struct chtable_dev_entry *entry;
	int err;

	if (item->flags & ~(CHTABLE_PUT_NOREPLACE | CHTABLE_PUT_WHICH_LIMIT))
		return -EINVAL;
	if (item->key_len > CHTABLE_KEY_MAX || item->value_len > CHTABLE_VALUE_MAX)
		return -EMSGSIZE;

	entry = chtable_dev_entry_alloc(item->key_len, item->value_len);
	if (!entry)
		return -ENOMEM;

	if (copy_from_user(entry->data, u64_to_user_ptr(item->key), item->key_len) ||
	    copy_from_user(entry->data + item->key_len, u64_to_user_ptr(item->value),
			   item->value_len))
		err = -EFAULT;
	else
		err = chtable_dev_store(table, entry, !(item->flags & CHTABLE_PUT_NOREPLACE));
	if (err)
		chtable_dev_entry_put(entry);
	if (err == -EDQUOT && !(item->flags & CHTABLE_PUT_WHICH_LIMIT))
		return -ENOSPC;
	return err;
}

int chtable_dev_delete(struct chtable_dev_table *table, const struct chtable_ioc_item *item)
{
	struct key_copy copy;
	int err;

	err = fetch_key(&copy, item);
	if (err)
		return err;

	err = chtable_dev_remove(table, &copy.key);
	free_key(&copy);
	return err;
}

static struct chtable_ioc_item __user *user_item(const struct chtable_ioc_batch *batch, u32 index)
{
	return u64_to_user_ptr(batch->items) + (size_t)index * batch->item_size;
}

/* An item from a newer header fails by its status; one out of reach ends the batch. */
static int fetch_item(const struct chtable_ioc_batch *batch, u32 index,
		      struct chtable_ioc_item *item)
{
	int err = copy_struct_from_user(item, sizeof(*item), user_item(batch, index),
					batch->item_size);

	item->status = err;
	return err == -E2BIG ? 0 : err;
}

/* Hand back the results of the first item that is not done yet. */
static int complete_item(struct chtable_ioc_batch *batch, const struct chtable_ioc_item *item)
{
	struct chtable_ioc_item __user *uitem = user_item(batch, batch->done);

	if (batch->op == CHTABLE_OP_GET && (!item->status || item->status == -ERANGE) &&
	    put_user(item->value_len, &uitem->value_len))
		return -EFAULT;
	if (put_user(item->status, &uitem->status))
		return -EFAULT;

	batch->done++;
	batch->failed += !!item->status;
	return 0;
}

static int batch_write_one(struct chtable_dev_table *table, struct chtable_ioc_batch *batch)
{
	struct chtable_ioc_item item;
	int err;

	err = fetch_item(batch, batch->done, &item);
	if (err)
		return err;

	if (!item.status)
		item.status = batch->op == CHTABLE_OP_PUT ? chtable_dev_put(table, &item) :
							    chtable_dev_delete(table, &item);
	return item.status == -EIDRM ? -EIDRM : complete_item(batch, &item);
}

static int batch_get_group(struct chtable_dev_table *table, struct chtable_ioc_batch *batch,
			   struct get_group *group)
{
	unsigned int i, nr, nr_keys = 0;
	struct chtable_ioc_item *item;
	void **entry = group->entries;
	int err;

	/* An item out of reach ends this group, and fails as the first of the next. */
	for (nr = 0; nr < GROUP_SIZE && batch->done + nr < batch->nr; nr++) {
		item = &group->items[nr];
		if (fetch_item(batch, batch->done + nr, item))
			break;
		if (!item->status)
			item->status = fetch_key(&group->copies[nr_keys], item);
		if (!item->status) {
			group->keys[nr_keys] = &group->copies[nr_keys].key;
			nr_keys++;
		}
	}
	if (!nr)
		return -EFAULT;

	err = chtable_dev_lookup(table, group->keys, group->entries, nr_keys);
	for (i = 0; i < nr_keys; i++)
		free_key(&group->copies[i]);
	if (err)
		return err;

	/* Go on after an error, as every entry must be put. */
	for (i = 0; i < nr; i++) {
		item = &group->items[i];
		if (!item->status)
			item->status = deliver_value(item, *entry++);
		if (!err)
			err = complete_item(batch, item);
		cond_resched();
	}
	return err;
}

/* The counts in @batch must start at zero. */
int chtable_dev_batch(struct chtable_dev_table *table, struct chtable_ioc_batch *batch)
{
	struct get_group *group = NULL;
	int err = 0;

	if (batch->flags || batch->op < CHTABLE_OP_GET || batch->op > CHTABLE_OP_DELETE ||
	    batch->item_size < CHTABLE_ITEM_SIZE_VER0 || !IS_ALIGNED(batch->item_size, 8))
		return -EINVAL;
	if (batch->item_size > PAGE_SIZE)
		return -E2BIG;
	if (batch->nr > CHTABLE_ITEMS_MAX)
		return -EMSGSIZE;

	if (batch->op == CHTABLE_OP_GET) {
		group = kmalloc(sizeof(*group), SCRATCH_GFP);
		if (!group)
			return -ENOMEM;
	}

	while (!err && batch->done < batch->nr) {
		if (fatal_signal_pending(current))
			err = -EINTR;
		else if (group)
			err = batch_get_group(table, batch, group);
		else
			err = batch_write_one(table, batch);
		cond_resched();
	}

	kfree(group);
	return err;
}

static int append_record(struct chtable_ioc_next *next, const struct chtable_dev_entry *entry)
{
	struct chtable_ioc_record __user *dst = u64_to_user_ptr(next->buf) + next->len;
	struct chtable_ioc_record record = {
		.key_len = entry->key_len,
		.value_len = entry->value_len,
	};

	if (copy_to_user(dst, &record, sizeof(record)) ||
	    copy_to_user(dst + 1, entry->data, record.key_len + record.value_len))
		return -EFAULT;

	next->nr++;
	next->len += CHTABLE_RECORD_SIZE(record.key_len, record.value_len);
	return 0;
}

/* Copy out @nr entries that are known to fit, and put them all even after an error. */
static int append_records(struct chtable_ioc_next *next, void **entries, unsigned int nr)
{
	unsigned int i;
	int err = 0;

	for (i = 0; i < nr; i++) {
		if (fatal_signal_pending(current))
			err = -EINTR;
		err = err ?: append_record(next, entries[i]);
		chtable_dev_entry_put(entries[i]);
		cond_resched();
	}
	return err;
}

int chtable_dev_walk(struct chtable_dev_table *table, struct chtable_ioc_next *next)
{
	struct chtable_cursor cursor = { .pos = next->cursor };
	void *entries[WALK_STEPS];
	u32 needed = 0;
	int ret;

	if (next->flags)
		return -EINVAL;

	next->nr = 0;
	next->len = 0;
	while ((ret = chtable_dev_next(table, &cursor, entries, WALK_STEPS,
				       next->buf_len - next->len, &needed)) > 0) {
		ret = append_records(next, entries, ret);
		if (ret)
			return ret;
	}

	if (ret == -ERANGE && next->nr)
		ret = 0;
	if (ret == -ERANGE)
		next->len = needed;
	if (!ret)
		next->cursor = cursor.pos;
	return ret;
}
