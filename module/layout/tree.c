// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Building and freeing parts of a table that no reader can reach. The functions recurse
 * once for each level of the directory.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "tree.h"

/* Make a new branch below @depth lead to two halves. */
void chtable_branch_fill(void **branch, unsigned int depth, void *const halves[2])
{
	unsigned int nr = BIT(chtable_branch_bits(depth)) / 2;

	memset_p(branch, halves[0], nr);
	memset_p(branch + nr, halves[1], nr);
}

/* Build a branch below @depth with empty segments of @shape under it. This may sleep. */
void *chtable_tree_alloc(unsigned int depth, unsigned int shape, gfp_t gfp, int nid)
{
	unsigned int i, nr, bits = chtable_branch_bits(depth), below = depth + bits;
	unsigned int leaf = chtable_shape_depth(shape);
	void **branch, *child;

	branch = chtable_alloc(chtable_branch_bytes(depth), gfp, nid);
	if (!branch)
		return NULL;

	nr = leaf < below ? BIT(below - leaf) : 1;
	for (i = 0; i < BIT(bits); i += nr) {
		child = leaf > below ? chtable_tree_alloc(below, shape, gfp, nid) :
				       chtable_segment_alloc(shape, gfp, nid);
		if (!child) {
			chtable_tree_free(branch, depth, NULL, NULL);
			return NULL;
		}
		memset_p(branch + i, child, nr);
		cond_resched();
	}
	return branch;
}

/* The halves of a merge share their successor, and the @upper one leaves it to the lower. */
static void chtable_successors_free(struct chtable_view view, bool upper)
{
	struct chtable_segment *seg = view.seg;

	if (upper && seg->goal < seg->shape)
		return;
	chtable_tree_free(seg->successors[0], view.depth, NULL, NULL);
	if (seg->successors[1] != seg->successors[0])
		chtable_tree_free(seg->successors[1], view.depth, NULL, NULL);
	kfree(seg->companion);
}

/* @ref is number @index in a branch that ends at @depth. */
static void chtable_ref_free(void *ref, unsigned int depth, unsigned int index,
			     void (*free_fn)(void *obj, void *arg), void *arg)
{
	unsigned int i, bits = chtable_branch_bits(depth);
	void **children = ref, *last = NULL;
	struct chtable_slot slot = { };
	struct chtable_view view;

	if (!ref)
		return;
	if (__chtable_is_branch(ref)) {
		for (i = 0; i < BIT(bits); last = children[i++]) {
			if (children[i] != last)
				chtable_ref_free(children[i], depth + bits, i, free_fn, arg);
		}
		chtable_free(ref);
		return;
	}

	view = __chtable_view(ref);
	while (free_fn && chtable_next_used(view, &slot)) {
		if (!chtable_is_placeholder(slot))
			free_fn(__chtable_object(chtable_entry(slot)), arg);
	}
	if (chtable_is_resizing(view.seg))
		chtable_successors_free(view, index >> (depth - view.depth) & 1);
	chtable_free(view.seg);
	/* A writer that may not sleep frees only a lone segment that it could not attach. */
	if (index)
		cond_resched();
}

void chtable_tree_free(void *ref, unsigned int depth, void (*free_fn)(void *obj, void *arg),
		       void *arg)
{
	chtable_ref_free(ref, depth, 0, free_fn, arg);
}
