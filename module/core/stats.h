/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_STATS_H
#define _CHTABLE_STATS_H

#include <linux/chtable-types.h>
#include <linux/math64.h>

/* Entries over slots, in thousandths. */
static inline unsigned int chtable_load_permille(const struct chtable_stats *stats)
{
	return stats->slots ? div64_ul(1000ULL * stats->entries, stats->slots) : 0;
}

#endif /* _CHTABLE_STATS_H */
