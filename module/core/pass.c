// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A worker's pass over the marked zones of one table, a step at a time.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "background.h"

/*
 * A table must allocate in order to shrink, and matters most in a cgroup that is full. So it
 * may exceed the limit while less than this much of its memory awaits a grace period.
 */
#define OVERDRAFT	SZ_256K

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

/* Allocate without the mutex, so that memory reclaim can destroy any table. */
static int chtable_pass_alloc(struct chtable *table, struct chtable_plan *plan, gfp_t gfp)
{
	struct mem_cgroup *old, *memcg = READ_ONCE(table->memcg);
	int err;

	if (memcg) {
#ifdef CONFIG_MEMCG
		css_get(&memcg->css);
#endif
		gfp |= __GFP_ACCOUNT;
		if (plan->goal < plan->shape && chtable_retired_bytes(table) < OVERDRAFT)
			gfp |= __GFP_HIGH;
	}
	mutex_unlock(&chtable_background.mutex);
	old = set_active_memcg(memcg);
	err = chtable_plan_alloc(plan, gfp);
	set_active_memcg(old);
	mem_cgroup_put(memcg);
	mutex_lock(&chtable_background.mutex);
	return err;
}

/* Go on at @hash, or in the next zone of the pass. At the end no zone is left. */
static void chtable_pass_move(struct chtable_chore *chore, u64 hash)
{
	chore->zones &= hash < CHTABLE_END_HASH ? -chtable_zone(hash) : 0;
	if (chore->zones)
		chore->hash = max_t(u32, hash, __ffs(chore->zones) << CHTABLE_ZONE_SHIFT);
}

/* Start a pass over the marked zones, unless one is under way. */
void chtable_pass_begin(struct chtable_chore *chore)
{
	if (chore->zones)
		return;
	chore->zones = atomic_long_xchg(&chore->marks, 0);
	chtable_pass_move(chore, 0);
}

/* Leave out the rest of the present zone, and return its bit. */
unsigned long chtable_pass_skip(struct chtable_chore *chore)
{
	unsigned long zone = chtable_zone(chore->hash);

	chtable_pass_move(chore, chtable_end_hash(32 - CHTABLE_ZONE_SHIFT, chore->hash));
	return zone;
}

/* This drops the mutex for a while, so afterwards @worker may have lost its chore. */
int chtable_pass_step(struct chtable_worker *worker, gfp_t gfp)
{
	struct chtable_chore *chore = worker->chore;
	struct chtable_plan plan = { .motive = chore->kind, .hash = chore->hash };
	struct chtable *table = chtable_of_chore(chore);
	bool done = !chtable_plan_make(table, &plan);
	int err = 0;

	if (!done) {
		if (plan.action != CHTABLE_ADVANCE)
			err = chtable_pass_alloc(table, &plan, gfp);
		if (!err && worker->chore)
			chtable_plan_take(table, &plan);
		else if (worker->chore)
			chtable_plan_starve(table, &plan);
		chtable_plan_free(&plan);
	}
	/* No writer waits for a split that was left half begun, so it is worth no reclaim. */
	if (err && plan.motive == CHTABLE_SHRINK && plan.goal > plan.shape) {
		done = true;
		err = 0;
	}
	if (done && worker->chore)
		chtable_pass_move(chore,
				  chtable_end_hash(chtable_shape_depth(plan.shape), plan.hash));

	mutex_unlock(&chtable_background.mutex);
	cond_resched();
	mutex_lock(&chtable_background.mutex);
	return err;
}
