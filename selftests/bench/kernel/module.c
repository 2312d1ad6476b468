// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The benchmark as a module, for qualify.sh. Writing a command to /proc/chtable_bench
 * makes one measurement, and reading that file then gives its results:
 *
 *	realtime TABLE ENTRIES BURST[:PAUSE]
 *	cases TABLE ENTRIES
 *	throughput TABLE ENTRIES
 *
 * PAUSE is in microseconds, and 20 by default.
 *
 * Nothing runs and nothing is allocated between commands. A signal ends a command.
 */
#include <linux/chtable.h>
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/ktime.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/sched/task.h>
#include <linux/uaccess.h>

#include "realtime.h"

/* Generous bounds on memory: two objects, their arrays and a growing table; and the keys. */
#define BYTES_PER_ENTRY	320
#define BYTES_BESIDES	SZ_32M
/* A signal has to wait for the end of a pause. */
#define MOST_PAUSE_US	999999

static int cpu = -1;
module_param(cpu, int, 0);
MODULE_PARM_DESC(cpu, "The CPU to measure on; by default the last that is online");

static const struct contender * const contenders[] = {
	&bench_chtable, &bench_rhashtable, &bench_rhashtable_tuned, &bench_none,
#ifdef BENCH_SWITCH
	&bench_chtable_rhashtable,
#endif
};

struct command {
	const struct contender *c;
	unsigned int entries;
	bool cases;
	/* Zero for the cases, and for throughput. */
	struct pace pace;
	struct completion done;
};

/* Held during a command, and guards its results. */
static DEFINE_MUTEX(mutex);
static char results[SZ_32K];
static size_t results_len;

int bench_error;
struct mm_struct *bench_mm;

void bench_stop(int err)
{
	cmpxchg(&bench_error, 0, err);
}

/* Once a run has stopped, its tables lack entries, and wrong results are to be expected. */
void bench_wrong(const char *file, int line, const char *cond)
{
	if (!cmpxchg(&bench_error, 0, -EIO))
		pr_err("chtable_bench: wrong result at %s:%d: %s\n", kbasename(file), line, cond);
}

/* Not printk(), since a console can keep interrupts off for milliseconds. */
void bench_print(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	results_len += vscnprintf(results + results_len, sizeof(results) - results_len, format,
				  args);
	va_end(args);
	require(results_len < sizeof(results) - 1);
}

/* Not a sleep, in which some processors stop their counter. */
static void spin(void)
{
	u64 end = ktime_get_ns() + 2 * NSEC_PER_MSEC;

	while (ktime_get_ns() < end)
		cpu_relax();
}

static int command_thread(void *arg)
{
	struct command *cmd = arg;
	struct set set;

	/* Let the terminal finish with the script's last line. */
	msleep(50);
	bench_calibrate(spin);
	if (cmd->cases) {
		if (succeeds(bench_make_objects(&set, KEYS_RANDOM, cmd->entries)))
			bench_cases(cmd->c, &set);
	} else if (cmd->pace.burst) {
		if (succeeds(bench_make_objects(&set, KEYS_RANDOM, cmd->entries)))
			bench_realtime(cmd->c, &set, cmd->pace);
	} else if (succeeds(bench_make_set(&set, KEYS_RANDOM, cmd->entries))) {
		bench_throughput(&(struct run){ cmd->c, &set, "" }, 1, 0);
		bench_solo(cmd->c, &set, false);
	}
	bench_free_set(&set);
	complete(&cmd->done);
	return 0;
}

/* In a thread, so that the caller keeps its CPUs and its priority, and can take a signal. */
static int run_command(struct command *cmd)
{
	unsigned int where = cpu < 0 ? cpumask_last(cpu_online_mask) : cpu;
	struct task_struct *thread;

	if (where >= nr_cpu_ids || !cpu_online(where))
		return -ENODEV;
	/* The tables allocate with GFP_KERNEL, which would rather kill a process than fail. */
	if (PFN_UP((u64)cmd->entries * BYTES_PER_ENTRY + BYTES_BESIDES) > si_mem_available())
		return -ENOMEM;

	thread = kthread_create(command_thread, cmd, KBUILD_MODNAME);
	if (IS_ERR(thread))
		return PTR_ERR(thread);
	kthread_bind(thread, where);
	get_task_struct(thread);
	bench_error = 0;
	bench_mm = current->mm;
	init_completion(&cmd->done);
	wake_up_process(thread);

	if (wait_for_completion_interruptible(&cmd->done))
		bench_stop(-EINTR);
	kthread_stop(thread);
	put_task_struct(thread);
	return bench_error;
}

static int parse_command(struct command *cmd, const char *text)
{
	struct pace pace = { .pause_us = BENCH_PAUSE_US };
	char table[32];
	unsigned int i;

	if (sscanf(text, "realtime %31s %u %u:%u", table, &cmd->entries, &pace.burst,
		   &pace.pause_us) >= 3) {
		if (!pace.burst || !pace.pause_us || pace.pause_us > MOST_PAUSE_US)
			return -EINVAL;
		cmd->pace = pace;
	} else if (sscanf(text, "cases %31s %u", table, &cmd->entries) == 2) {
		cmd->cases = true;
	} else if (sscanf(text, "throughput %31s %u", table, &cmd->entries) != 2) {
		return -EINVAL;
	}
	for (i = 0; i < ARRAY_SIZE(contenders); i++) {
		if (!strcmp(table, contenders[i]->name))
			cmd->c = contenders[i];
	}
	if (!cmd->c || (!cmd->pace.burst && !cmd->c->lookup))
		return -EINVAL;
	return cmd->entries && cmd->entries <= CHTABLE_MAX_ENTRIES ? 0 : -EINVAL;
}

static ssize_t bench_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	struct command cmd = { };
	char text[80] = "";
	int err;

	if (len >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, buf, len))
		return -EFAULT;
	err = parse_command(&cmd, text);
	if (err)
		return err;

	if (mutex_lock_interruptible(&mutex))
		return -EINTR;
	results_len = 0;
	err = run_command(&cmd);
	if (err)
		results_len = 0;
	mutex_unlock(&mutex);
	return err ?: len;
}

static ssize_t bench_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	ssize_t ret;

	if (mutex_lock_interruptible(&mutex))
		return -EINTR;
	ret = simple_read_from_buffer(buf, len, pos, results, results_len);
	mutex_unlock(&mutex);
	return ret;
}

static const struct proc_ops bench_ops = {
	.proc_read = bench_read,
	.proc_write = bench_write,
	.proc_lseek = default_llseek,
};

static int __init bench_init(void)
{
	return proc_create(KBUILD_MODNAME, 0600, NULL, &bench_ops) ? 0 : -ENOMEM;
}
module_init(bench_init);

/* Removing the file waits for a command that is still running. */
static void __exit bench_exit(void)
{
	remove_proc_entry(KBUILD_MODNAME, NULL);
}
module_exit(bench_exit);

MODULE_DESCRIPTION("Latency and throughput of chtable, beside rhashtable");
MODULE_LICENSE("GPL");
