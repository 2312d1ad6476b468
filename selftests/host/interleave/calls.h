/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_CALLS_H
#define _INTERLEAVE_CALLS_H

#include "scenarios.h"

void calls_init(void);
void calls_reset(void);
void calls_set_up(const struct script *setup, const struct scenario *scenario);
void calls_run(const struct script *script);
void calls_inspect(const struct keys *keys);
void calls_tear_down(void);

/* For each top byte of a stored hash, a result of the callback that leads to it. */
extern u64 calls_preimages[256];

struct chtable *chain_calls_set_up(bool with_lists);
bool chain_calls_run(enum verb verb, u32 key);
void chain_calls_tear_down(void);

#endif /* _INTERLEAVE_CALLS_H */
