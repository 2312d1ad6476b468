/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_SLICE_H
#define _CHTABLE_SLICE_H

#include "layout/directory.h"

/* The caller holds @old, which has all its successors. */
struct chtable_view chtable_successor(struct chtable_view old, u32 hash);
void chtable_mirror(struct chtable_view old, u32 hash);
void chtable_copy_slice(struct chtable_view old);

#endif /* _CHTABLE_SLICE_H */
