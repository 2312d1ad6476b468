/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_TABLE_H
#define _CHTABLE_TABLE_H

#include "resize.h"

u32 chtable_hash_any(const struct chtable *table, const void *obj);
bool chtable_same_key(const struct chtable *table, const void *obj, const void *other);
int chtable_seed(struct chtable *table, gfp_t gfp);

/* Call before the first hash of a write that may add a segment. */
static inline int chtable_prepare(struct chtable *table, gfp_t gfp)
{
	/* Pairs with the release in chtable_seed(). */
	return likely(smp_load_acquire(&table->seeded)) ? 0 : chtable_seed(table, gfp);
}

#endif /* _CHTABLE_TABLE_H */
