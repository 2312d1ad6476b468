// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <pthread.h>
#include <sys/random.h>
#include <unistd.h>

#include "../common.h"

__thread unsigned int this_cpu;
__thread unsigned long read_barriers;

static pthread_t worker;
static bool stopping;
/* A bit for each CPU number in use. The table relies on each having one thread. */
static unsigned long cpus;

void thread_begin(void)
{
	for (this_cpu = 0; test_and_set_bit(this_cpu, &cpus); this_cpu++)
		require(this_cpu + 1 < nr_cpu_ids);
	urcu_memb_register_thread();
}

void thread_end(void)
{
	urcu_memb_unregister_thread();
	__atomic_fetch_and(&cpus, ~BIT(this_cpu), __ATOMIC_RELEASE);
}

void *kmalloc(size_t size, gfp_t gfp)
{
	void *block;

	return posix_memalign(&block, CHTABLE_SHAPE_MASK + 1, size) ? NULL : block;
}

void kfree(const void *block)
{
	free((void *)block);
}

void get_random_bytes(void *buf, size_t len)
{
	require(getrandom(buf, len, 0) == len);
}

static void *poll_workers(void *unused)
{
	thread_begin();
	while (!READ_ONCE(stopping)) {
		usleep(1000);
		run_workers();
	}
	thread_end();
	return NULL;
}

void runtime_begin(void)
{
	thread_begin();
	start_module();
	require(!pthread_create(&worker, NULL, poll_workers, NULL));
}

void runtime_end(void)
{
	WRITE_ONCE(stopping, true);
	pthread_join(worker, NULL);
	rcu_barrier();
	thread_end();
}
