// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Tables that a script drives, one for each file in chtable_puppet/ in debugfs. Writing
 * "VERB NUMBER [PLACE]" to a file makes calls on its table, and reading it gives the figures.
 */
#include <linux/chtable.h>
#include <linux/cpu.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "rest.h"

#define NR_KEYS		1000000
#define OUTGOING_CPU	1

/*
 * No state of the dying stage is dynamic, so borrow one that x86 does not use. Its teardown
 * comes after the CPU has run its irq_work for the last time.
 */
#define DYING_STATE	CPUHP_AP_ARM_XEN_STARTING

/* An object is only its key, so all tables can share the objects. */
static const struct chtable_params puppet_params = { .key_len = sizeof(u64) };
static u64 *keys;

static struct puppet {
	const char *name;
	struct chtable table;
	/* The table holds the first @nr keys. */
	unsigned int nr;
	/* What the last call returned. */
	int err;
} puppets[] = { { "a" }, { "b" }, { "c" } };

/* The order that is being carried out, kept here because hotplug callbacks take no argument. */
static struct {
	struct puppet *puppet;
	int (*verb)(struct puppet *puppet, unsigned int number);
	unsigned int number;
} order;

static DEFINE_MUTEX(order_mutex);
static struct dentry *puppet_dir;

static void puppet_pause(void)
{
	if (!irqs_disabled())
		cond_resched();
}

static int puppet_insert(struct puppet *puppet, unsigned int entries, gfp_t gfp)
{
	int err;

	if (entries > NR_KEYS)
		return -ERANGE;
	for (; puppet->nr < entries; puppet->nr++) {
		err = chtable_insert(&puppet->table, &keys[puppet->nr], gfp);
		if (err)
			return err;
		puppet_pause();
	}
	return 0;
}

static int puppet_fill(struct puppet *puppet, unsigned int entries)
{
	return puppet_insert(puppet, entries, GFP_KERNEL_ACCOUNT);
}

static int puppet_fill_noalloc(struct puppet *puppet, unsigned int entries)
{
	return puppet_insert(puppet, entries, CHTABLE_NOALLOC);
}

static int puppet_drain(struct puppet *puppet, unsigned int entries)
{
	int err = 0;

	while (!err && puppet->nr > entries) {
		err = chtable_remove(&puppet->table, &keys[--puppet->nr]);
		puppet_pause();
	}
	return err;
}

static int puppet_reserve(struct puppet *puppet, unsigned int entries)
{
	return chtable_reserve(&puppet->table, entries, GFP_KERNEL_ACCOUNT);
}

static int puppet_set_node(struct puppet *puppet, unsigned int nid)
{
	chtable_set_node(&puppet->table, nid);
	return 0;
}

static int puppet_destroy(struct puppet *puppet, unsigned int unused)
{
	chtable_destroy(&puppet->table);
	puppet->nr = 0;
	return 0;
}

static int puppet_rcu_barrier(struct puppet *puppet, unsigned int unused)
{
	rcu_barrier();
	return 0;
}

static const struct puppet_verb {
	const char *name;
	int (*run)(struct puppet *puppet, unsigned int number);
} verbs[] = {
	{ "fill", puppet_fill },
	{ "fill_noalloc", puppet_fill_noalloc },
	{ "drain", puppet_drain },
	{ "reserve", puppet_reserve },
	{ "set_node", puppet_set_node },
	{ "destroy", puppet_destroy },
	{ "rcu_barrier", puppet_rcu_barrier },
	{ }
};

static int puppet_obey(unsigned int cpu)
{
	order.puppet->err = order.verb(order.puppet, order.number);
	return 0;
}

/* Take a CPU offline, and obey in its teardown callback for @state. The CPU stays offline. */
static int puppet_obey_outgoing(enum cpuhp_state state)
{
	int ret = cpuhp_setup_state_nocalls(state, "chtable/puppet", NULL, puppet_obey);
	int err;

	if (ret < 0)
		return ret;
	err = remove_cpu(OUTGOING_CPU);
	cpuhp_remove_state_nocalls(ret ?: state);
	return err > 0 ? -EALREADY : err;
}

static int puppet_obey_at(const char *place)
{
	if (!strcmp(place, "teardown"))
		return puppet_obey_outgoing(CPUHP_AP_ONLINE_DYN);
	if (!strcmp(place, "dying"))
		return puppet_obey_outgoing(DYING_STATE);
	if (!strcmp(place, "irqs_off")) {
		local_irq_disable();
		puppet_obey(0);
		local_irq_enable();
		return 0;
	}
	return *place ? -EINVAL : puppet_obey(0);
}

static ssize_t puppet_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	char line[64] = "", name[16], place[16] = "";
	const struct puppet_verb *verb = verbs;
	unsigned int number = 0;
	int err;

	if (copy_from_user(line, buf, min(len, sizeof(line) - 1)))
		return -EFAULT;
	if (sscanf(line, "%15s %u %15s", name, &number, place) < 1)
		return -EINVAL;
	while (verb->name && strcmp(verb->name, name))
		verb++;
	if (!verb->name)
		return -EINVAL;

	mutex_lock(&order_mutex);
	order.puppet = file_inode(file)->i_private;
	order.verb = verb->run;
	order.number = number;
	err = puppet_obey_at(place);
	mutex_unlock(&order_mutex);
	return err ?: len;
}

static int puppet_show(struct seq_file *m, void *unused)
{
	struct puppet *puppet = m->private;
	struct chtable_stats stats;
	bool rests;

	mutex_lock(&order_mutex);
	rests = table_rests(&puppet->table);
	chtable_get_stats(&puppet->table, &stats);
	seq_printf(m, "%d %lu %lu %lu %lu %d\n", puppet->err, stats.entries, stats.bytes,
		   stats.splits, stats.merges, rests);
	mutex_unlock(&order_mutex);
	return 0;
}

static int puppet_open(struct inode *inode, struct file *file)
{
	return single_open(file, puppet_show, inode->i_private);
}

static const struct file_operations puppet_fops = {
	.owner = THIS_MODULE,
	.open = puppet_open,
	.read = seq_read,
	.write = puppet_write,
	.release = single_release,
};

static int __init puppet_init(void)
{
	struct puppet *puppet;
	unsigned int i;

	keys = kvmalloc_array(NR_KEYS, sizeof(*keys), GFP_KERNEL);
	if (!keys)
		return -ENOMEM;
	for (i = 0; i < NR_KEYS; i++)
		keys[i] = i;

	puppet_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	for (puppet = puppets; puppet < puppets + ARRAY_SIZE(puppets); puppet++) {
		chtable_init(&puppet->table, &puppet_params);
		debugfs_create_file(puppet->name, 0600, puppet_dir, puppet, &puppet_fops);
	}
	return 0;
}
module_init(puppet_init);

static void __exit puppet_exit(void)
{
	unsigned int i;

	debugfs_remove(puppet_dir);
	for (i = 0; i < ARRAY_SIZE(puppets); i++)
		chtable_destroy(&puppets[i].table);
	kvfree(keys);
}
module_exit(puppet_exit);

MODULE_DESCRIPTION("Tables that the tests of chtable drive from scripts");
MODULE_LICENSE("GPL");
