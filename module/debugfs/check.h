/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_CHECK_H
#define _CHTABLE_CHECK_H

#include "layout/segment.h"

/* These return NULL, or what is wrong. The last two sleep, and the last hashes keys. */
const char *chtable_check_segment(struct chtable_view view, u32 first_hash);
const char *chtable_check_layout(struct chtable *table);
const char *chtable_check(struct chtable *table);

#endif /* _CHTABLE_CHECK_H */
