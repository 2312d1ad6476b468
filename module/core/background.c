// SPDX-License-Identifier: GPL-2.0
/*
 * Background work. A writer that may hold locks which forbid a wakeup asks for it
 * through an irq_work.
 */
#include <linux/chtable-compat.h>
#include <linux/jiffies.h>

#include "ahead.h"
#include "background.h"

/* Lets a burst of removes end first, so that it costs one pass. */
#define SHRINK_DELAY	(HZ / 10)

static void chtable_queue_shrink(struct chtable *table)
{
	queue_delayed_work(system_dfl_wq, &table->shrink_work, SHRINK_DELAY);
}

static void chtable_shrink_work(struct work_struct *work)
{
	struct chtable *table = container_of(to_delayed_work(work), struct chtable, shrink_work);

	if (!chtable_shrink(table))
		chtable_queue_shrink(table);
}

/* Gets memory for the inserts to come. If that fails, they ask again or allocate. */
static void chtable_refill_work(struct work_struct *work)
{
	struct chtable *table = container_of(work, struct chtable, refill_work);

	chtable_spares_adjust(table);
	chtable_ahead_grow(table);
}

static void chtable_kicked(struct irq_work *kick)
{
	struct chtable *table = container_of(kick, struct chtable, kick);

	/* Unbound, because a real-time task may never give up this CPU. */
	if (chtable_spares_low(table))
		queue_work(system_dfl_wq, &table->refill_work);
	if (READ_ONCE(table->sparse_zones))
		chtable_queue_shrink(table);
}

void chtable_background_init(struct chtable *table)
{
	/* Hard, or on PREEMPT_RT the refill would wait for one more thread. */
	table->kick = IRQ_WORK_INIT_HARD(chtable_kicked);
	INIT_WORK(&table->refill_work, chtable_refill_work);
	INIT_DELAYED_WORK(&table->shrink_work, chtable_shrink_work);
}

void chtable_background_stop(struct chtable *table)
{
	if (!table->seeded)
		return;

	/* Spare a table that never asked the grace period. */
	if (table->kicked) {
		irq_work_sync(&table->kick);
		/*
		 * The kick can run on two CPUs at once, and the sync waits for only
		 * one. Each run, to its last use of the irq_work, is a read section.
		 */
		synchronize_rcu();
	}
	cancel_work_sync(&table->refill_work);
	cancel_delayed_work_sync(&table->shrink_work);
	table->sparse_zones = 0;
	table->kicked = false;
}
