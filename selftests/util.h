/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Files, memory and child processes for the tests.
 */
#ifndef SELFTESTS_UTIL_H
#define SELFTESTS_UTIL_H

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kselftest_harness.h"

/* An emulated kernel with KASAN and lockdep is many times slower than a real one. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	300

static inline bool debug_kernel(void)
{
	static int known = -1;

	if (known < 0)
		known = !access("/proc/lockdep", F_OK);
	return known;
}

/* A number of keys or rounds, cut down to what such a kernel can get through. */
static inline int thinned(int nr)
{
	return debug_kernel() ? nr / 8 : nr;
}

static inline unsigned int env_number(const char *name, unsigned int fallback)
{
	const char *text = getenv(name);

	return text && *text ? strtoul(text, NULL, 10) : fallback;
}

/* The harness's timeout ends a wait that is in vain. */
static inline void nap(void)
{
	usleep(10000);
}

/* Zeroed memory that children share. */
static inline void *shared(size_t size)
{
	void *mem = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (mem == MAP_FAILED)
		abort();
	return mem;
}

/* Access to a word of shared() memory that another process is using. */
static inline int peek(const int *word)
{
	return __atomic_load_n(word, __ATOMIC_ACQUIRE);
}

static inline void bump(int *word)
{
	__atomic_fetch_add(word, 1, __ATOMIC_RELEASE);
}

/* As fork(), but the child does not outlive a test that fails. */
static inline pid_t spawn(void)
{
	pid_t pid = fork();

	if (pid < 0 || (!pid && prctl(PR_SET_PDEATHSIG, SIGKILL)))
		abort();
	return pid;
}

/* A child's ASSERT: the harness's own would run the fixture's teardown. */
static inline void child_check(bool ok, const char *what, int line)
{
	if (ok)
		return;
	fprintf(stderr, "# child failed at line %d: %s\n", line, what);
	_exit(1);
}

#define CHILD_CHECK(condition)	child_check(condition, #condition, __LINE__)

/* Return the child's exit code, or minus the signal that ended it. */
static inline int reap(pid_t pid)
{
	int status;

	if (waitpid(pid, &status, 0) < 0)
		abort();
	return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

/* Return the rest of a file, valid until the next call, or NULL with errno set. */
static inline char *read_fd(int fd)
{
	static char text[1 << 20];
	size_t len = 0;
	ssize_t ret;

	while ((ret = read(fd, text + len, sizeof(text) - 1 - len)) > 0)
		len += ret;
	text[len] = 0;
	return ret ? NULL : text;
}

static inline char *read_file(const char *path)
{
	int fd = open(path, O_RDONLY);
	char *text;

	if (fd < 0)
		return NULL;
	text = read_fd(fd);
	close(fd);
	return text;
}

static inline int write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);
	int err = fd < 0 || write(fd, text, strlen(text)) < 0 ? -errno : 0;

	if (fd >= 0)
		close(fd);
	return err;
}

/* The number on the line that starts with the word @name, or -1. */
static inline long long read_field(const char *path, const char *name)
{
	char *line, *text = read_file(path);
	size_t len = strlen(name);

	while ((line = strsep(&text, "\n")))
		if (!strncmp(line, name, len) && line[len] == ' ')
			return strtoll(line + len, NULL, 10);
	return -1;
}

#endif /* SELFTESTS_UTIL_H */
