// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What runs where. The benchmark has CPU 0. A partner thread, or the tables'
 * workers, can have CPU 1.
 */
#include <linux/kthread.h>
#include <linux/sched.h>
#include <linux/workqueue.h>

#include "bench.h"

unsigned int bench_worker_cpu;

void bench_place_workers(unsigned int cpu)
{
	require(!set_cpus_allowed_ptr(current, cpumask_of(0)));
	bench_worker_cpu = cpu;
#ifdef CONFIG_SMP
	require(!workqueue_unbound_housekeeping_update(cpumask_of(cpu)));
#endif
}

enum { STARTING, READY, RUNNING, DONE };

static struct {
	void (*func)(void *arg);
	void *arg;
	int state;
} partner;

static void enter(int state)
{
	/* Pairs with await(). */
	smp_store_release(&partner.state, state);
}

/* Spins, since waking a CPU of UML takes the host tens of microseconds. */
static void await(int state)
{
	/* Pairs with enter(). */
	while (smp_load_acquire(&partner.state) != state)
		bench_yield();
}

static int partner_thread(void *unused)
{
	enter(READY);
	await(RUNNING);
	partner.func(partner.arg);
	enter(DONE);
	return 0;
}

/* Start @func on CPU 1 now. */
void bench_partner_start(void (*func)(void *arg), void *arg)
{
	partner = (typeof(partner)){ func, arg, STARTING };
	require(!IS_ERR(kthread_run_on_cpu(partner_thread, NULL, 1, "bench/%u")));
	await(READY);
	enter(RUNNING);
}

void bench_partner_wait(void)
{
	await(DONE);
}
