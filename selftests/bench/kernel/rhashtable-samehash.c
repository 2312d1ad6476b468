// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/chtable.h>
#include <linux/kernel.h>

static __always_inline u32 our_hash(const void *key, u32 len, u32 seed)
{
	siphash_key_t wide = { { 0x243f6a8885a308d3 ^ seed, 0x13198a2e03707344 } };

	return (chtable_hash_bytes(key, sizeof(u64), &wide) * CHTABLE_FIBONACCI) >> 32;
}

#define PARAMS	.key_len = sizeof(u64), .hashfn = our_hash
#include "rhashtable.h"

const struct contender bench_rhashtable_samehash = { .name = "rhashtable-samehash", RHASHTABLE };
