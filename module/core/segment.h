/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_SEGMENT_H
#define _CHTABLE_SEGMENT_H

#include "shape.h"

/* A position orders all entries of a table: the hash, then the rank. */
#define CHTABLE_RANK_BITS	3
#define CHTABLE_END_HASH	BIT_ULL(32)

static inline u64 chtable_position(u32 hash, unsigned long rank)
{
	return (u64)hash << CHTABLE_RANK_BITS | rank;
}

static inline unsigned long chtable_rank(const void *entry)
{
	return (unsigned long)entry & CHTABLE_RANK_MASK;
}

/* The caller keeps writers out: by the lock, or as the segment's only user. */
static inline void *chtable_entry(struct chtable_view view, unsigned long slot)
{
	return rcu_dereference_protected(__chtable_entries(view)[slot], true);
}

/* The first slot that holds @hash, or where it belongs. */
static __always_inline unsigned long chtable_segment_seek(struct chtable_view view, u32 hash)
{
	unsigned long slot = __chtable_bucket(view.shape, hash);

	slot = __chtable_skip(view.seg->hashes, slot, hash);
	while (unlikely(READ_ONCE(view.seg->hashes[slot]) < hash))
		slot++;
	return slot;
}

int chtable_segment_cache_init(void);
void chtable_segment_cache_exit(void);
struct chtable_segment *chtable_segment_alloc(unsigned int size, gfp_t gfp);
void chtable_segment_init(struct chtable_view view);
bool chtable_segment_append(struct chtable_view to, struct chtable_view from,
			    unsigned int start, unsigned int end, unsigned int *next);
void chtable_segment_retire(struct chtable_segment *seg, void *companion);
void *chtable_segment_next(struct chtable_view view, u64 *pos);

#endif /* _CHTABLE_SEGMENT_H */
