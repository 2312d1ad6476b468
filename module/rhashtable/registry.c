// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The list of all rhashtables that run on chtable, as two files in debugfs. A directory
 * for each would make a table slow to create, and unsafe to destroy in memory reclaim.
 */
#include <linux/chtable.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/seq_file.h>

#include "core/stats.h"
#include "debugfs/check.h"
#include "layout/id.h"
#include "registry.h"

static LIST_HEAD(chtable_rht_list);
/* Guards the list. Nothing allocates under it. */
static DEFINE_MUTEX(chtable_rht_mutex);
static struct dentry *chtable_rht_file, *chtable_rht_check_file;

void chtable_rht_register(struct chtable_rht *rht, const char *maker, unsigned int max_entries)
{
	/* Now, so that a crash dump has the number even if nobody has read it. */
	chtable_id(&rht->table);
	rht->max_entries = max_entries;
	strscpy(rht->maker, maker, sizeof(rht->maker));
	mutex_lock(&chtable_rht_mutex);
	list_add_tail(&rht->list, &chtable_rht_list);
	mutex_unlock(&chtable_rht_mutex);
}

void chtable_rht_unregister(struct chtable_rht *rht)
{
	mutex_lock(&chtable_rht_mutex);
	list_del(&rht->list);
	mutex_unlock(&chtable_rht_mutex);
}

static void *chtable_rht_start(struct seq_file *seq, loff_t *pos)
{
	mutex_lock(&chtable_rht_mutex);
	return seq_list_start_head(&chtable_rht_list, *pos);
}

static void *chtable_rht_next(struct seq_file *seq, void *item, loff_t *pos)
{
	return seq_list_next(item, &chtable_rht_list, pos);
}

static void chtable_rht_stop(struct seq_file *seq, void *item)
{
	mutex_unlock(&chtable_rht_mutex);
}

static int chtable_rht_show(struct seq_file *seq, void *item)
{
	struct chtable_health health;
	struct chtable_stats stats;
	struct chtable_rht *rht;
	unsigned int load;

	if (item == &chtable_rht_list) {
		seq_puts(seq, "maker hashes segments bytes splits merges failures");
		seq_puts(seq, " id depth load retired_bytes reserved max_entries fullest");
		seq_puts(seq, " starved resizing refused_nomem refused_nobufs refused_limit");
		seq_puts(seq, " refused_collisions evictions longest_chain overflow\n");
		return 0;
	}
	rht = list_entry(item, struct chtable_rht, list);
	chtable_get_stats(&rht->table, &stats);
	chtable_get_health(&rht->table, &health);
	load = chtable_load_permille(&stats);

	seq_escape_str(seq, rht->maker, ESCAPE_OCTAL | ESCAPE_NAP | ESCAPE_APPEND, " \\");
	seq_printf(seq, " %lu %lu %lu %lu %lu %lu", stats.entries, stats.segments, stats.bytes,
		   stats.splits, stats.merges, stats.failures);
	seq_printf(seq, " %u %lu %u.%03u %lu %lu %u %u.%03u", health.id, stats.depth,
		   load / 1000, load % 1000, stats.retired_bytes, health.reserved,
		   rht->max_entries, health.fullest / 1000, health.fullest % 1000);
	seq_printf(seq, " %lu %lu %lu %lu %lu", health.starved, health.resizing,
		   health.refused_nomem, health.refused_nobufs, health.refused_limit);
	seq_printf(seq, " %lu %lu %u %u\n", health.refused_collisions, health.evictions,
		   READ_ONCE(rht->longest_chain), READ_ONCE(rht->overflowed));
	return 0;
}

static const struct seq_operations chtable_rht_sops = {
	.start = chtable_rht_start,
	.next = chtable_rht_next,
	.stop = chtable_rht_stop,
	.show = chtable_rht_show,
};
DEFINE_SEQ_ATTRIBUTE(chtable_rht);

/* Each open file has an id as its private data: the table to check, or 0 for all. */
static int chtable_rht_check_show(struct seq_file *seq, void *item)
{
	u32 id, wanted = *(u32 *)seq->private;
	struct chtable *table;
	const char *fault;

	if (item == &chtable_rht_list)
		return 0;
	table = &list_entry(item, struct chtable_rht, list)->table;
	id = chtable_id(table);
	if (wanted && wanted != id)
		return 0;

	/* The core never sees the keys of these tables. */
	fault = chtable_check_layout(table);
	if (fault)
		seq_printf(seq, "%u corrupt: %s\n", id, fault);
	else
		seq_printf(seq, "%u ok\n", id);
	return 0;
}

static const struct seq_operations chtable_rht_check_sops = {
	.start = chtable_rht_start,
	.next = chtable_rht_next,
	.stop = chtable_rht_stop,
	.show = chtable_rht_check_show,
};

static int chtable_rht_check_open(struct inode *inode, struct file *file)
{
	return seq_open_private(file, &chtable_rht_check_sops, sizeof(u32));
}

static ssize_t chtable_rht_check_write(struct file *file, const char __user *buf, size_t len,
				       loff_t *pos)
{
	struct seq_file *seq = file->private_data;
	struct chtable_rht *rht;
	ssize_t ret;
	u32 id;

	ret = kstrtou32_from_user(buf, len, 10, &id);
	if (ret)
		return ret;

	ret = -ENOENT;
	mutex_lock(&chtable_rht_mutex);
	list_for_each_entry(rht, &chtable_rht_list, list) {
		if (chtable_id(&rht->table) == id) {
			*(u32 *)seq->private = id;
			*pos = 0;
			ret = len;
			break;
		}
	}
	mutex_unlock(&chtable_rht_mutex);
	return ret;
}

static const struct file_operations chtable_rht_check_fops = {
	.owner = THIS_MODULE,
	.open = chtable_rht_check_open,
	.read = seq_read,
	.write = chtable_rht_check_write,
	.llseek = seq_lseek,
	.release = seq_release_private,
};

void chtable_rht_registry_init(void)
{
	chtable_rht_file = debugfs_create_file("chtable-rhashtable", 0400, NULL, NULL,
					       &chtable_rht_fops);
	chtable_rht_check_file = debugfs_create_file("chtable-rhashtable-check", 0600, NULL, NULL,
						     &chtable_rht_check_fops);
}

void chtable_rht_registry_exit(void)
{
	debugfs_remove(chtable_rht_check_file);
	debugfs_remove(chtable_rht_file);
}
