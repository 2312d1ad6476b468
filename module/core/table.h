/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_TABLE_H
#define _CHTABLE_TABLE_H

#include <linux/chtable.h>

/* The bits of chtable.flags. */
enum {
	/* A lock for chtable_reserve(). A mutex would put all tables in one lock class. */
	CHTABLE_RESERVING,
	/* The log has had its hint about a poor hash. */
	CHTABLE_HINTED,
};

bool chtable_params_valid(const struct chtable_params *params);

#endif /* _CHTABLE_TABLE_H */
