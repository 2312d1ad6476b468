// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * For the worst insert: rhashtable's default hash without its random seed, so that an
 * insert meets the same chain in each replay.
 */
#include <linux/jhash.h>
#include <linux/kernel.h>

static __always_inline u32 unseeded_hash(const void *key, u32 len, u32 seed)
{
	return jhash2(key, sizeof(u64) / sizeof(u32), 0);
}

#define PARAMS	.key_len = sizeof(u64), .hashfn = unseeded_hash
#include "rhashtable.h"

const struct contender bench_rhashtable_replayed = { .name = "rhashtable", RHASHTABLE };
