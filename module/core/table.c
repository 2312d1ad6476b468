// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a table: parameters, seed and destruction.
 */
#include <linux/debugfs.h>
#include <linux/export.h>
#include <linux/random.h>

#include "background.h"
#include "table.h"

static bool chtable_params_valid(const struct chtable_params *params)
{
	if (!params || params->flags & ~CHTABLE_SIPHASH)
		return false;
	if (params->max_entries > CHTABLE_MAX_ENTRIES)
		return false;
	if (params->hash && params->flags)
		return false;
	if (params->obj_key && (!params->equal || params->key_offset))
		return false;
	/* Keys that are equal but not identical would hash apart. */
	if (params->equal)
		return params->hash && !params->key_len;
	return params->key_len;
}

/*
 * Finish what a static initialiser cannot do. Waiting for the first insert also
 * gives a table from early boot the best seed that it can get.
 */
int chtable_seed(struct chtable *table, gfp_t gfp)
{
	unsigned long flags;
	siphash_key_t seed;

	if (!chtable_params_valid(table->params))
		return -EINVAL;
	if (!chtable_may_allocate(gfp))
		return -ENOBUFS;

	get_random_bytes(&seed, sizeof(seed));
	raw_spin_lock_irqsave(&table->lock, flags);
	if (!table->seeded) {
		table->seed = seed;
		chtable_background_init(table);
		/* Pairs with the acquire in chtable_prepare(). */
		smp_store_release(&table->seeded, true);
	}
	raw_spin_unlock_irqrestore(&table->lock, flags);
	memzero_explicit(&seed, sizeof(seed));
	return 0;
}

/**
 * chtable_init() - Initialise an empty table.
 * @table: The table.
 * @params: Its parameters, which must outlive it.
 *
 * Allocates nothing.
 *
 * Context: Any context but NMI.
 * Return: 0, or -EINVAL if @params break a rule of &struct chtable_params.
 */
int chtable_init(struct chtable *table, const struct chtable_params *params)
{
	memset(table, 0, sizeof(*table));
	table->params = params;
	raw_spin_lock_init(&table->lock);
	mutex_init(&table->reserve_mutex);
	return chtable_params_valid(params) ? 0 : -EINVAL;
}
EXPORT_SYMBOL_GPL(chtable_init);

/**
 * chtable_free_and_destroy() - Destroy a table, handing over each object.
 * @table: The table.
 * @free_fn: Called once for each object, or %NULL. It may sleep, and must not
 *	use the table.
 * @arg: Passed to @free_fn.
 *
 * As chtable_destroy() otherwise.
 *
 * Context: Process context. Sleeps, and reschedules after each segment.
 * May wait for a grace period.
 */
void chtable_free_and_destroy(struct chtable *table, void (*free_fn)(void *obj, void *arg),
			      void *arg)
{
	might_sleep();

	/* Waits for those who are reading the files. */
	debugfs_remove(table->debugfs);
	table->debugfs = NULL;
	chtable_background_stop(table);

	table->reserved_depth = 0;
	chtable_spares_adjust(table);
	chtable_directory_free(table, free_fn, arg);

	table->seeded = false;
	atomic_long_set(&table->limited_entries, 0);
	atomic_long_set(&table->splits, 0);
	atomic_long_set(&table->merges, 0);
	atomic_long_set(&table->failures, 0);
}
EXPORT_SYMBOL_GPL(chtable_free_and_destroy);

/**
 * chtable_destroy() - Free the memory of a table, but not its objects.
 * @table: The table.
 *
 * No reader or writer may still use the table. Call this even if the table is
 * empty or static: it also stops the background work and removes the debugfs
 * directory, whose readers may use the remaining objects until then. Afterwards
 * the table is as if just initialised.
 *
 * Context: Process context. Sleeps, and reschedules after each segment.
 * May wait for a grace period.
 */
void chtable_destroy(struct chtable *table)
{
	chtable_free_and_destroy(table, NULL, NULL);
}
EXPORT_SYMBOL_GPL(chtable_destroy);
