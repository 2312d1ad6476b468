/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_TABLE_H
#define _CHTABLE_TABLE_H

#include "resize/sweep.h"

bool chtable_params_valid(const struct chtable_params *params);
void chtable_init_hooked(struct chtable *table, const struct chtable_hooks *hooks, bool shrinks);

/* True only once for each table, so that its poor hash does not fill the log. */
static inline bool chtable_may_hint(struct chtable *table)
{
	return !test_and_set_bit(CHTABLE_HINTED, &table->flags);
}

#endif /* _CHTABLE_TABLE_H */
