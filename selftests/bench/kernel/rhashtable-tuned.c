// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * rhashtable as a user who cares about speed would set it up: with chtable's hash, and
 * with a comparison that is inlined where the default calls memcmp().
 */
#include <linux/chtable.h>
#include <linux/kernel.h>
#include <linux/rhashtable.h>

static __always_inline u32 our_hash(const void *key, u32 len, u32 seed)
{
	siphash_key_t wide = { { 0x243f6a8885a308d3 ^ seed, 0x13198a2e03707344 } };

	return (chtable_hash_bytes(key, sizeof(u64), &wide) * CHTABLE_FIBONACCI) >> 32;
}

static __always_inline int differs(struct rhashtable_compare_arg *arg, const void *obj)
{
	return *(const u64 *)arg->key != *(const u64 *)obj;
}

#define PARAMS	.key_len = sizeof(u64), .hashfn = our_hash, .obj_cmpfn = differs
#include "rhashtable.h"

const struct contender bench_rhashtable_tuned = { .name = "rhashtable-tuned", RHASHTABLE };
