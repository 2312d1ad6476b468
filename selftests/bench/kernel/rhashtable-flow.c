// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#define KEY_LEN	BENCH_LONG_KEY
#define PARAMS	.key_len = KEY_LEN
#include "rhashtable-flow.h"

const struct contender bench_rhashtable_flow = {
	.name = "rhashtable", .flows = &flow_loops, RHASHTABLE
};
