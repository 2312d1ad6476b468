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
static inline void *chtable_entry(struct chtable_view view, unsigned int slot)
{
	return rcu_dereference_protected(__chtable_entries(view)[slot], true);
}

/* The first slot that holds @hash, or where it belongs. */
static inline unsigned int chtable_segment_seek(struct chtable_view view, u32 hash)
{
	return __chtable_seek(view.seg, __chtable_bucket(view.shape, hash), hash);
}

/**
 * struct chtable_place - Where a new entry goes.
 * @slot: Its slot.
 * @gap: The empty slot that the entries from @slot on move into.
 * @rank: Its rank among those of equal hash.
 */
struct chtable_place {
	unsigned int slot;
	unsigned int gap;
	unsigned int rank;
};

int chtable_segment_cache_init(void);
void chtable_segment_cache_exit(void);
struct chtable_segment *chtable_segment_alloc(unsigned int size, gfp_t gfp);
void chtable_segment_init(struct chtable_view view);
bool chtable_segment_append(struct chtable_view to, struct chtable_view from,
			    unsigned int start, unsigned int end, unsigned int *next);
void chtable_segment_retire(struct chtable_segment *seg, void *companion);

int chtable_segment_place(struct chtable_view view, u32 hash, unsigned int slot,
			  struct chtable_place *place);
void chtable_segment_insert(struct chtable_view view, const struct chtable_place *place,
			    u32 hash, void *obj);
void chtable_segment_replace(struct chtable_view view, unsigned int slot, void *obj);
void chtable_segment_remove(struct chtable_view view, unsigned int slot);
void *chtable_segment_next(struct chtable_view view, u64 *pos);

#endif /* _CHTABLE_SEGMENT_H */
