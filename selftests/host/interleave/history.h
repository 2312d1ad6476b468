/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_HISTORY_H
#define _INTERLEAVE_HISTORY_H

#include "script.h"

/* Where a call stands among the others, which each thread numbers from 0. */
struct span {
	u8 thread;
	u8 last;
	/* For each thread, how many calls had returned when this one began. */
	u8 returned[MAX_THREADS + 1];
	/* How many of those this thread had synchronised with. */
	u8 synced[MAX_THREADS + 1];
};

void history_clear(const struct keys *keys);
void history_settle(void);
void history_reset(void);

struct span history_begin(enum verb verb, u32 key);
void history_end(const void *result);
void history_sync(void);

/* What a call's result claims. An object of NULL means that the key was absent. */
void history_saw(struct span span, u32 key, const void *obj);
void history_saw_other(struct span span, u32 key, const void *obj);
void history_changed(struct span span, u32 key, const void *old, const void *obj);
void history_walked(struct span walk, struct span step, u32 key, const void *obj);
void history_counted(struct span span, long count);

u64 history_check(void);

#endif /* _INTERLEAVE_HISTORY_H */
