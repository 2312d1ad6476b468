/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _THREADS_BENCH_H
#define _THREADS_BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Operations of one thread in one sample. */
#define OPS	1000000

/* Allocated one by one. Only cds_lfht uses the node. */
struct object {
	uint64_t key;
	uint64_t index;
	void *node[6];
};

/**
 * struct job - What one thread does.
 * @nr_stable: It looks up the keys of this many objects, which no thread removes.
 * @writes: How many operations in ten are writes: a remove, or an insert in turn.
 * @out: Objects to remove.
 * @in: Objects to insert.
 * @seed: For its choice of keys.
 */
struct job {
	uint64_t nr_stable;
	unsigned int writes;
	struct object **out, **in;
	uint64_t seed;
};

/**
 * struct contender - A table, with the loop compiled around it.
 * @name: Its name in the results.
 * @threads: The most threads that it allows.
 * @writable: False if it only looks up.
 * @create: Make it, with these objects.
 * @run: Do a job. False if a result was wrong.
 * @destroy: Free it.
 */
struct contender {
	const char *name;
	unsigned int threads;
	bool writable;
	void (*create)(struct object **objs, size_t nr);
	bool (*run)(const struct job *job);
	void (*destroy)(void);
};

extern const struct contender bench_chtable, bench_lfht, bench_absl, bench_chase;

/* A bijection, so that a thread can name a key without reading memory. */
static inline uint64_t key_of(uint64_t index)
{
	index *= 0xd1342543de82ef95;
	return (index ^ index >> 29) * 0xd1342543de82ef95;
}

#endif /* _THREADS_BENCH_H */
