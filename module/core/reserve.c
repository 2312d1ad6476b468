// SPDX-License-Identifier: GPL-2.0
/*
 * Reservation: making a table's splits ahead of time.
 */
#include <linux/export.h>
#include <linux/sched.h>

#include "table.h"

/* Mean entries in a reserved segment; the rest is room for bad luck. */
#define RESERVED_LOAD	(CHTABLE_LARGE_LIMIT * 2 / 3)

/* At least 1, so that the root node and the counters exist. */
static unsigned int chtable_depth_for(unsigned long entries)
{
	unsigned int depth = 1;

	while (depth < CHTABLE_MAX_DEPTH && RESERVED_LOAD << depth < entries)
		depth++;
	return depth;
}

/* Make every segment large, and at least @depth deep. */
static int chtable_presplit(struct chtable *table, unsigned int depth, gfp_t gfp)
{
	const struct chtable_shape *shape;
	struct chtable_hold hold;
	u64 hash = 0;
	int err = 0;

	while (!err && hash < CHTABLE_END_HASH) {
		/* Whoever takes this lock later sees the reservation, and keeps to it. */
		hold = chtable_lock(table, hash);
		shape = hold.view.shape;
		chtable_unlock(hold);

		if (shape && shape->depth >= depth && shape->size >= CHTABLE_LARGE)
			hash = chtable_end_hash(shape, hash);
		else
			err = chtable_grow_allocating(table, hash, shape, 0, gfp);
		cond_resched();
	}
	return err;
}

static void chtable_set_reservation(struct chtable *table, unsigned int depth, gfp_t gfp)
{
	raw_spin_lock_irq(&table->lock);
	WRITE_ONCE(table->reserved_depth, depth);
	table->spare_gfp = gfp;
	raw_spin_unlock_irq(&table->lock);
}

/* Lower the reservation, and let the shrink work find what that frees. */
static void chtable_release(struct chtable *table, unsigned int depth, gfp_t gfp)
{
	unsigned int zone;

	chtable_set_reservation(table, depth, gfp);
	if (!depth)
		chtable_spares_adjust(table);
	for (zone = 0; zone < BITS_PER_LONG; zone++)
		set_bit(zone, &table->sparse_zones);
	chtable_kick(table);
}

/* Raise it. On failure the segments still satisfy the old one. */
static int chtable_extend(struct chtable *table, unsigned int depth, gfp_t gfp)
{
	unsigned int old_depth = table->reserved_depth;
	gfp_t old_gfp = table->spare_gfp;
	int err;

	chtable_set_reservation(table, depth, gfp);
	err = chtable_presplit(table, depth, gfp) ?: chtable_spares_adjust(table);
	if (err)
		chtable_release(table, old_depth, old_gfp);
	return err;
}

/**
 * chtable_reserve() - Set memory aside for a number of entries.
 * @table: The table.
 * @entries: How many in all, or 0 to end the reservation. It replaces the last.
 * @gfp: How to allocate, now and for later spares. Must allow sleeping.
 *
 * Afterwards writers call no allocator while the table has up to @entries
 * entries, and the table does not shrink below that. A few spare segments,
 * refilled in the background, serve an unlucky segment and growth past @entries.
 *
 * Context: Process context. Sleeps. Readers and writers may run beside it.
 * Return: 0; -ENOMEM, with the last reservation still in force; -E2BIG if
 * @entries is above the table's limit or %CHTABLE_MAX_ENTRIES; -EINVAL for bad
 * @gfp or parameters.
 */
int chtable_reserve(struct chtable *table, unsigned long entries, gfp_t gfp)
{
	unsigned int depth = entries ? chtable_depth_for(entries) : 0;
	int err;

	might_sleep();
	if (!gfpflags_allow_blocking(gfp))
		return -EINVAL;
	err = chtable_prepare(table, gfp);
	if (err)
		return err;
	if (entries > (table->params->max_entries ?: CHTABLE_MAX_ENTRIES))
		return -E2BIG;

	mutex_lock(&table->reserve_mutex);
	if (depth < table->reserved_depth)
		chtable_release(table, depth, gfp);
	else if (depth)
		err = chtable_extend(table, depth, gfp);
	mutex_unlock(&table->reserve_mutex);
	return err;
}
EXPORT_SYMBOL_GPL(chtable_reserve);
