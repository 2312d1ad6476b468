/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _COMPARE_PROBES_H
#define _COMPARE_PROBES_H

#include "scheme.h"

/* Mean probes per hit and per miss, and the most for any hit. Zero if not known. */
struct probe_counts {
	double hit, miss;
	unsigned long longest;
	/* The form is that of a model, which the scheme only resembles. */
	bool approximate;
};

u64 *random_keys(size_t nr);
struct probe_counts count_probes(const struct scheme *s, const u64 *keys, size_t nr);
struct probe_counts probes_at_load(const struct scheme *s, size_t slots, double load);
struct probe_counts closed_form(const struct scheme *s, double load);

#endif /* _COMPARE_PROBES_H */
