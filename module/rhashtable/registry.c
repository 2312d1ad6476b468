// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The list of all rhashtables that run on chtable, as one file in debugfs. A directory
 * for each would make a table slow to create, and unsafe to destroy in memory reclaim.
 */
#include <linux/chtable.h>
#include <linux/debugfs.h>
#include <linux/mutex.h>
#include <linux/seq_file.h>

#include "registry.h"

static LIST_HEAD(chtable_rht_list);
/* Guards the list. Nothing allocates under it. */
static DEFINE_MUTEX(chtable_rht_mutex);
static struct dentry *chtable_rht_file;

void chtable_rht_register(struct chtable_rht *rht, const char *maker)
{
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
	struct chtable_stats stats;
	struct chtable_rht *rht;

	if (item == &chtable_rht_list) {
		seq_puts(seq, "maker hashes segments bytes splits merges failures\n");
		return 0;
	}
	rht = list_entry(item, struct chtable_rht, list);
	chtable_get_stats(&rht->table, &stats);
	seq_printf(seq, "%s %lu %lu %lu %lu %lu %lu\n", rht->maker, stats.entries, stats.segments,
		   stats.bytes, stats.splits, stats.merges, stats.failures);
	return 0;
}

static const struct seq_operations chtable_rht_sops = {
	.start = chtable_rht_start,
	.next = chtable_rht_next,
	.stop = chtable_rht_stop,
	.show = chtable_rht_show,
};
DEFINE_SEQ_ATTRIBUTE(chtable_rht);

void chtable_rht_registry_init(void)
{
	chtable_rht_file = debugfs_create_file("chtable-rhashtable", 0400, NULL, NULL,
					       &chtable_rht_fops);
}

void chtable_rht_registry_exit(void)
{
	debugfs_remove(chtable_rht_file);
}
