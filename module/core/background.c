// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Resizing for writers that cannot allocate. One worker grows segments at once, and
 * another shrinks them after a while, so that a large table's shrinking delays no
 * growth. A table is in one queue at most.
 *
 * Writers may hold locks that forbid a wakeup, so they start the grower through an
 * irq_work. The grower sets the shrinker's timer. Both are unbound, which keeps them
 * and that timer off isolated CPUs.
 */
#include <linux/jiffies.h>
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "background.h"
#include "resize.h"

/* Lets a burst of removes end first, so that it costs one pass. */
#define SHRINK_DELAY	(HZ / 10)

/*
 * All tables share the grower, so it never waits for memory, nor for a cgroup that is
 * being throttled. What it cannot grow at once, it leaves to the shrinker's pass.
 */
#define GROWER_GFP	(GFP_NOWAIT | __GFP_NOWARN)
#define SHRINKER_GFP	(GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN)

static struct chtable_background *const bg = &chtable_background;

/* The first task that has a table's memory charged also pays for its background work. */
void chtable_note_cgroup(struct chtable *table, gfp_t gfp)
{
	unsigned long flags;

	if (!(gfp & __GFP_ACCOUNT) || !in_task() || READ_ONCE(table->memcg))
		return;
	raw_spin_lock_irqsave(&table->lock, flags);
	if (!table->memcg)
		WRITE_ONCE(table->memcg, get_mem_cgroup_from_mm(NULL));
	raw_spin_unlock_irqrestore(&table->lock, flags);
}

static void chtable_queue(struct chtable *table, struct chtable_worker *worker)
{
	lockdep_assert_held(&bg->lock);
	if (list_empty(&worker->queue))
		irq_work_queue(&bg->kick);
	list_move_tail(&table->pending, &worker->queue);
	table->growing = worker == &bg->grower;
}

void chtable_ask_to_grow(struct chtable *table, unsigned long zones)
{
	unsigned long flags;

	/* Earlier marks may be those that lacked memory, which wait for the shrinker. */
	if (!(zones & ~atomic_long_fetch_or(zones, &table->full_zones)))
		return;
	raw_spin_lock_irqsave(&bg->lock, flags);
	if (!table->growing)
		chtable_queue(table, &bg->grower);
	raw_spin_unlock_irqrestore(&bg->lock, flags);
}

static void chtable_queue_for_shrinker(struct chtable *table, bool grower_failed)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&bg->lock, flags);
	/*
	 * If the grower has the table, it passes it on. But after it has failed, a writer's
	 * retries must not keep the table from the only worker that reclaims memory.
	 */
	if (list_empty(&table->pending) || (grower_failed && table->growing))
		chtable_queue(table, &bg->shrinker);
	raw_spin_unlock_irqrestore(&bg->lock, flags);
}

void chtable_ask_to_shrink(struct chtable *table, unsigned long zones)
{
	if (!atomic_long_fetch_or(zones, &table->sparse_zones))
		chtable_queue_for_shrinker(table, false);
}

/* Allocate without the mutex, so that memory reclaim can destroy any table. */
static int chtable_worker_alloc(struct chtable_worker *worker, struct chtable_step *step)
{
	struct mem_cgroup *old, *memcg = READ_ONCE(worker->table->memcg);
	gfp_t gfp = worker == &bg->grower ? GROWER_GFP : SHRINKER_GFP;
	int err;

#ifdef CONFIG_MEMCG
	if (memcg)
		css_get(&memcg->css);
#endif
	mutex_unlock(&bg->mutex);
	old = set_active_memcg(memcg);
	err = chtable_step_alloc(step, gfp | (memcg ? __GFP_ACCOUNT : 0));
	set_active_memcg(old);
	mem_cgroup_put(memcg);
	mutex_lock(&bg->mutex);
	return err;
}

/* Take each step towards the goal in @zones. Returns the zones that lacked memory. */
static unsigned long chtable_worker_resize(struct chtable_worker *worker, unsigned long zones,
					   struct chtable_step step)
{
	u64 hash = 0;
	int err = 0;

	while (zones && !err && worker->table) {
		hash = max(hash, (u64)__ffs(zones) << CHTABLE_ZONE_SHIFT);
		step.hash = hash;
		if (chtable_step_plan(worker->table, &step)) {
			err = chtable_worker_alloc(worker, &step);
			if (!err && worker->table)
				chtable_step_take(worker->table, &step);
			chtable_step_free(&step);
		} else {
			hash = chtable_end_hash(step.old, hash);
			zones &= hash < CHTABLE_END_HASH ? -chtable_zone(hash) : 0;
		}
		mutex_unlock(&bg->mutex);
		cond_resched();
		mutex_lock(&bg->mutex);
	}
	return worker->table ? zones : 0;
}

/* Take the next table of a pass in hand. */
static struct chtable *chtable_worker_next(struct chtable_worker *worker)
{
	struct chtable *table;

	raw_spin_lock_irq(&bg->lock);
	table = list_first_entry_or_null(&worker->pass, struct chtable, pending);
	if (table && worker == &bg->grower && atomic_long_read(&table->sparse_zones))
		list_move_tail(&table->pending, &bg->shrinker.queue);
	else if (table)
		list_del_init(&table->pending);
	if (table)
		table->growing = false;
	raw_spin_unlock_irq(&bg->lock);
	worker->table = table;
	return table;
}

static void chtable_worker_begin(struct chtable_worker *worker)
{
	mutex_lock(&bg->mutex);
	raw_spin_lock_irq(&bg->lock);
	list_splice_init(&worker->queue, &worker->pass);
	raw_spin_unlock_irq(&bg->lock);
}

/* Zones that lack memory go back to the table, which then waits for the shrinker. */
static void chtable_worker_serve(struct chtable_worker *worker, atomic_long_t *marks,
				 struct chtable_step step)
{
	unsigned long zones = chtable_worker_resize(worker, atomic_long_xchg(marks, 0), step);

	if (!zones)
		return;
	atomic_long_fetch_or(zones, marks);
	chtable_queue_for_shrinker(worker->table, worker == &bg->grower);
}

static void chtable_grow_work(struct work_struct *work)
{
	struct chtable *table;
	bool shrink;

	chtable_worker_begin(&bg->grower);
	while ((table = chtable_worker_next(&bg->grower)))
		chtable_worker_serve(&bg->grower, &table->full_zones,
				     (struct chtable_step){ chtable_grown });
	mutex_unlock(&bg->mutex);

	raw_spin_lock_irq(&bg->lock);
	shrink = !list_empty(&bg->shrinker.queue);
	raw_spin_unlock_irq(&bg->lock);
	if (shrink)
		queue_delayed_work(system_dfl_wq, &bg->shrinker.work, SHRINK_DELAY);
}

static void chtable_shrink_work(struct work_struct *work)
{
	struct chtable *table;

	chtable_worker_begin(&bg->shrinker);
	while ((table = chtable_worker_next(&bg->shrinker))) {
		chtable_worker_serve(&bg->shrinker, &table->full_zones,
				     (struct chtable_step){ chtable_grown });
		if (bg->shrinker.table)
			chtable_worker_serve(&bg->shrinker, &table->sparse_zones,
					     (struct chtable_step){ chtable_shrunk });
	}
	mutex_unlock(&bg->mutex);
}

static void chtable_kicked(struct irq_work *kick)
{
	queue_delayed_work(system_dfl_wq, &bg->grower.work, 0);
}

#define WORKER(name, func) {								\
	.work = __DELAYED_WORK_INITIALIZER(chtable_background.name.work, func, 0),	\
	.queue = LIST_HEAD_INIT(chtable_background.name.queue),				\
	.pass = LIST_HEAD_INIT(chtable_background.name.pass),				\
}

struct chtable_background chtable_background = {
	.lock = __RAW_SPIN_LOCK_UNLOCKED(chtable_background.lock),
	.mutex = __MUTEX_INITIALIZER(chtable_background.mutex),
	/* Hard, or on PREEMPT_RT growth would wait for one more thread. */
	.kick = IRQ_WORK_INIT_HARD(chtable_kicked),
	.grower = WORKER(grower, chtable_grow_work),
	.shrinker = WORKER(shrinker, chtable_shrink_work),
};

/* Keep the workers from a table that has no other user. This waits for one step at most. */
void chtable_background_forget(struct chtable *table)
{
	mutex_lock(&bg->mutex);
	if (bg->grower.table == table)
		bg->grower.table = NULL;
	if (bg->shrinker.table == table)
		bg->shrinker.table = NULL;
	raw_spin_lock_irq(&bg->lock);
	/* An error path may destroy a table that it has only zeroed. */
	if (table->pending.next)
		list_del_init(&table->pending);
	raw_spin_unlock_irq(&bg->lock);
	mutex_unlock(&bg->mutex);

	mem_cgroup_put(table->memcg);
}

void chtable_background_exit(void)
{
	irq_work_sync(&bg->kick);
	/*
	 * The kick can run on two CPUs at once, and the sync waits for only one. Each
	 * run, to its last use of the irq_work, is a read section.
	 */
	synchronize_rcu();
	cancel_delayed_work_sync(&bg->grower.work);
	cancel_delayed_work_sync(&bg->shrinker.work);
}
