/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The processor's own counter. The kernel's clocks cost more than a lookup, and under
 * UML they are a system call.
 */
#ifndef _CHTABLE_BENCH_CLOCK_H
#define _CHTABLE_BENCH_CLOCK_H

#include <linux/timex.h>

/* The fences keep other work out of the interval. */
static __always_inline u64 cycles(void)
{
#if defined(CONFIG_X86_64)
	u32 low, high;

	asm volatile("lfence; rdtsc; lfence" : "=a"(low), "=d"(high) : : "memory");
	return (u64)high << 32 | low;
#elif defined(CONFIG_ARM64)
	u64 now;

	isb();
	now = get_cycles();
	isb();
	return now;
#else
#error "the benchmark has a clock only for x86-64 and arm64"
#endif
}

/* The time of a workload itself, and how many RCU callbacks it queued. */
struct cost {
	u64 cycles, callbacks;
};

#endif /* _CHTABLE_BENCH_CLOCK_H */
