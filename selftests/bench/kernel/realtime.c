// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a table costs a real-time kernel. In each phase a SCHED_FIFO thread makes
 * calls in bursts, and times each, while timer.c watches the same CPU.
 *
 * To time another call, add it to enum bench_call, to call_names[] and to the tables
 * that offer it, and make it from a phase. A new phase also goes into PHASES in
 * qualify.sh. The report needs no change.
 */
#include <linux/delay.h>
#include <linux/irq_work.h>
#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/vmalloc.h>

#include "bench.h"

/* Longer than any delay of a table's workers. */
#define QUIET_MS	250
/* An insert that finds no room is tried again each millisecond, so many times. */
#define MOST_RETRIES	2000
/* The size of a reservation. rhashtable's nelem_hint has only 16 bits. */
#define MOST_RESERVED	50000

static const char * const call_names[NR_CALLS] = {
	[CALL_LOOKUP] = "hit",
	[CALL_INSERT_ATOMIC] = "insert",
	[CALL_INSERT_RESERVED] = "insert",
	[CALL_REMOVE] = "remove",
	[CALL_EVICT] = "evict",
};

/* The times of one kind of call, in cycles. There is room for one per object of the set. */
struct samples {
	u32 *times;
	size_t nr, refused;
};

struct work {
	struct run run;
	const struct phase *phase;
	struct pace pace;
	unsigned int made;
	struct samples samples[NR_CALLS];

	/* The call in progress. */
	struct irq_work interrupt;
	bench_call_t func;
	struct object *obj;
	u32 time;
	int err;
};

/**
 * struct phase - Work on a table of its own, with its own figures.
 * @name: Its name in the results.
 * @needs: A table without this call skips the phase.
 * @full: The table starts with all objects of the set.
 * @reserved: The table starts with a reservation.
 * @hardirq: Each call is made from a hard interrupt of its own.
 * @run: Makes the calls, and returns how many entries they leave.
 */
struct phase {
	const char *name;
	enum bench_call needs;
	bool full, reserved, hardirq;
	size_t (*run)(struct work *w, const struct set *set);
};

static void time_call(struct work *w)
{
	bench_call_t func = w->func;
	struct object *obj = w->obj;
	u64 start;
	int err;

	/* A caller has just used the object. */
	READ_ONCE(obj->key[0]);
	start = cycles();
	err = func(obj);
	w->time = min_t(u64, cycles() - start, U32_MAX);
	w->err = err;
}

static void interrupted(struct irq_work *interrupt)
{
	require(in_hardirq());
	time_call(container_of(interrupt, struct work, interrupt));
}

static void try_call(struct work *w)
{
	if (w->phase->hardirq) {
		irq_work_queue(&w->interrupt);
		irq_work_sync(&w->interrupt);
	} else {
		time_call(w);
	}
}

/* A table whose worker is starved may refuse an insert. */
static bool lacks_room(int err)
{
	return err == -ENOMEM || err == -ENOBUFS || err == -EBUSY;
}

/* Make one call of a burst. If it takes several tries, the slowest counts. */
static void call(struct work *w, enum bench_call which, struct object *obj)
{
	struct samples *samples = &w->samples[which];
	unsigned int retries = 0;
	u32 slowest = 0;

	if (bench_stopped())
		return;
	w->func = w->run.c->calls[which];
	w->obj = obj;
	for (;;) {
		try_call(w);
		slowest = max(slowest, w->time);
		if (!lacks_room(w->err) || retries == MOST_RETRIES || bench_stopped())
			break;
		retries++;
		fsleep(USEC_PER_MSEC);
	}
	require(!w->err || lacks_room(w->err));
	require(samples->nr < w->run.set->nr);
	if (!succeeds(w->err) || bench_stopped())
		return;

	samples->times[samples->nr++] = slowest;
	samples->refused += retries > 0;
	if (++w->made == w->pace.burst) {
		w->made = 0;
		usleep_range(w->pace.pause_us, w->pace.pause_us + 1);
	}
}

static void call_each(struct work *w, enum bench_call which, struct object **objs, size_t nr)
{
	while (nr--)
		call(w, which, *objs++);
}

static size_t grow(struct work *w, const struct set *set)
{
	call_each(w, CALL_INSERT_ATOMIC, set->objs, set->nr);
	return set->nr;
}

static size_t churn(struct work *w, const struct set *set)
{
	size_t i;

	for (i = 0; i < set->nr_churned; i++) {
		call(w, CALL_LOOKUP, set->shuffled[i]);
		call(w, CALL_REMOVE, set->shuffled[i]);
		call(w, CALL_INSERT_ATOMIC, set->fresh[i]);
	}
	return set->nr;
}

static size_t shrink(struct work *w, const struct set *set)
{
	call_each(w, CALL_REMOVE, set->shuffled, set->nr);
	return 0;
}

static size_t reservation(const struct set *set)
{
	return min_t(size_t, set->nr, MOST_RESERVED);
}

static size_t use_reservation(struct work *w, const struct set *set)
{
	call_each(w, CALL_INSERT_RESERVED, set->objs, reservation(set));
	call_each(w, CALL_REMOVE, set->objs, reservation(set));
	return 0;
}

/* These go into a table of their own. */
static size_t evict(struct work *w, const struct set *set)
{
	call_each(w, CALL_EVICT, set->objs, set->nr);
	return 0;
}

static const struct phase phases[] = {
	{ .name = "growing", .needs = CALL_INSERT_ATOMIC, .run = grow },
	{ .name = "churning", .needs = CALL_INSERT_ATOMIC, .run = churn, .full = true },
	{ .name = "shrinking", .needs = CALL_REMOVE, .run = shrink, .full = true },
	{ .name = "hardirq", .needs = CALL_INSERT_RESERVED, .run = use_reservation,
	  .reserved = true, .hardirq = true },
	{ .name = "evicting", .needs = CALL_EVICT, .run = evict, .reserved = true,
	  .hardirq = true },
};

/* Wait until the workers leave the table's size alone, and RCU has freed what they replaced. */
static size_t wait_for_quiet(const struct contender *c, size_t entries)
{
	size_t before, bytes = SIZE_MAX;

	do {
		before = bytes;
		bytes = c->bytes(entries);
		if (bytes != before)
			msleep(QUIET_MS);
	} while (bytes != before && !bench_stopped());
	rcu_barrier();
	return bytes;
}

static void emit_figure(const struct work *w, const char *subject, const char *figure,
			u64 hundredths, const char *unit)
{
	char name[64];

	snprintf(name, sizeof(name), "%s/%s/%s", w->phase->name, subject, figure);
	emit(&w->run, name, hundredths, unit);
}

static void emit_samples(const struct work *w, const char *name, const struct samples *samples)
{
	const struct {
		const char *name;
		size_t slower;
	} tails[] = {
		{ "p50", samples->nr / 2 },
		{ "p99", samples->nr / 100 },
		{ "p999", samples->nr / 1000 },
		{ "max", 0 },
	};
	unsigned int i;
	u32 time;

	for (i = 0; i < ARRAY_SIZE(tails); i++) {
		time = bench_tail(samples->times, samples->nr, tails[i].slower);
		emit_figure(w, name, tails[i].name, bench_hundredths(time, 1), "ns");
		cond_resched();
	}
	emit_figure(w, name, "refused", 100 * samples->refused, "calls");
}

/* The timer runs on until the workers have done what the calls left to them. */
static void measure(struct work *w)
{
	size_t entries, bytes;
	unsigned int i;
	u64 lateness;

	w->made = 0;
	for (i = 0; i < NR_CALLS; i++)
		w->samples[i] = (struct samples){ .times = w->samples[i].times };

	bench_timer_start();
	sched_set_fifo(current);
	entries = w->phase->run(w, w->run.set);
	sched_set_normal(current, 0);
	bytes = wait_for_quiet(w->run.c, entries);
	lateness = bench_timer_stop();

	emit_figure(w, "timer", "max", 100 * lateness, "ns");
	emit_figure(w, "table", "bytes", 100 * bytes, "B");
	for (i = 0; i < NR_CALLS; i++) {
		if (w->samples[i].nr)
			emit_samples(w, call_names[i], &w->samples[i]);
	}
}

static void run_phase(struct work *w)
{
	const struct contender *c = w->run.c;
	const struct set *set = w->run.set;

	if (!succeeds(c->init(w->phase->reserved ? reservation(set) : 0)))
		return;
	if (w->phase->full) {
		c->fill(set->objs, set->nr);
		wait_for_quiet(c, set->nr);
	}
	/* What the last phase has freed is no part of this one. */
	rcu_barrier();
	if (!bench_stopped())
		measure(w);
	c->destroy();
}

/* Run each phase that is wanted. */
void bench_realtime(const struct contender *c, const struct set *set, struct pace pace)
{
	char variant[24];
	struct work w = {
		.run = { c, set, variant },
		.pace = pace,
		.interrupt = IRQ_WORK_INIT_HARD(interrupted),
	};
	unsigned int i;

	if (pace.pause_us == BENCH_PAUSE_US)
		snprintf(variant, sizeof(variant), "/%u", pace.burst);
	else
		snprintf(variant, sizeof(variant), "/%u:%u", pace.burst, pace.pause_us);
	for (i = 0; i < NR_CALLS; i++)
		w.samples[i].times = bench_array(set->nr, sizeof(u32));
	for (i = 0; i < ARRAY_SIZE(phases) && !bench_stopped(); i++) {
		w.phase = &phases[i];
		if (bench_wants(w.phase->name) && c->calls[w.phase->needs])
			run_phase(&w);
	}
	for (i = 0; i < NR_CALLS; i++)
		vfree(w.samples[i].times);
}
