// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Lookups for compile.sh to count: the typed ones, or with -DPLAIN the plain ones.
 */
#include <linux/module.h>

#include "tables.h"

static const struct chtable_params by_index_params __maybe_unused = {
	.key_offset = offsetof(struct item, index),
	.key_len = 4,
};

static const struct chtable_params by_secret_params __maybe_unused = {
	.key_offset = offsetof(struct item, remote.secret),
	.key_len = 32,
	.flags = CHTABLE_SIPHASH,
};

#ifdef PLAIN
#define lookup(name, t, key)	chtable_lookup(&(t)->table, key, &name##_params)
#else
#define lookup(name, t, key)	name##_lookup(t, key)
#endif

struct item *lookup_index(const struct by_index *t, const u32 *index);
struct item *lookup_secret(const struct by_secret *t, const u8 *secret);
struct item *lookup_name(const struct by_name *t, const char *name);

struct item *lookup_index(const struct by_index *t, const u32 *index)
{
	return lookup(by_index, t, index);
}

struct item *lookup_secret(const struct by_secret *t, const u8 *secret)
{
	return lookup(by_secret, t, secret);
}

struct item *lookup_name(const struct by_name *t, const char *name)
{
	return lookup(by_name, t, name);
}
