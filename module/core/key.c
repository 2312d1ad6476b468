// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What writers do with keys beyond hashing them in place. It is out of line, since a
 * kernel that zeroes its stack would otherwise clear a key buffer in every write.
 */
#include "key.h"

struct chtable_key_buf {
	u8 bytes[CHTABLE_KEY_BUF_SIZE] __aligned(sizeof(u64));
};

static const void *chtable_key(const struct chtable_params *params, const void *obj,
			       struct chtable_key_buf *buf)
{
	return params->obj_key ? params->obj_key(obj, buf) : obj + params->key_offset;
}

static noinline u32 chtable_hash_by_callback(const struct chtable *table, const void *obj)
{
	struct chtable_key_buf buf;

	return __chtable_hash(table, chtable_key(table->params, obj, &buf), table->params);
}

u32 chtable_hash_indirect(const struct chtable *table, const void *obj)
{
	const struct chtable_params *params = table->params;

	if (params->hash)
		return chtable_hash_by_callback(table, obj);
	return __chtable_hash(table, obj + params->key_offset, params);
}

bool chtable_same_key(const struct chtable *table, const void *obj, const void *other)
{
	struct chtable_key_buf buf;

	return __chtable_equal(chtable_key(table->params, obj, &buf), other, table->params);
}

/* The caller holds @seg. This touches an object only if its whole hash matches. */
struct chtable_slot chtable_find_key(const struct chtable *table, struct chtable_segment *seg,
				     u32 hash, const void *key)
{
	struct chtable_line *home = __chtable_home(chtable_view_of(seg), hash);
	struct chtable_probe probe = chtable_probe(home, hash);
	unsigned long ranks = 0;
	void *entry;

	while (chtable_probe_hash(seg, hash, &probe)) {
		entry = chtable_entry(probe.slot);
		if (entry == CHTABLE_PLACEHOLDER)
			continue;
		if (__chtable_equal(key, __chtable_object(entry), table->params))
			return probe.slot;
		ranks |= BIT(chtable_rank(entry));
	}
	/* The lowest free rank, so that no other entry's rank changes. */
	return (struct chtable_slot){ .index = __ffs(~ranks) };
}

struct chtable_slot chtable_find_key_of(const struct chtable *table, struct chtable_segment *seg,
					u32 hash, const void *obj)
{
	struct chtable_key_buf buf;

	return chtable_find_key(table, seg, hash, chtable_key(table->params, obj, &buf));
}
