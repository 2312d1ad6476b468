// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * System V IPC by key, from several processes in each of several namespaces.
 * All namespaces use the same keys at the same time.
 */
#define _GNU_SOURCE
#include <err.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/shm.h>

#include "kselftest_harness.h"

#define KEYS		10000
#define NAMESPACES	3
#define PROCESSES	4

enum kind { QUEUE, SEMAPHORE, SEGMENT };

static struct {
	pthread_barrier_t step;
	int ids[NAMESPACES][KEYS];
} *shared;

static enum kind kind;

#define require(cond)	((cond) ? (void)0 : err(1, "line %d: %s", __LINE__, #cond))

/* Key 0 is IPC_PRIVATE. */
static int get(int index, int flags)
{
	key_t key = (index + 1) * 4096;

	if (kind == QUEUE)
		return msgget(key, flags);
	return kind == SEMAPHORE ? semget(key, 1, flags) : shmget(key, 1, flags);
}

static int remove_id(int id)
{
	if (kind == QUEUE)
		return msgctl(id, IPC_RMID, NULL);
	return kind == SEMAPHORE ? semctl(id, 0, IPC_RMID) : shmctl(id, IPC_RMID, NULL);
}

/* Each namespace removes different keys, and so would see another's removes. */
static bool goes_first(int ns, int index)
{
	return index % NAMESPACES == ns;
}

static void work(int ns, int process)
{
	int i, *ids = shared->ids[ns];

	for (i = process; i < KEYS; i += PROCESSES) {
		require(get(i, 0) < 0 && errno == ENOENT);
		ids[i] = get(i, IPC_CREAT | IPC_EXCL | 0600);
		require(ids[i] >= 0);
	}
	pthread_barrier_wait(&shared->step);

	/* From here on, the keys that another process made. */
	for (i = (process + 1) % PROCESSES; i < KEYS; i += PROCESSES) {
		require(get(i, 0) == ids[i]);
		require(get(i, IPC_CREAT | IPC_EXCL) < 0 && errno == EEXIST);
		require(!goes_first(ns, i) || !remove_id(ids[i]));
	}
	pthread_barrier_wait(&shared->step);

	for (i = (process + 2) % PROCESSES; i < KEYS; i += PROCESSES) {
		require(get(i, 0) == (goes_first(ns, i) ? -1 : ids[i]));
		/* The last namespace ends with its objects in it. */
		if (goes_first(ns, i) || ns == NAMESPACES - 1)
			continue;
		require(!remove_id(ids[i]));
		require(get(i, 0) < 0 && errno == ENOENT);
	}
}

/* A failure ends the wait at once, since the others may stand at the barrier. */
static bool in_processes(int nr, void (*fn)(int outer, int inner), int outer)
{
	int i, status;

	for (i = 0; i < nr; i++) {
		pid_t pid = fork();

		require(pid >= 0);
		if (!pid) {
			fn(outer, i);
			_exit(0);
		}
	}
	while (nr--) {
		if (wait(&status) < 0 || status)
			return false;
	}
	return true;
}

static void namespace(int unused, int ns)
{
	FILE *limit;

	require(!ns || !unshare(CLONE_NEWIPC));
	limit = fopen("/proc/sys/kernel/shmmni", "w");
	require(limit && fprintf(limit, "%d\n", KEYS) > 0 && !fclose(limit));
	require(in_processes(PROCESSES, work, ns));
}

static bool run(enum kind which)
{
	pthread_barrierattr_t attr;

	kind = which;
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	require(shared != MAP_FAILED);
	pthread_barrierattr_init(&attr);
	pthread_barrierattr_setpshared(&attr, PTHREAD_PROCESS_SHARED);
	pthread_barrier_init(&shared->step, &attr, NAMESPACES * PROCESSES);
	return in_processes(NAMESPACES, namespace, 0);
}

FIXTURE(ipc) {};
FIXTURE_SETUP(ipc) {}
FIXTURE_TEARDOWN(ipc) {}

TEST_F_TIMEOUT(ipc, message_queues, 600)
{
	ASSERT_TRUE(run(QUEUE));
}

TEST_F_TIMEOUT(ipc, semaphores, 600)
{
	ASSERT_TRUE(run(SEMAPHORE));
}

TEST_F_TIMEOUT(ipc, shared_memory, 600)
{
	ASSERT_TRUE(run(SEGMENT));
}

TEST_HARNESS_MAIN
