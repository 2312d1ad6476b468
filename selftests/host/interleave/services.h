/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_SERVICES_H
#define _INTERLEAVE_SERVICES_H

void services_reset(void);

bool others_hold_locks(void);
void assert_unlocked(void);

#endif /* _INTERLEAVE_SERVICES_H */
