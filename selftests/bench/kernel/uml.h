/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The benchmark as part of a UML kernel, which exists only to run it.
 */
#ifndef _CHTABLE_BENCH_UML_H
#define _CHTABLE_BENCH_UML_H

#include <linux/irq_work.h>
#include <linux/panic.h>
#include <linux/printk.h>

#include "clock.h"

#define bench_print	pr_info

/* A wrong result or an error ends the kernel, so no loop ever sees that a run has stopped. */
#define require(cond)	\
	(likely(cond) ? (void)0 : panic("bench: %s:%d: %s", __FILE__, __LINE__, #cond))
#define bench_stop(err)	panic("bench: error %d", err)
#define succeeds(err)	({ require(!(err)); true; })
#define bench_stopped()	false

/* UML has no interrupt for irq_work, which would otherwise wait for the next tick. */
static __always_inline void bench_irq_work(void)
{
	if (irq_work_needs_cpu()) {
		local_irq_disable();
		irq_work_run();
		local_irq_enable();
	}
}

struct cost bench_cost_now(void);
void bench_cost_add(struct cost *sum, struct cost start);
u64 bench_callback_cycles(void);

extern unsigned int bench_worker_cpu;
void bench_place_workers(unsigned int cpu);

#endif /* _CHTABLE_BENCH_UML_H */
