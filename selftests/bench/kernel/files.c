// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The cases that read a file of debugfs. No other process takes part, since its start and
 * its end would delay the timer too.
 */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/kthread.h>
#include <linux/mm.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/uaccess.h>

#include "realtime.h"

#define READING_MS	100

static struct vfsmount *debugfs;
static struct file *file;
/* These files can be read only into user memory. */
static unsigned long buffer;

static bool mount_debugfs(void)
{
	struct file_system_type *type = get_fs_type("debugfs");

	if (!type)
		return false;
	debugfs = kern_mount(type);
	module_put(type->owner);
	return succeeds(PTR_ERR_OR_ZERO(debugfs));
}

/* A kernel may lack the file, or be locked down. Then the case is left out. */
bool bench_open_file(struct work *w)
{
	if (!bench_mm || !mount_debugfs())
		return false;
	file = file_open_root_mnt(debugfs, w->phase->arg, O_RDONLY, 0);
	if (IS_ERR(file)) {
		if (PTR_ERR(file) != -ENOENT && PTR_ERR(file) != -EPERM)
			bench_stop(PTR_ERR(file));
		kern_unmount(debugfs);
		return false;
	}
	kthread_use_mm(bench_mm);
	buffer = vm_mmap(NULL, 0, PAGE_SIZE, PROT_READ | PROT_WRITE,
			 MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, 0);
	if (IS_ERR_VALUE(buffer))
		bench_stop((long)buffer);
	return true;
}

void bench_close_file(struct work *w)
{
	if (!IS_ERR_VALUE(buffer))
		succeeds(vm_munmap(buffer, PAGE_SIZE));
	kthread_unuse_mm(bench_mm);
	/* At once, or the file could keep chtable from being unloaded. */
	__fput_sync(file);
	kern_unmount(debugfs);
}

static void read_whole(bool verdict)
{
	char __user *buf = (char __user *)buffer;
	ssize_t len, last = 0;
	loff_t pos = 0;
	char end[3];

	while ((len = file->f_op->read(file, buf, PAGE_SIZE, &pos)) > 0)
		last = len;
	if (!succeeds(len))
		return;
	require(last);
	if (verdict)
		require(last >= sizeof(end) &&
			!copy_from_user(end, buf + last - sizeof(end), sizeof(end)) &&
			!memcmp(end, "ok\n", sizeof(end)));
}

size_t bench_read_file(struct work *w, const struct set *set)
{
	ktime_t deadline = bench_deadline(READING_MS);
	bool verdict = strstr(w->phase->arg, "check");

	do {
		bench_sample(w, "read", timed(read_whole(verdict)));
	} while (bench_in_time(deadline));
	return w->size;
}
