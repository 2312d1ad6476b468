/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _WORKERS_REST_H
#define _WORKERS_REST_H

#include <linux/module.h>

#include "resize/background.h"

/*
 * True if no worker has anything left to do for a table that has no writer. Figures that have
 * not changed for a while do not show that, since a busy host can stop a worker for any time.
 */
static inline bool table_rests(const struct chtable *table)
{
	bool rests = READ_ONCE(table->chores[CHTABLE_GROW].state) == CHTABLE_IDLE;

	/* Growing may ask for tidying, but not the reverse. */
	smp_rmb();
	rests &= READ_ONCE(table->chores[CHTABLE_TIDY].state) == CHTABLE_IDLE;
	/* The caller reads the figures next. */
	smp_rmb();
	return rests;
}

#endif /* _WORKERS_REST_H */
