/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What realtime.c offers to a phase. A case is a phase that drives one kind of table
 * into a corner. It has a size of its own, and never pauses for the workers.
 */
#ifndef _CHTABLE_BENCH_REALTIME_H
#define _CHTABLE_BENCH_REALTIME_H

#include <linux/irq_work.h>
#include <linux/ktime.h>

#include "bench.h"

/* The most kinds of call that one phase times. */
#define BENCH_SUBJECTS	4

/* The times of one kind of call, in cycles. There is room for one per object of the set. */
struct samples {
	const char *name;
	u32 *times;
	size_t nr, refused;
	u64 sum;
};

struct work {
	struct run run;
	const struct phase *phase;
	struct pace pace;
	/* The size of the phase, in a set that may be smaller than it asks for. */
	size_t size;
	unsigned int made;
	struct samples samples[BENCH_SUBJECTS];

	/* The call in progress. */
	struct irq_work interrupt;
	bench_call_t func;
	struct object *obj;
	u32 time;
	int err;
};

/**
 * struct phase - Work on a table of its own, with its own figures.
 * @name: Its name in the results. A list of phases ends with one that has none.
 * @needs: A table without this call skips the phase.
 * @size: It uses at most so many objects of the set, or else all.
 * @full: The table starts with those.
 * @reserved: The table starts with a reservation for those.
 * @hardirq: Each call is made from a hard interrupt of its own.
 * @locked: Each call is made under a raw spinlock, with interrupts off.
 * @dense: The timer fires more often, since the longest holds are few.
 * @arg: For the following.
 * @prepare: Optional, and runs before the timer. False skips the phase.
 * @run: Makes the calls, and returns how many entries they leave.
 * @finish: Optional. Undoes @prepare, once the timer has stopped.
 */
struct phase {
	const char *name;
	enum bench_call needs;
	size_t size;
	bool full, reserved, hardirq, locked, dense;
	const void *arg;
	bool (*prepare)(struct work *w);
	size_t (*run)(struct work *w, const struct set *set);
	void (*finish)(struct work *w);
};

int bench_try(struct work *w, bench_call_t func, struct object *obj);
void bench_call(struct work *w, enum bench_call which, struct object *obj);
void bench_sample(struct work *w, const char *name, u64 time);
void bench_count(const struct work *w, const char *name, size_t count);

/* A case that turns out slow ends early, long before the kernel would report a stall. */
static inline ktime_t bench_deadline(unsigned int ms)
{
	return ktime_add_ms(ktime_get(), ms);
}

static inline bool bench_in_time(ktime_t deadline)
{
	return !bench_stopped() && ktime_before(ktime_get(), deadline);
}

/* The process that gave the command. It waits for the end, so its memory stays. */
extern struct mm_struct *bench_mm;

bool bench_open_file(struct work *w);
size_t bench_read_file(struct work *w, const struct set *set);
void bench_close_file(struct work *w);

/* Read the file at @path in debugfs, once @open has called bench_open_file(). */
#define FILE_CASE(case_name, path, open)						\
	{ .name = case_name, .size = 55000, .full = true, .dense = true, .arg = path,	\
	  .prepare = open, .run = bench_read_file, .finish = bench_close_file }

#endif /* _CHTABLE_BENCH_REALTIME_H */
