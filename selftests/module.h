/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Loading and unloading chtable.ko. Both return a negative errno on failure.
 */
#ifndef SELFTESTS_MODULE_H
#define SELFTESTS_MODULE_H

#include <sys/file.h>
#include <sys/syscall.h>

#include "util.h"

#define MODULE	"/chtable.ko"

static inline int load_module(void)
{
	int fd = open(MODULE, O_RDONLY);
	int err = syscall(SYS_finit_module, fd, "", 0) ? -errno : 0;

	close(fd);
	return err;
}

/*
 * delete_module() takes a module's last reference just before it marks the
 * module as going, and debugfs WARNs if any file of it is opened in between.
 * No module can prevent that, so a lock keeps the two apart. Close to unlock.
 */
static inline int lock_module(int how)
{
	int fd = open(MODULE, O_RDONLY);

	if (fd >= 0 && flock(fd, how))
		abort();
	return fd;
}

static inline int unload_module(void)
{
	int lock = lock_module(LOCK_EX);
	int err = syscall(SYS_delete_module, "chtable", O_NONBLOCK) ? -errno : 0;

	close(lock);
	return err;
}

/* As read_file(), for a debugfs file while another process may unload the module. */
static inline char *read_module_file(const char *path)
{
	int lock = lock_module(LOCK_SH);
	char *text = read_file(path);

	if (lock >= 0)
		close(lock);
	return text;
}

#endif /* SELFTESTS_MODULE_H */
