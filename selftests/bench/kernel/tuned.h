/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The PARAMS of a user of rhashtable who cares about speed: chtable's hash, and a comparison
 * that is inlined where the default calls memcmp(). A key has the includer's KEY_LEN.
 */
#include <linux/chtable.h>
#include <linux/rhashtable.h>

#include "bench.h"

static __always_inline u32 our_hash(const void *key, u32 len, u32 seed)
{
	siphash_key_t wide = { { 0x243f6a8885a308d3 ^ seed, 0x13198a2e03707344 } };

	return (chtable_hash_bytes(key, KEY_LEN, &wide) * CHTABLE_FIBONACCI) >> 32;
}

static __always_inline int differs(struct rhashtable_compare_arg *arg, const void *obj)
{
	const u64 *a = arg->key, *b = obj;

	if (sizeof(*a) == KEY_LEN)
		return *a != *b;
	return ((a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]) | (a[4] ^ b[4])) != 0;
}

#define PARAMS	.key_len = KEY_LEN, .hashfn = our_hash, .obj_cmpfn = differs
