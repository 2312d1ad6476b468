// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What an insert does when its segment is at the limit, or when it fails.
 *
 * The slots above the limit are the segment's spares. A writer that may not allocate
 * takes one and asks the worker to grow the segment. It is refused only if all of them
 * are gone before the worker has run.
 */
#include <linux/preempt.h>
#include <linux/printk.h>

#include "resize.h"
#include "table.h"
#include "trace.h"
#include "write.h"

/* The allocator and get_random_bytes() take sleeping locks on PREEMPT_RT. */
static bool chtable_may_allocate(gfp_t gfp)
{
	return (gfp & (__GFP_RECLAIM | __GFP_HIGH)) &&
	       (!IS_ENABLED(CONFIG_PREEMPT_RT) || preemptible());
}

/*
 * The caller holds @view, which is at its limit or above. Returns 0 if the insert can
 * go on, and -ENOSPC if it must call chtable_make_room() first.
 */
int chtable_use_spare(struct chtable *table, struct chtable_view view, u32 hash, bool allowed)
{
	if (view.seg->count == chtable_slots(view.shape)) {
		if (allowed)
			trace_chtable_reserve_exhausted(table, view.shape->depth, view.seg->count);
		return view.shape == CHTABLE_LAST_SHAPE ? -EOVERFLOW : -ENOSPC;
	}
	if (view.shape == CHTABLE_LAST_SHAPE)
		return 0;
	if (!allowed)
		return -ENOSPC;
	if (!chtable_zone_marked(&table->full_zones, hash))
		chtable_ask_to_grow(table, chtable_zone(hash));
	return 0;
}

/* Have the worker make room for a retry, and keep the shrinker from the last segment. */
static void chtable_prepare_retry(struct chtable *table, u32 hash)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&table->lock, flags);
	table->refused = true;
	if (!table->floor)
		WRITE_ONCE(table->floor, CHTABLE_FIRST_SHAPE - chtable_shapes);
	chtable_ask_to_grow(table, chtable_zone(hash));
	raw_spin_unlock_irqrestore(&table->lock, flags);
}

/*
 * The segment of @hash is missing or at its limit. Returns 0 if the insert should try
 * again, with a spare slot if *@spare is set.
 */
int chtable_make_room(struct chtable *table, u32 hash, gfp_t gfp, bool *spare)
{
	struct chtable_step step = { chtable_grown, hash };
	int err = -ENOBUFS;

	if (!chtable_params_valid(table->params))
		return -EINVAL;
	if (!chtable_step_plan(table, &step))
		return 0;
	chtable_note_cgroup(table, gfp);

	/* Within a reservation no writer calls the allocator while it has a choice. */
	if (!*spare && step.old != CHTABLE_NO_SHAPE &&
	    (!chtable_may_allocate(gfp) || step.old == chtable_floor(table))) {
		*spare = true;
		return 0;
	}

	if (chtable_may_allocate(gfp))
		err = chtable_step_run(table, &step, gfp);
	if (err && !gfpflags_allow_blocking(gfp))
		chtable_prepare_retry(table, hash);
	return err;
}

/* Count an insert that fails with @err, and return that as a pointer. */
void *chtable_refuse(struct chtable *table, int err)
{
	if (err != -EINVAL && err != -EBUSY)
		atomic_long_inc(&table->failures);
	/* Every lock that printk() might need is held with interrupts off. */
	if (err == -EOVERFLOW && table->params->hash && !irqs_disabled() &&
	    !test_and_set_bit(CHTABLE_HINTED, &table->flags))
		pr_notice_ratelimited("chtable: too many keys share a hash; does %ps give 32 good bits?\n",
				      table->params->hash);
	return ERR_PTR(err);
}

/* The rest of an insert that has found no room at @hash. */
void *chtable_add_again(struct chtable *table, void *obj, u32 hash, gfp_t gfp, chtable_add_fn add,
			chtable_match_fn match)
{
	void *result = ERR_PTR(-ENOSPC);
	bool spare = false;
	int err;

	while (result == ERR_PTR(-ENOSPC)) {
		err = chtable_make_room(table, hash, gfp, &spare);
		if (err)
			return chtable_refuse(table, err);
		if (!__chtable_root(table))
			continue;
		/* Until now the table may have had no seed. */
		hash = chtable_hash_of(table, obj);
		result = chtable_try_add(table, obj, hash, spare, add, match);
	}
	return IS_ERR(result) ? chtable_refuse(table, PTR_ERR(result)) : result;
}
