/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_TEST_RHT_STARVE_H
#define _CHTABLE_TEST_RHT_STARVE_H

#include "fixture.h"
#include "rhashtable/overflow.h"

/*
 * Let no writer of @ht get memory, while the workers still do. Only a writer checks the
 * parameters before it allocates, so spoiling them needs no fault injection in the kernel.
 */
static inline void starve_writers(struct rhashtable *ht)
{
	struct chtable *table = __chtable_rht_table(ht);
	static struct chtable_hooks spoilt;

	spoilt = *container_of(table->params, struct chtable_hooks, params);
	spoilt.params.key_len = 0;
	table->params = &spoilt.params;
}

static inline unsigned int overflowed(struct rhashtable *ht)
{
	return READ_ONCE(chtable_rht_of(ht)->overflowed);
}

/* How many keys a table of one small segment takes before it overflows. */
static inline unsigned int own_slots(struct rhashtable *ht)
{
	struct chtable_view view = view_of(__chtable_rht_table(ht), 0);

	return chtable_slots(view) - BIT(chtable_kept_bits(view));
}

/* For an empty table, so that the same keys share a segment or a hash in every run. */
static inline void seed_rhashtable(struct rhashtable *ht, u32 seed)
{
	seed_table(__chtable_rht_table(ht), seed);
	rcu_dereference_raw(ht->tbl)->hash_rnd = seed;
}

#endif /* _CHTABLE_TEST_RHT_STARVE_H */
