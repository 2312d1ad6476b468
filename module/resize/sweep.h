/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_SWEEP_H
#define _CHTABLE_SWEEP_H

#include "background.h"

/**
 * struct chtable_hooks - How a worker calls code that is built on a table.
 * @params: Stands in for the table's parameters, and so leads from the table to its hooks.
 * @grown: A sweep has grown the segment from @hash to @end, if it had to. Returns the hash at
 *	which the sweep goes on, which may be @hash again.
 * @shrinks: A segment starts to shrink or to merge.
 *
 * The hooks run under the workers' mutex, so each call is short and does not sleep.
 */
struct chtable_hooks {
	struct chtable_params params;
	u64 (*grown)(struct chtable *table, u32 hash, u64 end);
	void (*shrinks)(struct chtable *table);
};

/* The core never sees a key of such a table, so any valid parameters will do. */
#define CHTABLE_HOOKS(grown_fn, shrinks_fn) \
	{ .params.key_len = 1, .grown = grown_fn, .shrinks = shrinks_fn }

/* A worker calls these under the mutex. */
bool chtable_ahead_waits(struct chtable_chore *chore);
void chtable_sweep_begin(struct chtable_chore *chore);
int chtable_sweep_next(struct chtable_worker *worker, gfp_t gfp);
unsigned long chtable_sweep_skip(struct chtable_chore *chore);

#endif /* _CHTABLE_SWEEP_H */
