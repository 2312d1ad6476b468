// SPDX-License-Identifier: GPL-2.0
/*
 * Single calls that only kernel code can make. Reading a file in chtable_probe/
 * in debugfs makes them and prints what came of it, for a script to judge.
 */
#include <linux/chtable.h>
#include <linux/completion.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

/* More than a small reservation and its spares hold. */
#define NR_KEYS		4096

/* An object is only its key. */
static const struct chtable_params probe_params = { .key_len = sizeof(u64) };

struct probe {
	struct chtable table;
	u64 *keys;
	unsigned int nr_added;
	int err;
	bool in_hardirq;
	struct irq_work work;
	struct completion done;
};

static struct dentry *probe_dir;

static void probe_fill(struct probe *probe, gfp_t gfp)
{
	for (probe->err = 0; probe->nr_added < NR_KEYS; probe->nr_added++) {
		probe->err = chtable_insert(&probe->table, &probe->keys[probe->nr_added], gfp);
		if (probe->err)
			break;
	}
}

static void probe_show_fill(struct seq_file *m, const char *name, struct probe *probe)
{
	seq_printf(m, "%s %d\n%s_added %u\n%s_entries %lu\n", name, probe->err,
		   name, probe->nr_added, name, chtable_count(&probe->table));
}

static void probe_fill_in_irq(struct irq_work *work)
{
	struct probe *probe = container_of(work, struct probe, work);

	probe->in_hardirq = in_hardirq();
	probe_fill(probe, GFP_ATOMIC);
	complete(&probe->done);
}

/* Fill an unreserved table from a hard interrupt, then from a task, with GFP_ATOMIC. */
static int probe_hardirq(struct seq_file *m, struct probe *probe)
{
	int err;

	/* The table has a segment, so what stops the interrupt is that it is full. */
	err = chtable_insert(&probe->table, &probe->keys[probe->nr_added++], GFP_KERNEL);
	if (err)
		return err;

	init_completion(&probe->done);
	probe->work = IRQ_WORK_INIT_HARD(probe_fill_in_irq);
	irq_work_queue(&probe->work);
	wait_for_completion(&probe->done);
	/* The interrupt still touches the work after the call. */
	synchronize_rcu();
	seq_printf(m, "in_hardirq %d\n", probe->in_hardirq);
	probe_show_fill(m, "irq", probe);

	probe_fill(probe, GFP_ATOMIC);
	probe_show_fill(m, "task", probe);
	return 0;
}

/* Outgrow a reservation, then shrink to nothing. Needs a machine with one CPU. */
static int probe_exhaust(struct seq_file *m, struct probe *probe)
{
	struct chtable_stats stats;
	int err;

	err = chtable_reserve(&probe->table, 1, GFP_KERNEL);
	if (err)
		return err;

	/* This keeps the refill from running. */
	local_irq_disable();
	probe_fill(probe, CHTABLE_NOALLOC);
	local_irq_enable();
	probe_show_fill(m, "fill", probe);

	while (!err && probe->nr_added)
		err = chtable_remove(&probe->table, &probe->keys[--probe->nr_added]);
	err = err ?: chtable_reserve(&probe->table, 0, GFP_KERNEL);
	if (err)
		return err;
	do {
		if (msleep_interruptible(20))
			return -EINTR;
		chtable_get_stats(&probe->table, &stats);
	} while (stats.bytes);

	seq_printf(m, "splits %lu\nmerges %lu\n", stats.splits, stats.merges);
	return 0;
}

static int probe_lookup_outside_rcu(struct seq_file *m, struct probe *probe)
{
	int err = chtable_insert(&probe->table, probe->keys, GFP_KERNEL);

	/* Harmless, as nothing changes this table. */
	seq_printf(m, "found %d\n", !!chtable_lookup(&probe->table, probe->keys, &probe_params));
	return err;
}

static int probe_lookup_inside_rcu(struct seq_file *m, struct probe *probe)
{
	int found, err = chtable_insert(&probe->table, probe->keys, GFP_KERNEL);

	rcu_read_lock();
	found = !!chtable_lookup(&probe->table, probe->keys, &probe_params);
	rcu_read_unlock();
	rcu_read_lock_bh();
	found += !!chtable_lookup(&probe->table, probe->keys, &probe_params);
	rcu_read_unlock_bh();
	rcu_read_lock_sched();
	found += !!chtable_lookup(&probe->table, probe->keys, &probe_params);
	rcu_read_unlock_sched();

	seq_printf(m, "found %d\n", found);
	return err;
}

static struct probe_file {
	const char *name;
	int (*run)(struct seq_file *m, struct probe *probe);
} probe_files[] = {
	{ "hardirq", probe_hardirq },
	{ "exhaust", probe_exhaust },
	{ "lookup_inside_rcu", probe_lookup_inside_rcu },
	{ "lookup_outside_rcu", probe_lookup_outside_rcu },
};

static int probe_show(struct seq_file *m, void *unused)
{
	struct probe_file *file = m->private;
	struct probe *probe;
	unsigned int i;
	int err = -ENOMEM;

	probe = kzalloc(sizeof(*probe), GFP_KERNEL);
	if (!probe)
		return err;
	probe->keys = kvmalloc_array(NR_KEYS, sizeof(*probe->keys), GFP_KERNEL);
	if (probe->keys) {
		for (i = 0; i < NR_KEYS; i++)
			probe->keys[i] = i;
		err = chtable_init(&probe->table, &probe_params) ?: file->run(m, probe);
		chtable_destroy(&probe->table);
	}
	kvfree(probe->keys);
	kfree(probe);
	return err;
}
DEFINE_SHOW_ATTRIBUTE(probe);

static int __init probe_init(void)
{
	struct probe_file *file;

	probe_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	for (file = probe_files; file < probe_files + ARRAY_SIZE(probe_files); file++)
		debugfs_create_file(file->name, 0400, probe_dir, file, &probe_fops);
	return 0;
}
module_init(probe_init);

static void __exit probe_exit(void)
{
	debugfs_remove(probe_dir);
}
module_exit(probe_exit);

MODULE_DESCRIPTION("Single calls into chtable, for its tests");
MODULE_LICENSE("GPL");
