// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Threads as coroutines. ucontext only makes their stacks, because its switch
 * takes a system call.
 */
#include <setjmp.h>
#include <ucontext.h>

#include "events.h"
#include "explore.h"
#include "report.h"

/* A reader that takes this many steps of one call, with all others frozen, waits for one. */
#define MAX_LONE_STEPS	1024

static struct thread {
	jmp_buf start, resume;
	bool started, done, reads_only;
	/* Has just been chosen to run, so its next step offers no new choice. */
	bool chosen;
	const u32 *awaited;
	/* A hash of all that the thread has observed, and so of its state. */
	u64 past;
} threads[MAX_THREADS + 1];

unsigned int self = MAIN_THREAD;
static unsigned int nr_threads, steps, lone_steps;
static void (*thread_body)(void);
static bool pruned;

void scheduler_note(u64 fact)
{
	threads[self].past = mix(threads[self].past, fact);
}

static bool runnable(const struct thread *thread)
{
	return !thread->done && !(thread->awaited && *thread->awaited);
}

static u64 state_hash(unsigned int running)
{
	u64 hash = mix(0, running);
	unsigned int i;

	for (i = 0; i < nr_threads; i++)
		hash = mix(hash, threads[i].past);
	return hash;
}

/* MAIN_THREAD once the execution is over. */
static unsigned int pick_next(void)
{
	bool preempts = self != MAIN_THREAD && runnable(&threads[self]), blocked = false;
	unsigned int i, nr = 0, ready[MAX_THREADS];

	if (preempts) {
		if (!may_preempt())
			return self;
		ready[nr++] = self;
	}
	for (i = 0; i < nr_threads; i++) {
		if (!runnable(&threads[i]))
			blocked |= !threads[i].done;
		else if (i != self)
			ready[nr++] = i;
	}
	if (blocked && !nr)
		fail("deadlock", "each thread that is left waits for a lock");
	if (blocked)
		events_seen |= EVENT_CONTENTION;
	if (preempts && nr == 1)
		return self;

	pruned = explored_before(state_hash(preempts ? self : MAIN_THREAD));
	if (pruned || !nr)
		return MAIN_THREAD;
	return ready[nr > 1 ? choose_thread(nr, preempts) : 0];
}

static void switch_to(unsigned int next)
{
	struct thread *from = &threads[self], *to = &threads[next];
	bool started = to->started;

	self = next;
	lone_steps = 0;
	to->started = true;
	if (!_setjmp(from->resume))
		_longjmp(started ? to->resume : to->start, 1);
}

static void reschedule(void)
{
	unsigned int next = pick_next();

	if (next != self)
		switch_to(next);
}

void scheduler_step(void)
{
	struct thread *thread = &threads[self];

	if (++steps > MAX_STEPS)
		fail("livelock", "no end after %u steps", MAX_STEPS);
	if (self == MAIN_THREAD)
		return;
	if (thread->reads_only && ++lone_steps > MAX_LONE_STEPS)
		fail("progress", "a reader does not finish while the writers are frozen");

	if (!thread->chosen || !runnable(thread))
		reschedule();
	thread->chosen = false;
	scheduler_note(0);
}

void scheduler_step_when_zero(const u32 *word)
{
	if (self == MAIN_THREAD && *word)
		fail("deadlock", "a lock was left held");
	threads[self].awaited = word;
	scheduler_step();
	threads[self].awaited = NULL;
}

/* A call begins with its first access, so that as many others as can precede it. */
void scheduler_begin_call(bool reads_only)
{
	lone_steps = 0;
	scheduler_step();
	threads[self].chosen = true;
	threads[self].reads_only = reads_only;
}

bool scheduler_reads_only(void)
{
	return threads[self].reads_only;
}

/* Run one execution. False if it was cut short, in a state that is explored already. */
bool scheduler_run(unsigned int nr)
{
	struct thread *thread;

	for (thread = threads; thread < threads + nr; thread++) {
		thread->started = false;
		thread->done = false;
		thread->reads_only = false;
		thread->chosen = true;
		thread->awaited = NULL;
		thread->past = 0;
	}
	nr_threads = nr;
	steps = 0;
	reschedule();
	steps = 0;
	return !pruned;
}

/* This frame never ends, so that each execution can start from it. */
static void thread_main(void)
{
	if (!_setjmp(threads[self].start))
		_longjmp(threads[MAIN_THREAD].resume, 1);
	thread_body();
	threads[self].done = true;
	scheduler_note(0);
	reschedule();
}

static void make_thread(void *stack, size_t size)
{
	ucontext_t context;

	getcontext(&context);
	context.uc_stack = (stack_t){ .ss_sp = stack, .ss_size = size };
	context.uc_link = NULL;
	makecontext(&context, thread_main, 0);
	if (!_setjmp(threads[MAIN_THREAD].resume))
		setcontext(&context);
}

void scheduler_init(void (*body)(void))
{
	static char stacks[MAX_THREADS][64 * 1024];

	thread_body = body;
	for (self = 0; self < MAX_THREADS; self++)
		make_thread(stacks[self], sizeof(stacks[self]));
	threads[MAIN_THREAD].started = true;
}
