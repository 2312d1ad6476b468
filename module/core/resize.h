/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RESIZE_H
#define _CHTABLE_RESIZE_H

#include "directory.h"

/**
 * struct chtable_step - One step of resizing: plan it, allocate, take it, free the rest.
 * @goal: Gives the shape that a held segment should have next, or %NULL for no change.
 * @hash: Selects the segment.
 * @old: Its shape when the step was planned.
 * @new: What it becomes. One level deeper is a split, and one level up a merge.
 * @segs: The new segments. This and the next two are cleared as the table takes them.
 * @node: A new node, if a split needs one.
 * @counters: New counters, for the first split.
 */
struct chtable_step {
	const struct chtable_shape *(*goal)(struct chtable *table, const struct chtable_hold *hold);
	u32 hash;
	const struct chtable_shape *old, *new;
	struct chtable_segment *segs[2];
	void *node;
	struct chtable_counter *counters;
};

const struct chtable_shape *chtable_grown(struct chtable *table, const struct chtable_hold *hold);
const struct chtable_shape *chtable_shrunk(struct chtable *table, const struct chtable_hold *hold);

bool chtable_step_plan(struct chtable *table, struct chtable_step *step);
int chtable_step_alloc(struct chtable_step *step, gfp_t gfp);
void chtable_step_take(struct chtable *table, struct chtable_step *step);
void chtable_step_free(struct chtable_step *step);
int chtable_step_run(struct chtable *table, struct chtable_step *step, gfp_t gfp);

#endif /* _CHTABLE_RESIZE_H */
