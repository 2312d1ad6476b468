/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The hooks that uml/correct.sh puts in tree RCU. See cost.c.
 */
#ifndef _CHTABLE_BENCH_CALLBACKS_H
#define _CHTABLE_BENCH_CALLBACKS_H

#include <linux/types.h>

void bench_callback_queued(void);
void bench_callback_run(rcu_callback_t func, struct rcu_head *head);

#endif /* _CHTABLE_BENCH_CALLBACKS_H */
