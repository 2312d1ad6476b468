/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_TREE_H
#define _CHTABLE_TREE_H

#include "directory.h"

/* A tree is a reference at @depth with all that it leads to. These are for one without readers. */
void chtable_branch_fill(void **branch, unsigned int depth, void *const halves[2]);
void *chtable_tree_alloc(unsigned int depth, unsigned int shape, gfp_t gfp, int nid);
void chtable_tree_free(void *ref, unsigned int depth, void (*free_fn)(void *obj, void *arg),
		       void *arg);

#endif /* _CHTABLE_TREE_H */
