/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_PLAN_H
#define _CHTABLE_PLAN_H

#include "resize.h"

/**
 * struct chtable_plan - What a resize does next: plan it, allocate, take it, free the rest.
 * @motive: Set by the caller.
 * @hash: Set by the caller, to select the segment.
 * @shape: The shape of that segment.
 * @goal: The shape of its successors.
 * @action: What taking the plan does.
 * @nid: The NUMA node to allocate on.
 * @ref: The new successor. This and the next two are cleared as the table takes them.
 * @branch: A new branch of the directory, if a split needs one.
 * @counters: New counters, for the first split.
 */
struct chtable_plan {
	enum chtable_motive motive;
	u32 hash;
	unsigned int shape, goal;
	enum {
		CHTABLE_NOTHING,
		/* Attach the lower successor of a split. */
		CHTABLE_ADD_LOWER,
		/* Attach the last successor, which starts the copy. */
		CHTABLE_ADD_LAST,
		/* Call chtable_advance(). */
		CHTABLE_ADVANCE,
	} action;
	int nid;
	void *ref;
	void *branch;
	struct chtable_counter *counters;
};

bool chtable_plan_make(struct chtable *table, struct chtable_plan *plan);
int chtable_plan_alloc(struct chtable_plan *plan, gfp_t gfp);
void chtable_plan_take(struct chtable *table, struct chtable_plan *plan);
void chtable_plan_starve(struct chtable *table, const struct chtable_plan *plan);
void chtable_plan_free(struct chtable_plan *plan);
int chtable_plan_run(struct chtable *table, struct chtable_plan *plan, gfp_t gfp);

#endif /* _CHTABLE_PLAN_H */
