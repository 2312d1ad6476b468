/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * A type of table for each kind of key, in a header that several files include.
 */
#ifndef _TYPED_TABLES_H
#define _TYPED_TABLES_H

#include <linux/chtable.h>
#include <linux/module.h>

#define MAX_NAMES	3

struct address {
	__be32 host;
	__be16 port, zone;
};

struct item {
	const char *name;
	u32 index;
	struct {
		u8 secret[32];
		struct address address;
	} remote;
	const struct item *parent;
};

CHTABLE_TYPE(by_index, struct item, index, 0);
CHTABLE_TYPE(by_secret, struct item, remote.secret, CHTABLE_SIPHASH);
CHTABLE_TYPE(by_address, struct item, remote.address, 0);
CHTABLE_TYPE(by_port, struct item, remote.address.port, 0);
CHTABLE_TYPE(by_parent, struct item, parent, 0);

static inline u64 name_hash(const void *key, const siphash_key_t *seed)
{
	return chtable_hash_bytes(key, strlen(key), seed);
}

static inline const void *name_of(const void *obj, void *buf)
{
	const struct item *item = obj;

	return item->name;
}

static inline bool name_equal(const void *key, const void *obj)
{
	return !strcmp(key, name_of(obj, NULL));
}

static const struct chtable_params by_name_params = {
	.hash = name_hash,
	.equal = name_equal,
	.obj_key = name_of,
	.max_entries = MAX_NAMES,
};

CHTABLE_TYPE_PARAMS(by_name, struct item, char, &by_name_params);

struct nest {
	struct by_name names;
};

/* other.c defines these, so they point to its copies of the parameters. */
extern struct by_index shared;
extern struct nest nest;

struct item *other_find(const struct by_secret *secrets, const u8 *secret);

#endif /* _TYPED_TABLES_H */
