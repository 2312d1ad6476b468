// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a table costs a real-time kernel. In each phase a SCHED_FIFO thread makes
 * calls in bursts, and times each, while timer.c watches the same CPU.
 *
 * To time another call, add it to enum bench_call, to call_names[] and to the tables
 * that offer it, and make it from a phase. A new phase also goes into PHASES or
 * CASES in qualify.sh. The report needs no change.
 */
#include <linux/delay.h>
#include <linux/irq_work.h>
#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/spinlock.h>
#include <linux/vmalloc.h>

#include "realtime.h"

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

/* Make a call in the context that the phase asks for, and leave its time in @w. */
int bench_try(struct work *w, bench_call_t func, struct object *obj)
{
	static DEFINE_RAW_SPINLOCK(lock);
	unsigned long flags;

	w->func = func;
	w->obj = obj;
	if (w->phase->hardirq) {
		irq_work_queue(&w->interrupt);
		irq_work_sync(&w->interrupt);
	} else if (w->phase->locked) {
		raw_spin_lock_irqsave(&lock, flags);
		time_call(w);
		raw_spin_unlock_irqrestore(&lock, flags);
	} else {
		time_call(w);
	}
	return w->err;
}

static struct samples *samples_of(struct work *w, const char *name)
{
	struct samples *samples = w->samples;

	while (samples->name && strcmp(samples->name, name) &&
	       samples < &w->samples[BENCH_SUBJECTS - 1])
		samples++;
	samples->name = samples->name ?: name;
	require(!strcmp(samples->name, name));
	return samples;
}

/* Once there is no more room, a time counts only if it is the slowest so far. */
void bench_sample(struct work *w, const char *name, u64 time)
{
	struct samples *samples = samples_of(w, name);
	u32 *times = samples->times;

	time = min_t(u64, time, U32_MAX);
	if (samples->nr < w->run.set->nr) {
		times[samples->nr++] = time;
		samples->sum += time;
	} else if (time > times[0]) {
		samples->sum += time - times[0];
		times[0] = time;
	}
}

/* A table whose worker is starved may refuse an insert. */
static bool lacks_room(int err)
{
	return err == -ENOMEM || err == -ENOBUFS || err == -EBUSY;
}

/* Make one call of a burst. If it takes several tries, the slowest counts. */
void bench_call(struct work *w, enum bench_call which, struct object *obj)
{
	unsigned int retries = 0;
	u32 slowest = 0;

	if (bench_stopped())
		return;
	for (;;) {
		bench_try(w, w->run.c->calls[which], obj);
		slowest = max(slowest, w->time);
		if (!lacks_room(w->err) || retries == MOST_RETRIES || bench_stopped())
			break;
		retries++;
		fsleep(USEC_PER_MSEC);
	}
	require(!w->err || lacks_room(w->err));
	if (!succeeds(w->err) || bench_stopped())
		return;

	bench_sample(w, call_names[which], slowest);
	if (retries)
		samples_of(w, call_names[which])->refused++;
	if (++w->made == w->pace.burst) {
		w->made = 0;
		usleep_range(w->pace.pause_us, w->pace.pause_us + 1);
	}
}

static void call_each(struct work *w, enum bench_call which, struct object **objs, size_t nr)
{
	while (nr--)
		bench_call(w, which, *objs++);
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
		bench_call(w, CALL_LOOKUP, set->shuffled[i]);
		bench_call(w, CALL_REMOVE, set->shuffled[i]);
		bench_call(w, CALL_INSERT_ATOMIC, set->fresh[i]);
	}
	return set->nr;
}

static size_t shrink(struct work *w, const struct set *set)
{
	call_each(w, CALL_REMOVE, set->shuffled, set->nr);
	return 0;
}

static size_t use_reservation(struct work *w, const struct set *set)
{
	call_each(w, CALL_INSERT_RESERVED, set->objs, w->size);
	call_each(w, CALL_REMOVE, set->objs, w->size);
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
	  .size = MOST_RESERVED, .reserved = true, .hardirq = true },
	{ .name = "evicting", .needs = CALL_EVICT, .run = evict,
	  .size = MOST_RESERVED, .reserved = true, .hardirq = true },
	{ }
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

void bench_count(const struct work *w, const char *name, size_t count)
{
	emit_figure(w, name, "count", 100 * count, "objects");
}

static void emit_samples(const struct work *w, const struct samples *samples)
{
	const char *name = samples->name;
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
	emit_figure(w, name, "mean", bench_hundredths(samples->sum, samples->nr), "ns");
	emit_figure(w, name, "calls", 100 * samples->nr, "calls");
	emit_figure(w, name, "refused", 100 * samples->refused, "calls");
}

/* The timer runs on until the workers have done what the calls left to them. */
static void measure(struct work *w)
{
	size_t entries, bytes;
	unsigned int i;
	u64 lateness;

	w->made = 0;
	for (i = 0; i < BENCH_SUBJECTS; i++)
		w->samples[i] = (struct samples){ .times = w->samples[i].times };

	bench_timer_start(w->phase->dense);
	sched_set_fifo(current);
	entries = w->phase->run(w, w->run.set);
	sched_set_normal(current, 0);
	bytes = wait_for_quiet(w->run.c, entries);
	lateness = bench_timer_stop();

	emit_figure(w, "timer", "max", 100 * lateness, "ns");
	emit_figure(w, "table", "bytes", 100 * bytes, "B");
	for (i = 0; i < BENCH_SUBJECTS; i++) {
		if (w->samples[i].nr)
			emit_samples(w, &w->samples[i]);
	}
}

static void run_phase(struct work *w)
{
	const struct contender *c = w->run.c;
	const struct phase *phase = w->phase;
	const struct set *set = w->run.set;
	bool prepared;

	w->size = min_not_zero(phase->size, set->nr);
	if (!succeeds(c->init(phase->reserved ? w->size : 0)))
		return;
	if (phase->full) {
		c->fill(set->objs, w->size);
		wait_for_quiet(c, w->size);
	}
	prepared = !phase->prepare || phase->prepare(w);
	/* What the last phase has freed is no part of this one. */
	rcu_barrier();
	if (prepared && !bench_stopped())
		measure(w);
	if (prepared && phase->finish)
		phase->finish(w);
	c->destroy();
}

/* Run each phase that is wanted. */
static void run_phases(struct run run, const struct phase *phase, struct pace pace)
{
	struct work w = { .run = run, .pace = pace, .interrupt = IRQ_WORK_INIT_HARD(interrupted) };
	unsigned int i;

	for (i = 0; i < BENCH_SUBJECTS; i++)
		w.samples[i].times = bench_array(run.set->nr, sizeof(u32));
	for (w.phase = phase; w.phase->name && !bench_stopped(); w.phase++) {
		if (bench_wants(w.phase->name) && run.c->calls[w.phase->needs])
			run_phase(&w);
	}
	for (i = 0; i < BENCH_SUBJECTS; i++)
		vfree(w.samples[i].times);
}

void bench_realtime(const struct contender *c, const struct set *set, struct pace pace)
{
	char variant[24];

	if (pace.pause_us == BENCH_PAUSE_US)
		snprintf(variant, sizeof(variant), "/%u", pace.burst);
	else
		snprintf(variant, sizeof(variant), "/%u:%u", pace.burst, pace.pause_us);
	run_phases((struct run){ c, set, variant }, phases, pace);
}

void bench_cases(const struct contender *c, const struct set *set)
{
	struct pace endless = { .burst = UINT_MAX };

	if (c->cases)
		run_phases((struct run){ c, set, "/case" }, c->cases, endless);
}
