/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_AHEAD_H
#define _CHTABLE_AHEAD_H

#include <linux/chtable-compat.h>

#include "resize.h"

bool chtable_ahead_ask(struct chtable *table, struct chtable_view view, u32 hash, gfp_t gfp);
void chtable_ahead_grow(struct chtable *table);

/* End the hold of an insert, which has @added its object or not. */
static __always_inline void chtable_unlock_insert(struct chtable *table, struct chtable_hold hold,
						  bool added, u32 hash, gfp_t gfp)
	__releases(RCU)
{
	struct chtable_view view = hold.view;
	bool wake = false;

	if (added && unlikely(view.seg->count + CHTABLE_AHEAD_ENTRIES == view.shape->limit))
		wake = chtable_ahead_ask(table, view, hash, gfp);
	chtable_unlock(hold);
	if (wake && chtable_may_allocate(gfp))
		queue_work(system_dfl_wq, &table->refill_work);
}

#endif /* _CHTABLE_AHEAD_H */
