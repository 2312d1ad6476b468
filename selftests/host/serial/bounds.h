/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Counting the work of calls, and holding it to bounds. A program has an array of
 * struct call_bound, wraps each call in counted() or sleeper(), and ends with report().
 */
#ifndef _SERIAL_BOUNDS_H
#define _SERIAL_BOUNDS_H

#include "../common.h"

#define ANY		(~0UL)
#define NR_COUNTS	(sizeof(struct work_counts) / sizeof(long))

/* A kind of call: what it may do, and the most that it did since the last report. */
struct call_bound {
	const char *name;
	struct work_counts bound, peak;
};

static inline __attribute((no_sanitize_coverage)) void record(struct call_bound *call)
{
	const unsigned long *seen = (const unsigned long *)&counts;
	unsigned long *peak = (unsigned long *)&call->peak;
	unsigned int i;

	for (i = 0; i < NR_COUNTS; i++)
		peak[i] = max(peak[i], seen[i]);
}

/* @call is an index into the program's array, which is named "calls". */
#define counted(call, cond)	({ reset_counts(); require(cond); record(&calls[call]); })
/* The stretch after the last chance to reschedule counts too. */
#define sleeper(call, expr)	counted(call, (expr, cond_resched(), true))

static inline void report_heading(void)
{
	printf("%9s %-12s %10s %7s %9s %6s %7s %7s %5s %12s\n", "entries", "call", "blocks",
	       "locked", "unbroken", "slots", "copied", "locks", "held", "allocations");
}

/* Print the calls that were made since the last report, and fail if one passed a bound. */
static inline void report_calls(struct call_bound *calls, unsigned int nr, unsigned long entries)
{
	const unsigned long *peak, *bound;
	struct work_counts *p;
	unsigned int i;

	for (; nr--; calls++) {
		p = &calls->peak;
		if (!p->blocks)
			continue;
		printf("%9lu %-12s %10lu %7lu %9lu %6lu %7lu %7lu %5lu %12lu\n", entries,
		       calls->name, p->blocks, p->blocks_locked, p->blocks_unbroken, p->slots,
		       p->entries_locked, p->locks, p->locks_held, p->allocations);

		peak = (const unsigned long *)p;
		bound = (const unsigned long *)&calls->bound;
		for (i = 0; i < NR_COUNTS; i++)
			require(peak[i] <= bound[i]);
		*p = (struct work_counts){ };
	}
}

#define report(entries)		report_calls(calls, ARRAY_SIZE(calls), entries)

#endif /* _SERIAL_BOUNDS_H */
