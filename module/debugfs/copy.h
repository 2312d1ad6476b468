/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_COPY_H
#define _CHTABLE_COPY_H

#include "layout/segment.h"

/* A segment as it was at one moment. Its objects may have been freed or reused since. */
struct chtable_copy {
	/* The segment is NULL if the table had none. */
	struct chtable_view view;
	/* Of the same moment. The segment is NULL unless this was wanted, and was being filled. */
	struct chtable_view successor;
	/* Where the original was. */
	unsigned long address;
};

/* There is memory for one copy, which belongs to the holder of this. */
extern struct mutex chtable_copy_mutex;

struct chtable_copy chtable_copy_get(struct chtable *table, u32 hash, bool with_successor);
void chtable_copy_put(void);

#endif /* _CHTABLE_COPY_H */
