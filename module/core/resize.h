/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_RESIZE_H
#define _CHTABLE_RESIZE_H

#include <linux/bitops.h>

#include "spares.h"

/* The shrink work visits only the zones of hash space where a segment got sparse. */
#define CHTABLE_ZONE_SHIFT	(32 - ilog2(BITS_PER_LONG))

/* No I/O: chtable_destroy() waits for the workers, perhaps under a filesystem's locks. */
#define CHTABLE_BACKGROUND_GFP	(GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN)

static inline bool chtable_can_grow(const struct chtable_shape *shape)
{
	return shape->size < CHTABLE_LARGE || shape->depth < CHTABLE_MAX_DEPTH;
}

int chtable_grow(struct chtable *table, u32 hash, const struct chtable_shape *shape, gfp_t gfp);
int chtable_grow_allocating(struct chtable *table, u32 hash, const struct chtable_shape *shape,
			    unsigned int least, gfp_t gfp);
bool chtable_shrink(struct chtable *table);

/*
 * After a remove. The shrink work clears the zones and then takes each
 * segment's lock, or the table's if it finds none. So it sees this count, or this
 * caller sees the cleared bit.
 */
static inline void chtable_note_sparse(struct chtable *table, struct chtable_view view, u32 hash)
{
	unsigned int zone = hash >> CHTABLE_ZONE_SHIFT, reserved;

	lockdep_assert_held(&view.seg->lock);
	if (likely(view.seg->count > view.shape->limit / 4) || test_bit(zone, &table->sparse_zones))
		return;

	reserved = chtable_reserved_depth(table);
	if (reserved && view.shape->depth <= reserved)
		return;
	set_bit(zone, &table->sparse_zones);
	chtable_kick(table);
}

#endif /* _CHTABLE_RESIZE_H */
