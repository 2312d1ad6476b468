// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/jhash.h>
#include <linux/kernel.h>
#include <linux/rhashtable.h>

static u32 word_hash(const void *key, u32 len, u32 seed)
{
	return jhash(key, strlen(key), seed);
}

static int word_compare(struct rhashtable_compare_arg *arg, const void *obj)
{
	return strcmp(arg->key, obj);
}

#define table_insert(obj)	rhashtable_lookup_insert_key(&table, obj, &(obj)->rhash, params)
#define KEY_LEN	BENCH_LONG_KEY
#define PARAMS	.hashfn = word_hash, .obj_hashfn = word_hash, .obj_cmpfn = word_compare
#include "rhashtable.h"

const struct contender bench_rhashtable_word = { .name = "rhashtable", RHASHTABLE };
