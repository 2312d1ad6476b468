// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A worker's sweep over the marked zones of one table, one plan at a time.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "sweep.h"

/*
 * A table must allocate in order to shrink, and matters most in a cgroup that is full. So it
 * may exceed the cgroup's limit while less than this much of its memory awaits a grace period.
 */
#define OVERDRAFT	SZ_256K

/* Allocate without the mutex, so that memory reclaim can destroy any table. */
static int chtable_sweep_alloc(struct chtable *table, struct chtable_plan *plan, gfp_t gfp)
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

/* The zones of the sweep that are left at @hash. */
static unsigned long chtable_sweep_rest(const struct chtable_chore *chore, u64 hash)
{
	return hash < CHTABLE_END_HASH ? chore->zones & -chtable_zone(hash) : 0;
}

/* Go on at @hash, or in the next zone of the sweep. At the end no zone is left. */
static void chtable_sweep_seek(struct chtable_chore *chore, u64 hash)
{
	chore->zones = chtable_sweep_rest(chore, hash);
	if (chore->zones)
		chore->hash = max_t(u32, hash, __ffs(chore->zones) << CHTABLE_ZONE_SHIFT);
}

/* True if a sweep that grows ahead of time has yet to begin, or to go on. */
bool chtable_ahead_waits(struct chtable_chore *chore)
{
	return chore->motive == CHTABLE_GROW &&
	       (chore->postponed || test_bit(CHTABLE_ASKED_AHEAD, &chtable_of_chore(chore)->flags));
}

/*
 * Start a sweep, unless one is under way. Marked zones are using up their spares, so they come
 * before a sweep that grows ahead of time, and interrupt it.
 */
void chtable_sweep_begin(struct chtable_chore *chore)
{
	if (chore->zones && !(chore->ahead && atomic_long_read(&chore->marks)))
		return;
	if (chore->zones)
		chore->postponed = BITS_PER_LONG - __ffs(chore->zones);
	chore->zones = atomic_long_xchg(&chore->marks, 0);
	chore->ahead = !chore->zones && chtable_ahead_waits(chore);
	if (chore->ahead) {
		/* The locks of the segments order this before a writer's look at the bit. */
		if (!chore->postponed)
			clear_bit(CHTABLE_ASKED_AHEAD, &chtable_of_chore(chore)->flags);
		chore->zones = ~0UL << (BITS_PER_LONG - chore->postponed) % BITS_PER_LONG;
		chore->postponed = 0;
	}
	chtable_sweep_seek(chore, 0);
}

/* Leave out the rest of the present zone, and return its bit. */
unsigned long chtable_sweep_skip(struct chtable_chore *chore)
{
	unsigned long zone = chtable_zone(chore->hash);

	chtable_sweep_seek(chore, chtable_end_hash(32 - CHTABLE_ZONE_SHIFT, chore->hash));
	return zone;
}

static const struct chtable_hooks *chtable_hooks_of(const struct chtable *table)
{
	if (!test_bit(CHTABLE_HOOKED, &table->flags))
		return NULL;
	return container_of(table->params, struct chtable_hooks, params);
}

/* Leave a segment that needs nothing more, unless the hook has work there. */
static void chtable_sweep_leave(struct chtable_chore *chore, const struct chtable_plan *plan)
{
	u64 end = chtable_end_hash(chtable_shape_depth(plan->shape), plan->hash);
	struct chtable *table = chtable_of_chore(chore);
	const struct chtable_hooks *hooks = chtable_hooks_of(table);

	if (hooks && chore->motive == CHTABLE_GROW)
		end = hooks->grown(table, plan->hash, end);
	chtable_sweep_seek(chore, end);
}

static void chtable_sweep_take(struct chtable *table, struct chtable_plan *plan)
{
	const struct chtable_hooks *hooks = chtable_hooks_of(table);

	chtable_plan_take(table, plan);
	if (hooks && plan->goal < plan->shape && plan->action != CHTABLE_ADVANCE)
		hooks->shrinks(table);
}

/* Run one plan. This drops the mutex for a while, so @worker may lose its chore. */
int chtable_sweep_next(struct chtable_worker *worker, gfp_t gfp)
{
	struct chtable_chore *chore = worker->chore;
	struct chtable_plan plan = {
		.motive = chore->ahead ? CHTABLE_AHEAD : chore->motive,
		.hash = chore->hash,
	};
	struct chtable *table = chtable_of_chore(chore);
	bool done = !chtable_plan_make(table, &plan);
	int err = 0;

	if (!done) {
		if (plan.action != CHTABLE_ADVANCE)
			err = chtable_sweep_alloc(table, &plan, gfp);
		if (!err && worker->chore)
			chtable_sweep_take(table, &plan);
		else if (worker->chore)
			chtable_plan_starve(table, &plan);
		chtable_plan_free(&plan);
	}
	/* No writer waits for a split that is early or was left half begun: not worth reclaim. */
	if (err && plan.motive != CHTABLE_GROW && plan.goal > plan.shape) {
		done = true;
		err = 0;
	}
	if (done && worker->chore)
		chtable_sweep_leave(chore, &plan);

	mutex_unlock(&chtable_background.mutex);
	cond_resched();
	mutex_lock(&chtable_background.mutex);
	return err;
}
