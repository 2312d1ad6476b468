/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The benchmark as a module, in a kernel that must outlive any failure of it.
 */
#ifndef _CHTABLE_BENCH_MODULE_H
#define _CHTABLE_BENCH_MODULE_H

#include <linux/compiler.h>

#include "clock.h"

__printf(1, 2) void bench_print(const char *format, ...);

/* The first reason to stop. The workloads then skip what is left, and free all they have. */
extern int bench_error;

__cold void bench_stop(int err);
__cold void bench_wrong(const char *file, int line, const char *cond);

#define require(cond)	(likely(cond) ? (void)0 : bench_wrong(__FILE__, __LINE__, #cond))

static __always_inline bool succeeds(int err)
{
	if (unlikely(err))
		bench_stop(err);
	return !err;
}

static inline bool bench_stopped(void)
{
	return READ_ONCE(bench_error);
}

/* A real machine has an interrupt for it. */
static inline void bench_irq_work(void)
{
}

/* A module cannot see RCU's callbacks, so a workload pays for those that interrupt it. */
static inline struct cost bench_cost_now(void)
{
	return (struct cost){ .cycles = cycles() };
}

static inline void bench_cost_add(struct cost *sum, struct cost start)
{
	sum->cycles += cycles() - start.cycles;
}

static inline u64 bench_callback_cycles(void)
{
	return 0;
}

#endif /* _CHTABLE_BENCH_MODULE_H */
