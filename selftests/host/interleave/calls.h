/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _INTERLEAVE_CALLS_H
#define _INTERLEAVE_CALLS_H

#include "scenarios.h"

void calls_init(void);
void calls_set_up(const struct script *setup, const struct scenario *scenario);
void calls_run(const struct script *script);
void calls_inspect(const struct keys *keys);
void calls_tear_down(void);

#endif /* _INTERLEAVE_CALLS_H */
