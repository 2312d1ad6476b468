// SPDX-License-Identifier: GPL-2.0
/*
 * The key of an object, for any parameters. Out of line, since a kernel that
 * zeroes its stack would otherwise clear the buffer in every write.
 */
#include "table.h"

struct chtable_key_buf {
	u8 bytes[CHTABLE_KEY_BUF_SIZE] __aligned(sizeof(u64));
};

static const void *chtable_key(const struct chtable_params *params, const void *obj,
			       struct chtable_key_buf *buf)
{
	return params->obj_key ? params->obj_key(obj, buf) : obj + params->key_offset;
}

u32 chtable_hash_any(const struct chtable *table, const void *obj)
{
	struct chtable_key_buf buf;

	return __chtable_hash(table, chtable_key(table->params, obj, &buf), table->params);
}

bool chtable_same_key(const struct chtable *table, const void *obj, const void *other)
{
	struct chtable_key_buf buf;

	return __chtable_equal(chtable_key(table->params, obj, &buf), other, table->params);
}
