// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * How much room a table keeps: nelem_hint, min_size and automatic_shrinking.
 */
#include <linux/log2.h>

#include "core/reserve.h"
#include "size.h"

/* This gives 75 slots. Without a hint, rhashtable takes 64 entries before it must allocate. */
#define DEFAULT_ENTRIES	32

/* What stays reserved for life. It is never zero, so the table always has a segment. */
static unsigned int chtable_size_least(const struct rhashtable_params *params)
{
	return max(min(params->nelem_hint ?: DEFAULT_ENTRIES, DEFAULT_ENTRIES),
		   params->min_size / 2);
}

/* Build the room for the first inserts, which then need no allocator. This sleeps. */
void chtable_size_init(struct chtable_rht *rht)
{
	const struct rhashtable_params *params = &rht->ht->p;
	unsigned int least = chtable_size_least(params);
	unsigned int entries = max_t(unsigned int, params->nelem_hint, least);
	struct bucket_table *tbl = __chtable_rht_tbl(rht->ht);

	tbl->size = roundup_pow_of_two(max_t(unsigned int, entries, params->min_size));
	if (chtable_reserve(&rht->table, entries, GFP_KERNEL | __GFP_NOWARN)) {
		chtable_reserve(&rht->table, 1, GFP_KERNEL | __GFP_NOFAIL);
		return;
	}
	/* rhashtable shrinks at a remove that leaves it less than 30% full. */
	if (params->automatic_shrinking && entries > least)
		rht->hint_ends = roundup_pow_of_two(entries * 4 / 3) * 3 / 10;
}

/* Only statistics read the size of the bucket table. */
void chtable_size_grew(struct rhashtable *ht)
{
	struct bucket_table *tbl = __chtable_rht_tbl(ht);
	unsigned int nelems = atomic_read(&ht->nelems);

	if (nelems > READ_ONCE(tbl->size))
		WRITE_ONCE(tbl->size, roundup_pow_of_two(nelems));
}

/* The caller holds a hash, and has lowered the count @from this. */
void chtable_size_fell(struct chtable_rht *rht, unsigned int from)
{
	raw_spin_lock(&rht->lock);
	WRITE_ONCE(rht->peak, max(rht->peak, from));
	if (from <= rht->hint_ends) {
		WRITE_ONCE(rht->hint_ends, 0);
		chtable_lower_reservation(&rht->table, chtable_size_least(&rht->ht->p));
	}
	raw_spin_unlock(&rht->lock);
}

/* A table that shrinks no longer owes room for all that it has held. */
void chtable_size_shrinks(struct chtable *table)
{
	struct chtable_rht *rht = container_of(table, struct chtable_rht, table);

	raw_spin_lock_irq(&rht->lock);
	WRITE_ONCE(rht->peak, atomic_read(&rht->ht->nelems));
	raw_spin_unlock_irq(&rht->lock);
}
