// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/chtable.h>
#include <linux/kernel.h>

static u64 word_hash(const void *key, const siphash_key_t *seed)
{
	return chtable_hash_bytes(key, strlen(key), seed);
}

static bool word_equal(const void *key, const void *obj)
{
	return !strcmp(key, obj);
}

#define KEY_LEN	BENCH_LONG_KEY
#define PARAMS	.hash = word_hash, .equal = word_equal
#include "chtable.h"

const struct contender bench_chtable_word = { CHTABLE };
