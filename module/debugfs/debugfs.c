// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * chtable/<name>/ in debugfs. It shows shapes and counts: no key, hash, seed
 * or address. debugfs_remove() waits for readers, so the table outlives them.
 */
#include <linux/chtable-compat.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "check.h"
#include "core/stats.h"
#include "debugfs.h"
#include "figures.h"
#include "layout/directory.h"
#include "layout/id.h"

#define BAR	"##################################################"

static struct dentry *chtable_debugfs_root;
/* Makes looking for a name and taking it one step, and guards each table's dentry. */
static DEFINE_MUTEX(chtable_debugfs_mutex);

static int chtable_stats_show(struct seq_file *m, void *unused)
{
	struct chtable_health health;
	struct chtable_stats stats;
	unsigned int load;

	chtable_get_stats(m->private, &stats);
	chtable_get_health(m->private, &health);
	load = chtable_load_permille(&stats);

	seq_printf(m, "entries %lu\n", stats.entries);
	seq_printf(m, "segments %lu\n", stats.segments);
	seq_printf(m, "depth %lu\n", stats.depth);
	seq_printf(m, "bytes %lu\n", stats.bytes);
	seq_printf(m, "load %u.%03u\n", load / 1000, load % 1000);
	seq_printf(m, "splits %lu\n", stats.splits);
	seq_printf(m, "merges %lu\n", stats.merges);
	seq_printf(m, "failures %lu\n", stats.failures);
	seq_printf(m, "retired_bytes %lu\n", stats.retired_bytes);
	seq_printf(m, "id %u\n", health.id);
	seq_printf(m, "reserved %lu\n", health.reserved);
	seq_printf(m, "max_entries %lu\n", health.max_entries);
	seq_printf(m, "fullest %u.%03u\n", health.fullest / 1000, health.fullest % 1000);
	seq_printf(m, "starved %lu\n", health.starved);
	seq_printf(m, "resizing %lu\n", health.resizing);
	seq_printf(m, "refused_nomem %lu\n", health.refused_nomem);
	seq_printf(m, "refused_nobufs %lu\n", health.refused_nobufs);
	seq_printf(m, "refused_limit %lu\n", health.refused_limit);
	seq_printf(m, "refused_collisions %lu\n", health.refused_collisions);
	seq_printf(m, "evictions %lu\n", health.evictions);
	seq_printf(m, "prepared %lu\n", health.prepared);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(chtable_stats);

static void chtable_print_bars(struct seq_file *m, const char *value, const char *unit,
			       const unsigned long *rows)
{
	unsigned int i, width, nr = 0;
	unsigned long peak = 0;

	for (i = 0; i < HISTOGRAM_ROWS; i++) {
		peak = max(peak, rows[i]);
		if (rows[i])
			nr = i + 1;
	}

	seq_printf(m, "%8s %10s\n", value, unit);
	for (i = 0; i < nr; i++) {
		width = DIV64_U64_ROUND_UP((u64)rows[i] * strlen(BAR), peak);
		seq_printf(m, "%7u%c %10lu %.*s\n", i, i == HISTOGRAM_ROWS - 1 ? '+' : ' ',
			   rows[i], width, BAR);
	}
}

static int chtable_histogram_show(struct seq_file *m, void *unused)
{
	struct chtable_histogram histogram;

	chtable_get_histogram(m->private, &histogram);
	chtable_print_bars(m, "distance", "entries", histogram.distances);
	seq_putc(m, '\n');
	chtable_print_bars(m, "cluster", "buckets", histogram.clusters);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(chtable_histogram);

static int chtable_check_show(struct seq_file *m, void *unused)
{
	const char *fault = chtable_check(m->private);

	if (fault)
		seq_printf(m, "corrupt: %s\n", fault);
	else
		seq_puts(m, "ok\n");
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(chtable_check);

/* The file's position is 0 for the heading, then a hash plus 1. */
static void *chtable_segments_start(struct seq_file *m, loff_t *pos)
{
	struct chtable *table = file_inode(m->file)->i_private;
	struct chtable_row *row = m->private;

	if (!*pos)
		return SEQ_START_TOKEN;
	cond_resched();
	if (*pos > CHTABLE_END_HASH)
		return NULL;
	return chtable_get_row(table, *pos - 1, row) ? row : NULL;
}

static void *chtable_segments_next(struct seq_file *m, void *v, loff_t *pos)
{
	struct chtable_row *row = v;

	*pos = 1 + (v == SEQ_START_TOKEN ? 0 : chtable_end_hash(row->view.depth, row->hash));
	return chtable_segments_start(m, pos);
}

static void chtable_segments_stop(struct seq_file *m, void *v)
{
}

static int chtable_segments_show(struct seq_file *m, void *v)
{
	struct chtable_row *row = v;

	if (v == SEQ_START_TOKEN)
		seq_puts(m, "   index depth entries buckets slots bytes\n");
	else
		seq_printf(m, "%8u %5u %7u %7u %5u %5u\n",
			   (u32)((u64)row->hash >> (32 - row->view.depth)), row->view.depth,
			   row->count, row->view.lines, chtable_slots(row->view),
			   (unsigned int)chtable_segment_bytes(row->view));
	return 0;
}

static const struct seq_operations chtable_segments_ops = {
	.start = chtable_segments_start,
	.next = chtable_segments_next,
	.stop = chtable_segments_stop,
	.show = chtable_segments_show,
};

static int chtable_segments_open(struct inode *inode, struct file *file)
{
	return seq_open_private(file, &chtable_segments_ops, sizeof(struct chtable_row));
}

static const struct file_operations chtable_segments_fops = {
	.owner = THIS_MODULE,
	.open = chtable_segments_open,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = seq_release_private,
};

static int chtable_debugfs_add(struct chtable *table, const char *name, bool may_rename)
{
	struct dentry *dir;

	if (table->debugfs && !may_rename)
		return -EBUSY;

	/* debugfs would log an error for a name that is taken. */
	dir = debugfs_lookup(name, chtable_debugfs_root);
	if (dir) {
		bool own = dir == table->debugfs;

		dput(dir);
		return own ? 0 : -EEXIST;
	}
	if (table->debugfs)
		return debugfs_change_name(table->debugfs, "%s", name);

	dir = debugfs_create_dir(name, chtable_debugfs_root);
	if (IS_ERR(dir))
		return PTR_ERR(dir);

	/* Now, so that a crash dump has the number even if nobody has read it. */
	chtable_id(table);
	debugfs_create_file("stats", 0400, dir, table, &chtable_stats_fops);
	debugfs_create_file("histogram", 0400, dir, table, &chtable_histogram_fops);
	debugfs_create_file("segments", 0400, dir, table, &chtable_segments_fops);
	debugfs_create_file("check", 0400, dir, table, &chtable_check_fops);
	table->debugfs = dir;
	return 0;
}

/* False if debugfs is switched off, or not up yet. */
static bool chtable_debugfs_have_root(void)
{
	lockdep_assert_held(&chtable_debugfs_mutex);
	if (IS_ERR_OR_NULL(chtable_debugfs_root))
		chtable_debugfs_root = debugfs_create_dir("chtable", NULL);
	return !IS_ERR(chtable_debugfs_root);
}

/* When built in, this may come before chtable_debugfs_init(). */
int chtable_debugfs_create(struct chtable *table, const char *name, bool may_rename)
{
	int err = 0;

	mutex_lock(&chtable_debugfs_mutex);
	if (chtable_debugfs_have_root())
		err = chtable_debugfs_add(table, name, may_rename);
	mutex_unlock(&chtable_debugfs_mutex);
	return err;
}

void chtable_debugfs_remove(struct chtable *table)
{
	struct dentry *dir;

	mutex_lock(&chtable_debugfs_mutex);
	dir = table->debugfs;
	table->debugfs = NULL;
	mutex_unlock(&chtable_debugfs_mutex);
	/* Outside the mutex, so that a slow reader does not hold up the naming of other tables. */
	debugfs_remove(dir);
}

void __init chtable_debugfs_init(void)
{
	mutex_lock(&chtable_debugfs_mutex);
	chtable_debugfs_have_root();
	mutex_unlock(&chtable_debugfs_mutex);
}

void chtable_debugfs_exit(void)
{
	debugfs_remove(chtable_debugfs_root);
}
