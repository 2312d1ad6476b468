// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What an insert does when its segment nears the threshold, or when it is refused.
 *
 * A writer that may not sleep asks the worker a little early. If that keeps up, no segment
 * reaches its threshold, and the writer neither allocates nor copies.
 *
 * The slots above the threshold are the segment's spares. They last until its successors are
 * filled. A writer that may not allocate takes one and asks the worker for the successors.
 * It is refused only if all of them are gone before the worker has run.
 */
#include <linux/preempt.h>
#include <linux/printk.h>

#include "resize/background.h"
#include "resize/trace.h"
#include "room.h"
#include "table.h"

/*
 * The allocator and get_random_bytes() take sleeping locks on PREEMPT_RT. A caller whose flags
 * sleep vouches for that, also in start_kernel(), which is not preemptible.
 */
bool chtable_may_allocate(gfp_t gfp)
{
	if (gfpflags_allow_blocking(gfp))
		return true;
	return (gfp & (__GFP_RECLAIM | __GFP_HIGH)) &&
	       (!IS_ENABLED(CONFIG_PREEMPT_RT) || preemptible());
}

static bool chtable_within_reservation(const struct chtable *table)
{
	unsigned long reserved = READ_ONCE(table->reserved);

	return reserved && chtable_count(table) + atomic_read(&table->prepared) < reserved;
}

/* A segment for which the worker has found no memory does not wake it again. */
static void chtable_ask_early(struct chtable *table, struct chtable_segment *seg, gfp_t gfp)
{
	if (gfpflags_allow_blocking(gfp) || chtable_is_resizing(seg) || seg->starved ||
	    seg->shape == CHTABLE_LAST_SHAPE)
		return;
	chtable_note_cgroup(table, gfp);
	/* An interrupt names no cgroup for the worker to charge, so it grows the table itself. */
	if (gfp & __GFP_ACCOUNT && !in_task() && !READ_ONCE(table->memcg))
		return;
	if (!test_bit(CHTABLE_ASKED_AHEAD, &table->flags) && !chtable_within_reservation(table))
		chtable_ask_ahead(table);
}

/*
 * A large segment keeps half as many slots again, for the inserts that meet its copy. A borrower
 * overflows instead, since moves are dear in a segment that is nearly full.
 */
static unsigned int chtable_usable_slots(struct chtable *table, struct chtable_view view, int claim)
{
	unsigned int kept = BIT(chtable_kept_bits(view));

	if (claim == CHTABLE_KEPT || !test_bit(CHTABLE_HOOKED, &table->flags))
		return chtable_slots(view);
	if (view.seg->shape >= CHTABLE_LARGE &&
	    (claim == CHTABLE_BORROWED || !chtable_is_copying(view.seg)))
		kept += kept / 2;
	return chtable_slots(view) - kept;
}

/*
 * The caller holds @seg, which is at its mark for asking or above. Returns 0 if the insert can
 * go on, and -ENOSPC if it must call chtable_make_room() first. An error is no @claim.
 */
int chtable_check_room(struct chtable *table, struct chtable_segment *seg, u32 hash, gfp_t gfp,
		       int claim)
{
	struct chtable_view view = chtable_view_of(seg);

	/* A table at its limit would grow in vain. */
	if (chtable_at_limit(table))
		return -E2BIG;
	if (seg->count < chtable_threshold(view.lines)) {
		chtable_ask_early(table, seg, gfp);
		return 0;
	}
	if (seg->count >= chtable_usable_slots(table, view, claim)) {
		if (claim == CHTABLE_BORROWED)
			trace_chtable_reserve_exhausted(table, view.depth, seg->count);
		return seg->shape == CHTABLE_LAST_SHAPE ? -EOVERFLOW : -ENOSPC;
	}
	if (seg->shape == CHTABLE_LAST_SHAPE || (chtable_is_copying(seg) && seg->goal > seg->shape))
		return 0;
	if (claim == CHTABLE_PAID && chtable_is_resizing(seg) && !chtable_is_copying(seg))
		return 0;
	if (claim < CHTABLE_BORROWED)
		return -ENOSPC;
	if (!chtable_zone_marked(table, CHTABLE_GROW, hash))
		chtable_ask(table, CHTABLE_GROW, chtable_zone(hash));
	return 0;
}

/* Have the worker make room for a retry, and keep the last segment from being freed. */
static void chtable_prepare_retry(struct chtable *table, u32 hash)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&table->lock, flags);
	set_bit(CHTABLE_KEEPS_SEGMENT, &table->flags);
	chtable_set_floor(table, max(chtable_floor(table), CHTABLE_FIRST_SHAPE));
	chtable_ask(table, CHTABLE_GROW, chtable_zone(hash));
	raw_spin_unlock_irqrestore(&table->lock, flags);
}

/*
 * The segment of @hash is missing or at its threshold. Returns the claim with which the insert
 * should try again, or an error.
 */
int chtable_make_room(struct chtable *table, u32 hash, gfp_t gfp, enum chtable_claim claim)
{
	struct chtable_plan plan = { .motive = CHTABLE_INSERT, .hash = hash };
	int err = -ENOBUFS;

	if (!chtable_params_valid(table->params))
		return -EINVAL;
	if (!chtable_plan_make(table, &plan))
		return claim;
	chtable_note_cgroup(table, gfp);

	/* Within a reservation no writer calls the allocator while it has a choice. */
	if (claim == CHTABLE_NO_CLAIM && plan.shape != CHTABLE_NO_SHAPE &&
	    (!chtable_may_allocate(gfp) || chtable_within_reservation(table)))
		return CHTABLE_BORROWED;

	if (chtable_may_allocate(gfp))
		err = chtable_plan_run(table, &plan, gfp);
	if (err && !gfpflags_allow_blocking(gfp))
		chtable_prepare_retry(table, hash);
	return err ?: CHTABLE_PAID;
}

/* Other errors are the caller's mistakes, and say nothing about the table. */
void chtable_count_refusal(struct chtable *table, int err)
{
	switch (err) {
	case -ENOMEM:
		atomic_long_inc(&table->refused_nomem);
		break;
	case -ENOBUFS:
		atomic_long_inc(&table->refused_nobufs);
		break;
	case -E2BIG:
		atomic_long_inc(&table->refused_limit);
		break;
	case -EOVERFLOW:
		atomic_long_inc(&table->refused_collisions);
		break;
	default:
		return;
	}
	trace_chtable_refuse(table, -err);
}

/* An insert fails with @err. */
void chtable_refuse(struct chtable *table, int err)
{
	chtable_count_refusal(table, err);
	/* Every lock that printk() might need is held with interrupts off. */
	if (err == -EOVERFLOW && table->params->hash && !irqs_disabled() && chtable_may_hint(table))
		pr_notice_ratelimited("chtable: too many keys share a hash; does %ps give 32 good bits?\n",
				      table->params->hash);
}
