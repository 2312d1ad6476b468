// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Runs each table at each mix of reads and writes, on one thread and on two.
 * Prints the time per operation of all threads together.
 */
#include <pthread.h>
#include <time.h>

#include "../../host/common.h"
#include "bench.h"

#define THREADS	2
#define ROUNDS	3

struct thread {
	pthread_t id;
	const struct contender *c;
	struct job job;
	double start, end;
};

static pthread_barrier_t ready;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1e9 + time.tv_nsec;
}

static void *work(void *arg)
{
	struct thread *thread = arg;

	thread_begin();
	pthread_barrier_wait(&ready);
	thread->start = now();
	require(thread->c->run(&thread->job));
	thread->end = now();
	thread_end();
	return NULL;
}

/* Neighbours in the array are strangers in memory. */
static struct object **new_objects(size_t nr)
{
	struct object **objs = calloc(nr, sizeof(*objs)), *obj;
	u64 random = 1;
	size_t i, other;

	require(objs);
	for (i = 0; i < nr; i++) {
		obj = aligned_alloc(sizeof(*obj), sizeof(*obj));
		require(obj);
		other = random_u32(&random) % (i + 1);
		objs[i] = objs[other];
		objs[other] = obj;
	}
	for (i = 0; i < nr; i++)
		*objs[i] = (struct object){ key_of(i), i };
	return objs;
}

/*
 * Half of the table is stable. Each thread has a queue, which starts with its
 * share of the other half: it removes the oldest, and inserts an unused object.
 */
static void sample(const struct contender *c, struct object **objs, struct object ***queues,
		   size_t nr, unsigned int writes, unsigned int nr_threads)
{
	size_t share = nr / 2 / THREADS;
	struct thread threads[THREADS];
	double start = 0, end = 0;
	unsigned int i;

	c->create(objs, nr);
	pthread_barrier_init(&ready, NULL, nr_threads);
	for (i = 0; i < nr_threads; i++) {
		threads[i].c = c;
		threads[i].job = (struct job){ nr / 2, writes, queues[i], queues[i] + share, i };
		require(!pthread_create(&threads[i].id, NULL, work, &threads[i]));
	}
	for (i = 0; i < nr_threads; i++) {
		pthread_join(threads[i].id, NULL);
		start = i ? min(start, threads[i].start) : threads[i].start;
		end = max(end, threads[i].end);
	}
	pthread_barrier_destroy(&ready);
	c->destroy();
	printf("result reads-%u/%u %s %zu %.2f ns\n", 100 - 10 * writes, nr_threads, c->name, nr,
	       (end - start) / OPS / nr_threads);
}

static void run_mix(struct object **objs, struct object ***queues, size_t nr, unsigned int writes)
{
	const struct contender *all[] = { &bench_chtable, &bench_lfht, &bench_absl, &bench_chase };
	unsigned int round, i, threads;

	for (round = 0; round < ROUNDS; round++) {
		for (i = 0; i < ARRAY_SIZE(all); i++) {
			if (writes && !all[i]->writable)
				continue;
			for (threads = 1; threads <= all[i]->threads; threads++)
				sample(all[i], objs, queues, nr, writes, threads);
		}
	}
}

static void run_size(size_t nr)
{
	size_t i, share = nr / 2 / THREADS, unused = OPS / 2, total = nr + THREADS * unused;
	struct object **objs = new_objects(total), **queues[THREADS];

	for (i = 0; i < THREADS; i++) {
		queues[i] = calloc(share + unused, sizeof(*objs));
		require(queues[i]);
		memcpy(queues[i], objs + nr / 2 + i * share, share * sizeof(*objs));
		memcpy(queues[i] + share, objs + nr + i * unused, unused * sizeof(*objs));
	}
	run_mix(objs, queues, nr, 0);
	run_mix(objs, queues, nr, 1);
	run_mix(objs, queues, nr, 5);
	run_mix(objs, queues, nr, 10);

	for (i = 0; i < THREADS; i++)
		free(queues[i]);
	for (i = 0; i < total; i++)
		free(objs[i]);
	free(objs);
}

int main(void)
{
	runtime_begin();
	run_size(50000);
	run_size(1000000);
	runtime_end();
	return 0;
}
