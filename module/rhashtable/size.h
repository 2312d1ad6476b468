/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_SIZE_H
#define _CHTABLE_SIZE_H

#include "chain.h"

void chtable_size_init(struct chtable_rht *rht);
void chtable_size_grew(struct rhashtable *ht);
void chtable_size_fell(struct chtable_rht *rht, unsigned int from);
void chtable_size_shrinks(struct chtable *table);

/* Count a key that leaves. The greatest count shows here too, so inserts need not watch it. */
static __always_inline void chtable_size_dec(struct rhashtable *ht)
{
	struct chtable_rht *rht = chtable_rht_of(ht);
	unsigned int from = atomic_fetch_dec_relaxed(&ht->nelems);

	if (unlikely(from > READ_ONCE(rht->peak) || from <= READ_ONCE(rht->hint_ends)))
		chtable_size_fell(rht, from);
}

#endif /* _CHTABLE_SIZE_H */
