/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_ID_H
#define _CHTABLE_ID_H

#include <linux/chtable-types.h>

/* A table's number is drawn only when it is first shown, so that the table can be static. */
u32 chtable_id(struct chtable *table);

#endif /* _CHTABLE_ID_H */
