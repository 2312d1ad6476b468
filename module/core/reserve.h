/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RESERVE_H
#define _CHTABLE_RESERVE_H

struct chtable;

void chtable_lower_reservation(struct chtable *table, unsigned long entries);

#endif /* _CHTABLE_RESERVE_H */
