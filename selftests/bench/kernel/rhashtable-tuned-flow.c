// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#define KEY_LEN	BENCH_LONG_KEY
#include "tuned.h"
#include "rhashtable-flow.h"

const struct contender bench_rhashtable_tuned_flow = {
	.name = "rhashtable-tuned", .flows = &flow_loops, RHASHTABLE
};
