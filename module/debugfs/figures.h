/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_FIGURES_H
#define _CHTABLE_FIGURES_H

#include "layout/segment.h"

#define HISTOGRAM_ROWS	17

/* The last row also takes all that is larger. */
struct chtable_histogram {
	unsigned long distances[HISTOGRAM_ROWS];
	unsigned long clusters[HISTOGRAM_ROWS];
};

/* One line of "segments". */
struct chtable_row {
	struct chtable_view view;
	unsigned int count;
	u32 hash;
};

void chtable_get_histogram(struct chtable *table, struct chtable_histogram *histogram);
bool chtable_get_row(struct chtable *table, u32 hash, struct chtable_row *row);

#endif /* _CHTABLE_FIGURES_H */
