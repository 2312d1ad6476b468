// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Single calls that only kernel code can make. Reading a file in chtable_probe/
 * in debugfs makes them and prints what came of it, for a script to judge.
 */
#include <linux/chtable.h>
#include <linux/completion.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/sched/signal.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "rest.h"

/* More than a reservation of SOME_KEYS and its spare slots hold. */
#define NR_KEYS		4096
#define SOME_KEYS	1000

/* The entries at which a large segment starts to split. */
#define THRESHOLD	232

/* As long as the worker waits before it shrinks a table or finishes its resizes. */
#define POLL_MS		100

/* An object is only its key. */
static const struct chtable_params probe_params = { .key_len = sizeof(u64) };

struct probe {
	struct chtable table;
	u64 *keys;
	unsigned int nr_keys, nr_added;
	int err;
	bool in_hardirq;
	struct irq_work work;
	struct completion done;
};

static struct dentry *probe_dir;

/* A probe's table stays until the next probe, so that a script can see who is charged for it. */
static struct probe *last_probe;
static DEFINE_MUTEX(probe_mutex);

static void probe_fill_to(struct probe *probe, unsigned int entries, gfp_t gfp)
{
	for (probe->err = 0; probe->nr_added < entries; probe->nr_added++) {
		probe->err = chtable_insert(&probe->table, &probe->keys[probe->nr_added], gfp);
		if (probe->err)
			break;
	}
}

static void probe_fill(struct probe *probe, gfp_t gfp)
{
	probe_fill_to(probe, probe->nr_keys, gfp);
}

static int probe_drain(struct probe *probe, unsigned int left)
{
	int err = 0;

	while (!err && probe->nr_added > left)
		err = chtable_remove(&probe->table, &probe->keys[--probe->nr_added]);
	return err;
}

/* probe.sh sends a signal at its deadline, which must end every wait. */
static int probe_sleep(unsigned int ms)
{
	msleep_interruptible(ms);
	return signal_pending(current) ? -EINTR : 0;
}

/* Wait until the workers have done all that they were asked, and the table is that small. */
static int probe_settle(struct probe *probe, unsigned long max_bytes, struct chtable_stats *stats)
{
	struct chtable_health health;
	bool rests;

	do {
		if (probe_sleep(POLL_MS))
			return -EINTR;
		rests = table_rests(&probe->table);
		chtable_get_health(&probe->table, &health);
		chtable_get_stats(&probe->table, stats);
	} while (!rests || health.resizing || stats->bytes > max_bytes);
	return 0;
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
	err = wait_for_completion_interruptible(&probe->done);
	/* The interrupt still touches the work after the call. */
	synchronize_rcu();
	if (err)
		return -EINTR;
	seq_printf(m, "in_hardirq %d\n", probe->in_hardirq);
	probe_show_fill(m, "irq", probe);

	probe_fill(probe, GFP_ATOMIC);
	probe_show_fill(m, "task", probe);
	return 0;
}

static int probe_insert_irqs_off(struct probe *probe)
{
	int err;

	local_irq_disable();
	err = chtable_insert(&probe->table, probe->keys, GFP_ATOMIC);
	local_irq_enable();
	return err;
}

/* The first insert of a table's life, with interrupts off, and a single retry. */
static int probe_first_atomic(struct seq_file *m, struct probe *probe)
{
	struct chtable_stats stats;

	seq_printf(m, "first %d\n", probe_insert_irqs_off(probe));
	do {
		if (probe_sleep(1))
			return -EINTR;
		chtable_get_stats(&probe->table, &stats);
	} while (!stats.bytes);
	/* Give the worker its chance to take the room away again. */
	if (probe_settle(probe, ULONG_MAX, &stats))
		return -EINTR;
	seq_printf(m, "retry %d\n", probe_insert_irqs_off(probe));
	seq_printf(m, "entries %lu\n", chtable_count(&probe->table));
	return 0;
}

/* Outgrow a reservation, then shrink to nothing. Needs a machine with one CPU. */
static int probe_exhaust(struct seq_file *m, struct probe *probe)
{
	struct chtable_stats stats;
	int err;

	err = chtable_reserve(&probe->table, SOME_KEYS, GFP_KERNEL);
	if (err)
		return err;
	chtable_get_stats(&probe->table, &stats);
	seq_printf(m, "reserved_splits %lu\n", stats.splits);

	/* This keeps the worker from growing the table. */
	local_irq_disable();
	probe_fill(probe, CHTABLE_NOALLOC);
	local_irq_enable();
	probe_show_fill(m, "fill", probe);

	err = probe_drain(probe, 0) ?: chtable_reserve(&probe->table, 0, GFP_KERNEL) ?:
	      probe_settle(probe, 0, &stats);
	if (!err)
		seq_printf(m, "splits %lu\nmerges %lu\n", stats.splits, stats.merges);
	return err;
}

/* Start a split, and take its cause away. If the worker was faster, try again. */
static int probe_needless_split(struct seq_file *m, struct probe *probe)
{
	struct chtable_health health;
	struct chtable_stats stats;
	int err;

	do {
		chtable_destroy(&probe->table);
		probe->nr_added = 0;
		/* This makes one large segment, so its first resize is a split. */
		err = chtable_reserve(&probe->table, 150, GFP_KERNEL);
		for (health.resizing = 0; !err && !health.resizing;) {
			if (probe->nr_added == probe->nr_keys)
				return -ENOSPC;
			err = chtable_insert(&probe->table, &probe->keys[probe->nr_added++],
					     GFP_KERNEL);
			chtable_get_health(&probe->table, &health);
		}
		err = err ?: probe_drain(probe, 0) ?: probe_settle(probe, PAGE_SIZE, &stats);
	} while (!err && stats.splits);
	if (!err)
		seq_printf(m, "id %u\n", health.id);
	return err;
}

static u64 probe_score(const void *key)
{
	return *(const u64 *)key;
}

/* Go on inserting at a limit of SOME_KEYS. */
static int probe_evict(struct seq_file *m, struct probe *probe)
{
	static const struct chtable_params params = {
		.key_len = sizeof(u64),
		.max_entries = SOME_KEYS,
	};
	int err = chtable_init(&probe->table, &params);
	unsigned int i, victims = 0;
	void *victim;

	for (i = 0; !err && i < probe->nr_keys; i++) {
		err = chtable_insert_or_evict(&probe->table, &probe->keys[i], GFP_KERNEL,
					      probe_score, &victim);
		victims += !!victim;
	}
	seq_printf(m, "victims %u\n", victims);
	return err;
}

/* Empty a table that has been filled, and wait until it has shrunk to nothing. */
static int probe_ebb(struct seq_file *m, struct probe *probe)
{
	struct chtable_stats stats;
	int err;

	probe_show_fill(m, "fill", probe);
	err = probe_drain(probe, 0) ?: probe_settle(probe, 0, &stats);
	if (!err)
		seq_printf(m, "splits %lu\nmerges %lu\n", stats.splits, stats.merges);
	return err;
}

static int probe_wave(struct seq_file *m, struct probe *probe)
{
	probe_fill(probe, GFP_KERNEL);
	return probe_ebb(m, probe);
}

/* The pauses let the worker keep up, which makes for the most requests. */
static int probe_atomic_wave(struct seq_file *m, struct probe *probe)
{
	while (!probe->err && probe->nr_added < probe->nr_keys) {
		probe_fill_to(probe, min(probe->nr_added + 64, probe->nr_keys), GFP_ATOMIC);
		fsleep(100);
	}
	return probe_ebb(m, probe);
}

/* Fill with @gfp, and then remove all but @left keys. */
static int probe_grow(struct seq_file *m, struct probe *probe, gfp_t gfp, unsigned int left)
{
	struct chtable_stats stats;
	int err;

	do {
		probe_fill(probe, gfp);
	} while (probe->err == -ENOBUFS && !probe_sleep(1));
	probe_show_fill(m, "fill", probe);

	err = probe_settle(probe, ULONG_MAX, &stats);
	if (!err && left < probe->nr_added)
		err = probe_drain(probe, left) ?: probe_settle(probe, stats.bytes / 2, &stats);
	/* The segments that were replaced are charged until they are freed. */
	rcu_barrier();
	seq_printf(m, "bytes %lu\n", stats.bytes);
	return err;
}

/* The same after reserving a little with @reserve_gfp. */
static int probe_outgrow(struct seq_file *m, struct probe *probe, gfp_t reserve_gfp, gfp_t gfp,
			 unsigned int left)
{
	return chtable_reserve(&probe->table, 100, reserve_gfp) ?: probe_grow(m, probe, gfp, left);
}

static int probe_uncharged(struct seq_file *m, struct probe *probe)
{
	return probe_outgrow(m, probe, GFP_KERNEL, CHTABLE_NOALLOC, probe->nr_keys);
}

static int probe_charged(struct seq_file *m, struct probe *probe)
{
	return probe_outgrow(m, probe, GFP_KERNEL_ACCOUNT, GFP_KERNEL_ACCOUNT, probe->nr_keys);
}

static int probe_charged_noalloc(struct seq_file *m, struct probe *probe)
{
	return probe_outgrow(m, probe, GFP_KERNEL_ACCOUNT, CHTABLE_NOALLOC, probe->nr_keys);
}

static int probe_charged_shrunk(struct seq_file *m, struct probe *probe)
{
	return probe_outgrow(m, probe, GFP_KERNEL_ACCOUNT, GFP_KERNEL_ACCOUNT, probe->nr_keys / 6);
}

/* The only accounted call is an insert below the threshold, which has nothing to allocate. */
static int probe_charged_early(struct seq_file *m, struct probe *probe)
{
	struct chtable_stats stats;
	int err;

	probe_fill_to(probe, THRESHOLD - 2, GFP_KERNEL);
	err = probe->err ?: probe_settle(probe, ULONG_MAX, &stats);
	if (err)
		return err;
	seq_printf(m, "splits_before %lu\n", stats.splits);

	probe_fill_to(probe, THRESHOLD - 1, GFP_NOWAIT | __GFP_ACCOUNT);
	for (err = probe->err; !err && !stats.splits; err = probe_sleep(1))
		chtable_get_stats(&probe->table, &stats);
	if (err)
		return err;
	seq_printf(m, "splits_after %lu\n", stats.splits);
	return probe_grow(m, probe, CHTABLE_NOALLOC, probe->nr_keys);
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
	unsigned int nr_keys;
} probe_files[] = {
	{ "hardirq", probe_hardirq, NR_KEYS },
	{ "first_atomic", probe_first_atomic, 1 },
	{ "exhaust", probe_exhaust, NR_KEYS },
	{ "needless_split", probe_needless_split, NR_KEYS },
	{ "evict", probe_evict, SOME_KEYS + 100 },
	{ "small_wave", probe_wave, 20000 },
	{ "large_wave", probe_wave, 300000 },
	{ "atomic_wave", probe_atomic_wave, 100000 },
	{ "uncharged", probe_uncharged, 100000 },
	{ "charged", probe_charged, 100000 },
	{ "charged_noalloc", probe_charged_noalloc, 100000 },
	{ "charged_shrunk", probe_charged_shrunk, 100000 },
	{ "charged_early", probe_charged_early, 100000 },
	{ "lookup_inside_rcu", probe_lookup_inside_rcu, 1 },
	{ "lookup_outside_rcu", probe_lookup_outside_rcu, 1 },
};

static struct probe *probe_alloc(unsigned int nr_keys)
{
	struct probe *probe = kzalloc(sizeof(*probe), GFP_KERNEL);

	if (!probe)
		return NULL;
	probe->keys = kvmalloc_array(nr_keys, sizeof(*probe->keys), GFP_KERNEL);
	if (!probe->keys || chtable_init(&probe->table, &probe_params)) {
		kvfree(probe->keys);
		kfree(probe);
		return NULL;
	}
	for (; probe->nr_keys < nr_keys; probe->nr_keys++)
		probe->keys[probe->nr_keys] = probe->nr_keys;
	return probe;
}

static void probe_free(struct probe *probe)
{
	if (!probe)
		return;
	chtable_destroy(&probe->table);
	kvfree(probe->keys);
	kfree(probe);
}

static int probe_show(struct seq_file *m, void *unused)
{
	struct probe_file *file = m->private;
	int err;

	mutex_lock(&probe_mutex);
	probe_free(last_probe);
	last_probe = probe_alloc(file->nr_keys);
	err = last_probe ? file->run(m, last_probe) : -ENOMEM;
	mutex_unlock(&probe_mutex);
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
	probe_free(last_probe);
}
module_exit(probe_exit);

MODULE_DESCRIPTION("Single calls into chtable, for its tests");
MODULE_LICENSE("GPL");
