/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_OVERFLOW_H
#define _CHTABLE_OVERFLOW_H

#include "chain.h"

/* If this is false for the holder of a hash, it may write without the overflow's lock. */
static __always_inline bool chtable_overflows(const struct rhashtable *ht)
{
	return unlikely(__chtable_rht_poison(ht) == CHTABLE_RHT_OVERFLOWS);
}

static inline bool chtable_is_anchor(u32 hash)
{
	return (u8)hash == CHTABLE_ANCHOR_TAG;
}

/* The read section makes one of all holds within, as a write must be. */
static inline unsigned long chtable_overflow_lock(struct chtable_rht *rht)
	__acquires(RCU) __acquires(&rht->overflow_lock)
{
	unsigned long flags;

	rcu_read_lock();
	raw_spin_lock_irqsave(&rht->overflow_lock, flags);
	return flags;
}

static inline void chtable_overflow_unlock(struct chtable_rht *rht, unsigned long flags)
	__releases(RCU) __releases(&rht->overflow_lock)
{
	raw_spin_unlock_irqrestore(&rht->overflow_lock, flags);
	rcu_read_unlock();
}

u32 chtable_next_chain(const struct chtable_rht *rht, u32 hash, u32 after);

/* Set @at to each hash whose chain may have an object with @hash: its anchors, and then itself. */
#define chtable_for_each_chain(at, rht, hash) \
	for ((at) = 0; ((at) = chtable_next_chain(rht, hash, at));)

/* The caller holds the overflow's lock. */
int chtable_overflow_add(struct chtable_rht *rht, struct chtable_state *state,
			 struct rhash_head *link);
void chtable_overflow_count(struct chtable_rht *rht, int delta);

u64 chtable_overflow_drain(struct chtable_rht *rht, u32 hash);
void chtable_overflow_close(struct chtable_rht *rht);

#endif /* _CHTABLE_OVERFLOW_H */
