// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#define KEY_LEN	BENCH_LONG_KEY
#define PARAMS	.key_len = 16
#include "rhashtable.h"

const struct contender bench_rhashtable_16 = { .name = "rhashtable", RHASHTABLE };
