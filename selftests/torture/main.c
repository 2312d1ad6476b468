// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The torture module. Writing a number of seconds to chtable_torture/run in
 * debugfs runs it, and chtable_torture/report then tells the outcome. It cannot
 * run as it loads, because a guest has only one CPU by then.
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/seq_file.h>

#include "torture.h"

static unsigned long seed;
module_param(seed, ulong, 0444);
MODULE_PARM_DESC(seed, "Seed of the actors' choices");

static unsigned int overtime = 600;
module_param(overtime, uint, 0444);
MODULE_PARM_DESC(overtime, "Seconds that a slow machine gets to complete the counts and waves");

static bool large;
module_param(large, bool, 0444);
MODULE_PARM_DESC(large, "Add a table whose waves take 140,000 entries");

static DEFINE_MUTEX(torture_mutex);
static struct dentry *torture_dir;

void torture_actor_init(struct torture_actor *actor, enum torture_context context)
{
	static atomic_t nr_actors;

	*actor = (struct torture_actor){ .context = context };
	prandom_seed_state(&actor->random, seed * 1009 + atomic_inc_return(&nr_actors));
}

/* Sleep a little. False if the run should end. */
static bool torture_doze(void)
{
	msleep(100);
	return !torture_failed() && !fatal_signal_pending(current);
}

static bool torture_doze_until(time64_t limit, const char *what)
{
	if (ktime_get_seconds() > limit && !torture_failed())
		torture_fail(TORTURE_STUCK, "gave up waiting for %s", what);
	return torture_doze();
}

static void torture_wait(unsigned int seconds)
{
	time64_t end = ktime_get_seconds() + seconds;
	struct torture_table *t;

	while (ktime_get_seconds() < end && torture_doze())
		;

	/* Each wave must end, or a table that stopped shrinking midway would pass. */
	end += overtime;
	torture_for_each_table(t)
		t->last_wave = READ_ONCE(t->waves) + 1;
	torture_for_each_table(t) {
		while (READ_ONCE(t->waves) < t->last_wave && torture_doze_until(end, t->name))
			;
	}
	while (!torture_covered() && torture_doze_until(end, "the counts"))
		;
}

static int torture_run(void *unused, u64 seconds)
{
	int err;

	/* It takes a second CPU to send NMIs. */
	if (seconds > INT_MAX || num_online_cpus() < 2)
		return -EINVAL;
	if (!mutex_trylock(&torture_mutex))
		return -EBUSY;

	err = torture_contexts_start();
	if (err)
		goto unlock;
	err = torture_waves_start();
	if (!err) {
		torture_wait(seconds);
		torture_waves_stop();
	}
	torture_contexts_stop();
	torture_tables_audit();
unlock:
	mutex_unlock(&torture_mutex);
	return err;
}
DEFINE_DEBUGFS_ATTRIBUTE(torture_run_fops, NULL, torture_run, "%llu\n");
DEFINE_SHOW_ATTRIBUTE(torture_report);

static int __init torture_init(void)
{
	int err;

	err = torture_objects_init();
	if (err)
		return err;
	err = torture_race_init() ?: torture_reuse_init() ?: torture_tables_init(large);
	if (err) {
		torture_reuse_exit();
		torture_race_exit();
		torture_objects_exit();
		return err;
	}

	torture_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file_unsafe("run", 0200, torture_dir, NULL, &torture_run_fops);
	debugfs_create_file("report", 0400, torture_dir, NULL, &torture_report_fops);
	return 0;
}
module_init(torture_init);

static void __exit torture_exit(void)
{
	debugfs_remove(torture_dir);
	torture_tables_exit();
	torture_reuse_exit();
	torture_race_exit();
	torture_objects_exit();
}
module_exit(torture_exit);

MODULE_DESCRIPTION("Torture test for chtable");
MODULE_LICENSE("GPL");
