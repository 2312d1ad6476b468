// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#define PARAMS	.key_len = sizeof(u64)
#include "chtable.h"

#ifdef MODULE
#include "chtable-cases.h"
#endif

const struct contender bench_chtable = { CHTABLE, CASES };
