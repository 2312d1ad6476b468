// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Who resizes for writers that cannot, and when. One worker serves all tables in turns and
 * never waits for memory. A chore that lacks memory gets a helper of its own, which may
 * sleep in reclaim or be throttled by the table's cgroup.
 *
 * Writers may hold locks that forbid a wakeup, so they start the worker through an irq_work.
 * The worker sets the timer. All work is unbound, which keeps it off isolated CPUs.
 */
#include <linux/cpuhotplug.h>
#include <linux/jiffies.h>
#include <linux/memcontrol.h>
#include <linux/slab.h>

#include "background.h"
#include "sweep.h"

/* Lets a burst of writes end first, so that it costs one sweep. A shortage waits as long. */
#define DELAY		(HZ / 10)

#define SHARED_GFP	(GFP_NOWAIT | __GFP_NOWARN)
#define HELPER_GFP	(GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN)

static struct chtable_background *const bg = &chtable_background;
static int chtable_cpuhp_states[2];

/*
 * The worker runs until its lists are empty, so only the first chore in one must start it, and
 * not even that if it waits for a timer that is set. An irq_work could be lost early in boot or on
 * an offline CPU, so there it is left to chtable_background_init() and chtable_cpu_changed().
 */
static void chtable_queue(struct chtable_chore *chore, enum chtable_chore_state state)
{
	struct list_head *list = &(state == CHTABLE_READY ? bg->ready : bg->later)[chore->motive];
	bool awaited = state == CHTABLE_LATER && delayed_work_pending(&bg->timer);

	lockdep_assert_held(&bg->lock);
	if (list_empty(list) && !awaited && bg->running && cpu_online(smp_processor_id()))
		irq_work_queue(&bg->kick);
	if (chore->state == CHTABLE_IDLE)
		INIT_LIST_HEAD(&chore->list);
	list_move_tail(&chore->list, list);
	chore->state = state;
}

/* Growth starts at once. Tidying waits for the timer. */
static void chtable_request(struct chtable *table, enum chtable_motive motive)
{
	struct chtable_chore *chore = &table->chores[motive];
	unsigned long flags;

	raw_spin_lock_irqsave(&bg->lock, flags);
	if (chore->state == CHTABLE_IDLE) {
		chore->motive = motive;
		chtable_queue(chore, motive == CHTABLE_GROW ? CHTABLE_READY : CHTABLE_LATER);
	} else if (chore->state == CHTABLE_LATER && motive == CHTABLE_GROW) {
		chtable_queue(chore, CHTABLE_READY);
	}
	raw_spin_unlock_irqrestore(&bg->lock, flags);
}

void chtable_ask(struct chtable *table, enum chtable_motive motive, unsigned long zones)
{
	if (zones & ~atomic_long_fetch_or(zones, &table->chores[motive].marks))
		chtable_request(table, motive);
}

void chtable_ask_ahead(struct chtable *table)
{
	if (!test_and_set_bit(CHTABLE_ASKED_AHEAD, &table->flags))
		chtable_request(table, CHTABLE_GROW);
}

static struct chtable_chore *chtable_dequeue(struct list_head *list)
{
	struct chtable_chore *chore;

	raw_spin_lock_irq(&bg->lock);
	chore = list_first_entry_or_null(list, struct chtable_chore, list);
	if (chore) {
		list_del_init(&chore->list);
		chore->state = CHTABLE_BUSY;
	}
	raw_spin_unlock_irq(&bg->lock);
	return chore;
}

/*
 * Zones that have @failed stay marked, so that writers do not ask for them again and again.
 * Growing ahead of time waits until they have their memory.
 */
static void chtable_end_sweep(struct chtable_chore *chore, unsigned long failed)
{
	unsigned long fresh;

	raw_spin_lock_irq(&bg->lock);
	fresh = atomic_long_fetch_or(failed, &chore->marks) & ~failed;
	if (fresh && chore->motive == CHTABLE_GROW)
		chtable_queue(chore, CHTABLE_READY);
	else if (fresh || failed)
		chtable_queue(chore, CHTABLE_LATER);
	else if (chtable_ahead_waits(chore))
		chtable_queue(chore, CHTABLE_READY);
	else
		chore->state = CHTABLE_IDLE;
	raw_spin_unlock_irq(&bg->lock);
}

static void chtable_help(struct work_struct *work)
{
	struct chtable_worker *helper = container_of(work, struct chtable_worker, work);
	unsigned long failed = 0;

	mutex_lock(&bg->mutex);
	while (helper->chore && helper->chore->zones) {
		if (chtable_sweep_next(helper, HELPER_GFP) && helper->chore)
			failed |= chtable_sweep_skip(helper->chore);
	}
	if (helper->chore)
		chtable_end_sweep(helper->chore, failed);
	list_del(&helper->list);
	mutex_unlock(&bg->mutex);
	kfree(helper);
}

/* Serve the chores that need help. This sleeps only if the whole machine lacks memory. */
static void chtable_hire(struct work_struct *work)
{
	struct chtable_worker *helper;
	struct chtable_chore *chore;

	do {
		helper = kmalloc(sizeof(*helper), HELPER_GFP);
		mutex_lock(&bg->mutex);
		chore = chtable_dequeue(&bg->need_help);
		if (chore && helper) {
			helper->chore = chore;
			list_add(&helper->list, &bg->helpers);
			INIT_WORK(&helper->work, chtable_help);
			queue_work(bg->helper_wq, &helper->work);
		} else if (chore) {
			chtable_end_sweep(chore, chore->zones);
			chore->zones = 0;
		}
		mutex_unlock(&bg->mutex);
	} while (chore);
	kfree(helper);
}

/* Give the first ready chore of @motive its turn. False if there is none. */
static bool chtable_take_turn(enum chtable_motive motive)
{
	struct chtable_chore *chore = chtable_dequeue(&bg->ready[motive]);
	int plans, err = 0;

	if (!chore)
		return false;
	bg->shared.chore = chore;
	chtable_sweep_begin(chore);
	for (plans = 0; plans < CHTABLE_TURN_PLANS && chore->zones && !err; plans++) {
		err = chtable_sweep_next(&bg->shared, SHARED_GFP);
		if (!bg->shared.chore)
			return true;
	}
	bg->shared.chore = NULL;

	if (!chore->zones) {
		chtable_end_sweep(chore, 0);
		return true;
	}
	/* The chore stays busy, since its sweep goes on. */
	raw_spin_lock_irq(&bg->lock);
	list_add_tail(&chore->list, err ? &bg->need_help : &bg->ready[motive]);
	raw_spin_unlock_irq(&bg->lock);
	if (err)
		queue_work(system_dfl_wq, &bg->hire);
	return true;
}

static void chtable_work(struct work_struct *work)
{
	bool busy, waiting;

	mutex_lock(&bg->mutex);
	do {
		busy = chtable_take_turn(CHTABLE_GROW);
		busy |= chtable_take_turn(CHTABLE_TIDY);

		raw_spin_lock_irq(&bg->lock);
		waiting = !list_empty(&bg->later[CHTABLE_GROW]) ||
			  !list_empty(&bg->later[CHTABLE_TIDY]);
		raw_spin_unlock_irq(&bg->lock);
		/* Under the mutex, so that nothing sets the timer once the last table is gone. */
		if (waiting)
			queue_delayed_work(system_dfl_wq, &bg->timer, DELAY);
	} while (busy);
	mutex_unlock(&bg->mutex);
}

static void chtable_wake(void)
{
	queue_work(system_dfl_wq, &bg->shared.work);
}

static void chtable_time_is_up(struct work_struct *work)
{
	raw_spin_lock_irq(&bg->lock);
	list_splice_tail_init(&bg->later[CHTABLE_GROW], &bg->ready[CHTABLE_GROW]);
	list_splice_tail_init(&bg->later[CHTABLE_TIDY], &bg->ready[CHTABLE_TIDY]);
	raw_spin_unlock_irq(&bg->lock);
	chtable_wake();
}

static void chtable_kicked(struct irq_work *kick)
{
	chtable_wake();
}

static int chtable_cpu_changed(unsigned int cpu)
{
	chtable_wake();
	return 0;
}

#define EMPTY(list)	LIST_HEAD_INIT(chtable_background.list)

struct chtable_background chtable_background = {
	.lock = __RAW_SPIN_LOCK_UNLOCKED(chtable_background.lock),
	.ready = { EMPTY(ready[0]), EMPTY(ready[1]) },
	.later = { EMPTY(later[0]), EMPTY(later[1]) },
	.need_help = EMPTY(need_help),
	.mutex = __MUTEX_INITIALIZER(chtable_background.mutex),
	.helpers = EMPTY(helpers),
	.shared.work = __WORK_INITIALIZER(chtable_background.shared.work, chtable_work),
	/* Hard, or on PREEMPT_RT growth would wait for one more thread. */
	.kick = IRQ_WORK_INIT_HARD(chtable_kicked),
	.timer = __DELAYED_WORK_INITIALIZER(chtable_background.timer, chtable_time_is_up, 0),
	.hire = __WORK_INITIALIZER(chtable_background.hire, chtable_hire),
};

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

static void chtable_dismiss(struct chtable_worker *worker, struct chtable *table)
{
	if (worker->chore && chtable_of_chore(worker->chore) == table)
		worker->chore = NULL;
}

/* Keep the workers from a table that has no other user. This waits for one plan of each. */
void chtable_background_forget(struct chtable *table)
{
	struct chtable_worker *helper;
	int motive;

	mutex_lock(&bg->mutex);
	chtable_dismiss(&bg->shared, table);
	list_for_each_entry(helper, &bg->helpers, list)
		chtable_dismiss(helper, table);
	raw_spin_lock_irq(&bg->lock);
	for (motive = 0; motive < CHTABLE_NR_CHORES; motive++) {
		if (table->chores[motive].state != CHTABLE_IDLE)
			list_del(&table->chores[motive].list);
	}
	raw_spin_unlock_irq(&bg->lock);
	mutex_unlock(&bg->mutex);

	mem_cgroup_put(table->memcg);
}

int __init chtable_background_init(void)
{
	int *states = chtable_cpuhp_states;

	bg->helper_wq = alloc_workqueue("chtable", WQ_UNBOUND, WQ_MAX_ACTIVE);
	if (!bg->helper_wq)
		return -ENOMEM;
	states[0] = cpuhp_setup_state_nocalls(CPUHP_BP_PREPARE_DYN, "lib/chtable:dead", NULL,
					      chtable_cpu_changed);
	states[1] = cpuhp_setup_state_nocalls(CPUHP_AP_ONLINE_DYN, "lib/chtable:online",
					      chtable_cpu_changed, NULL);
	if (states[0] < 0 || states[1] < 0) {
		chtable_background_exit();
		return min(states[0], states[1]);
	}

	raw_spin_lock_irq(&bg->lock);
	bg->running = true;
	raw_spin_unlock_irq(&bg->lock);
	chtable_wake();
	return 0;
}

/* No table is left, so each of these can start only those that follow it. */
void chtable_background_exit(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(chtable_cpuhp_states); i++) {
		if (chtable_cpuhp_states[i] > 0)
			cpuhp_remove_state_nocalls(chtable_cpuhp_states[i]);
	}
	irq_work_sync(&bg->kick);
	/*
	 * The kick can run on two CPUs at once, and the sync waits for only one. Each
	 * run, to its last use of the irq_work, is a read section.
	 */
	synchronize_rcu();
	cancel_delayed_work_sync(&bg->timer);
	cancel_work_sync(&bg->shared.work);
	cancel_work_sync(&bg->hire);
	destroy_workqueue(bg->helper_wq);
}
