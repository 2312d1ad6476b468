// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <sys/random.h>
#include <unistd.h>

#include "../common.h"

__thread unsigned int this_cpu;
__thread unsigned long read_barriers;

static pthread_t worker;
static bool stopping;
/* Held while a work item runs, so that a cancel waits for it. */
static pthread_mutex_t running = PTHREAD_MUTEX_INITIALIZER;
static struct work_struct *queued[16];

void thread_begin(void)
{
	static unsigned int threads;

	this_cpu = __atomic_fetch_add(&threads, 1, __ATOMIC_RELAXED) % nr_cpu_ids;
	urcu_memb_register_thread();
}

void thread_end(void)
{
	urcu_memb_unregister_thread();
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

/* Two racing callers can queue an item twice, which only runs it twice. */
void schedule_work(struct work_struct *work)
{
	struct work_struct *seen;
	unsigned int i;

	for (i = 0;; i++) {
		require(i < ARRAY_SIZE(queued));
		seen = NULL;
		if (__atomic_compare_exchange_n(&queued[i], &seen, work, false, __ATOMIC_SEQ_CST,
						__ATOMIC_SEQ_CST) || seen == work)
			return;
	}
}

void cancel_work_sync(struct work_struct *work)
{
	unsigned int i;

	pthread_mutex_lock(&running);
	for (i = 0; i < ARRAY_SIZE(queued); i++) {
		if (READ_ONCE(queued[i]) == work)
			WRITE_ONCE(queued[i], NULL);
	}
	pthread_mutex_unlock(&running);
}

static void *run_work(void *unused)
{
	struct work_struct *work;
	unsigned int i;

	thread_begin();
	while (!READ_ONCE(stopping)) {
		usleep(1000);
		pthread_mutex_lock(&running);
		for (i = 0; i < ARRAY_SIZE(queued); i++) {
			work = xchg(&queued[i], NULL);
			if (work)
				work->func(work);
		}
		pthread_mutex_unlock(&running);
	}
	thread_end();
	return NULL;
}

void runtime_begin(void)
{
	thread_begin();
	require(!chtable_segment_cache_init());
	require(!pthread_create(&worker, NULL, run_work, NULL));
}

void runtime_end(void)
{
	WRITE_ONCE(stopping, true);
	pthread_join(worker, NULL);
	chtable_segment_cache_exit();
	thread_end();
}
