// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>
#include <linux/siphash.h>

static __always_inline u32 sip_hash(const void *key, u32 len, u32 seed)
{
	return siphash(key, sizeof(u64), &(siphash_key_t){ { seed, 0x13198a2e03707344 } });
}

#define PARAMS	.key_len = sizeof(u64), .hashfn = sip_hash
#include "rhashtable.h"

const struct contender bench_rhashtable_siphash = { .name = "rhashtable", RHASHTABLE };
