/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_TABLE_H
#define _CHTABLE_TABLE_H

#include "resize.h"

struct chtable_key_buf {
	u8 bytes[CHTABLE_KEY_BUF_SIZE] __aligned(sizeof(u64));
};

static inline const void *chtable_key(const struct chtable_params *params, const void *obj,
				      struct chtable_key_buf *buf)
{
	return params->obj_key ? params->obj_key(obj, buf) : obj + params->key_offset;
}

int chtable_seed(struct chtable *table, gfp_t gfp);

/* Call before the first hash of a write that may add a segment. */
static inline int chtable_prepare(struct chtable *table, gfp_t gfp)
{
	/* Pairs with the release in chtable_seed(). */
	return likely(smp_load_acquire(&table->seeded)) ? 0 : chtable_seed(table, gfp);
}

#endif /* _CHTABLE_TABLE_H */
