// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Reservation: growing a table ahead of time, to a floor that it then keeps.
 */
#include <linux/export.h>
#include <linux/sched.h>
#include <linux/wait_bit.h>

#include "reserve.h"
#include "resize/background.h"
#include "table.h"

/* The least shape in which @entries fill two thirds of the threshold. The rest is for bad luck. */
static unsigned int chtable_floor_for(unsigned long entries)
{
	unsigned int shape = CHTABLE_NO_SHAPE;

	while (shape < CHTABLE_LAST_SHAPE &&
	       (chtable_shape_threshold(shape) * 2UL / 3 << chtable_shape_depth(shape)) < entries)
		shape++;
	return shape;
}

/* A reservation that fails restores the old floor, but an insert may have been refused since. */
static void chtable_change_floor(struct chtable *table, unsigned int floor)
{
	unsigned long flags;

	/* Early in boot, even a caller that may sleep has interrupts off. */
	raw_spin_lock_irqsave(&table->lock, flags);
	if (test_bit(CHTABLE_KEEPS_SEGMENT, &table->flags))
		floor = max(floor, CHTABLE_FIRST_SHAPE);
	chtable_set_floor(table, floor);
	raw_spin_unlock_irqrestore(&table->lock, flags);
}

/* Whoever takes a segment's lock after this has passed it sees the floor, and keeps to it. */
static int chtable_grow_to_floor(struct chtable *table, gfp_t gfp)
{
	struct chtable_plan plan = { .motive = CHTABLE_RESERVE };
	u64 hash = 0;
	int err = 0;

	chtable_note_cgroup(table, gfp);
	while (!err && hash < CHTABLE_END_HASH) {
		plan.hash = hash;
		if (chtable_plan_make(table, &plan))
			err = chtable_plan_run(table, &plan, gfp);
		else
			hash = chtable_end_hash(chtable_shape_depth(plan.shape), hash);
		cond_resched();
	}
	return err;
}

/**
 * chtable_reserve() - Set memory aside for a number of entries.
 * @table: The table.
 * @entries: How many in all, or 0 to end the reservation. It replaces the last.
 * @gfp: How to allocate. Must allow sleeping.
 *
 * Afterwards writers call no allocator while the table has up to @entries
 * entries, and the table does not shrink below that. Each segment has spare
 * slots for bad luck and for growth past @entries, and a worker grows it when
 * writers begin to use them.
 *
 * Context: Process context. Sleeps. Readers and writers may run beside it. Calls
 * on one table wait for each other, so give them all the same @gfp.
 * Return: 0; -ENOMEM, with the last reservation still in force; -E2BIG if
 * @entries is above &chtable_params.max_entries or %CHTABLE_MAX_ENTRIES; -EINVAL
 * for bad @gfp or parameters.
 */
int chtable_reserve(struct chtable *table, unsigned long entries, gfp_t gfp)
{
	unsigned int old, floor = chtable_floor_for(entries);
	int err = 0;

	might_sleep();
	if (!gfpflags_allow_blocking(gfp) || !chtable_params_valid(table->params))
		return -EINVAL;
	if (entries > (table->params->max_entries ?: CHTABLE_MAX_ENTRIES))
		return -E2BIG;

	wait_on_bit_lock(&table->flags, CHTABLE_RESERVING, TASK_UNINTERRUPTIBLE);
	old = chtable_floor(table);
	if (!entries)
		clear_bit(CHTABLE_KEEPS_SEGMENT, &table->flags);
	chtable_change_floor(table, floor);
	if (entries && floor >= old)
		err = chtable_grow_to_floor(table, gfp);
	/* The segments still satisfy the old floor. */
	if (err)
		chtable_change_floor(table, old);
	else
		WRITE_ONCE(table->reserved, entries);
	if (err || floor < old)
		chtable_ask(table, CHTABLE_TIDY, ~0UL);
	clear_and_wake_up_bit(CHTABLE_RESERVING, &table->flags);
	return err;
}
EXPORT_SYMBOL_NS_GPL(chtable_reserve, CHTABLE_NAMESPACE);

/* For any context but NMI. No call of chtable_reserve() may run beside it. */
void chtable_lower_reservation(struct chtable *table, unsigned long entries)
{
	chtable_change_floor(table, chtable_floor_for(entries));
	WRITE_ONCE(table->reserved, entries);
	chtable_ask(table, CHTABLE_TIDY, ~0UL);
}
