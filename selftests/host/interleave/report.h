/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_REPORT_H
#define _INTERLEAVE_REPORT_H

enum step_kind {
	STEP_LOAD,
	STEP_STALE_LOAD,
	STEP_STORE,
	STEP_UPDATE,
	STEP_LOCK,
	STEP_FREE,
	/* The site is the verb of a script, and the value a key. */
	STEP_CALL,
	STEP_RETURN,
};

struct step {
	enum step_kind kind;
	unsigned int thread;
	const struct site *site;
	const void *addr;
	u64 value;
};

/* The execution so far. Calls and frees add to the scheduler's steps. */
extern struct step trace[3 * MAX_STEPS];
extern unsigned int trace_length;

static inline struct step *record(enum step_kind kind, const struct site *site, const void *addr,
				  u64 value)
{
	assert(trace_length < ARRAY_SIZE(trace));
	trace[trace_length] = (struct step){ kind, self, site, addr, value };
	return &trace[trace_length++];
}

struct scenario;

void report_init(void);
void report_scenario(const struct scenario *scenario);

/* Print the scenario, its schedule and the check that failed, and exit. */
__attribute((noreturn, format(printf, 2, 3)))
void fail(const char *check, const char *format, ...);

#endif /* _INTERLEAVE_REPORT_H */
