// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#define KEY_LEN	sizeof(u64)
#define LINK	tuned
#include "tuned.h"
#include "rhashtable.h"

const struct contender bench_rhashtable_tuned = { .name = "rhashtable-tuned", RHASHTABLE };
