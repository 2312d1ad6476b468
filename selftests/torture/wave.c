// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A thread for each table, which fills it and drains it beside the other actors.
 */
#include <linux/delay.h>
#include <linux/kernel.h>
#include <linux/kthread.h>

#include "torture.h"

/* Stops on each slope, at which the other actors get at a table of that size. */
#define STAGES	16

static bool torture_wave_over(void)
{
	return kthread_should_stop() || torture_failed();
}

static void torture_move_level(struct torture_actor *actor, struct torture_table *t,
			       unsigned int goal)
{
	unsigned int level = t->level;
	bool rising = goal > level;

	while (level != goal && !torture_wave_over()) {
		level += rising ? 1 : -1;
		WRITE_ONCE(t->level, level);
		torture_set(actor, t, level - rising, rising);
		if (level % (t->nr_keys / STAGES) == 0) {
			torture_expire(actor, t);
			torture_race_expire(actor);
			msleep(20);
		}
		cond_resched();
	}
}

static void torture_reserve(struct torture_table *t, unsigned long entries)
{
	int err = chtable_reserve(&t->table, entries, GFP_KERNEL);

	if (err)
		torture_fail(TORTURE_BAD_RESULT, "%s: reserving %lu gave %d",
			     t->name, entries, err);
}

/* Change the reservation halfway, where writers have the most to collide with. */
static void torture_slope(struct torture_actor *actor, struct torture_table *t,
			  unsigned int goal, unsigned long reserve)
{
	torture_move_level(actor, t, t->nr_keys / 2);
	torture_reserve(t, reserve);
	torture_move_level(actor, t, goal);
}

static bool torture_at_crest(struct torture_table *t)
{
	struct chtable_stats stats;

	chtable_get_stats(&t->table, &stats);
	return stats.depth >= t->crest_depth;
}

static bool torture_at_ebb(struct torture_table *t)
{
	struct chtable_stats stats;

	chtable_get_stats(&t->table, &stats);
	return t->nr_residents ? stats.depth <= t->ebb_depth : !stats.bytes;
}

static bool torture_await(struct torture_table *t, bool (*reached)(struct torture_table *t))
{
	while (!torture_wave_over()) {
		if (reached(t))
			return true;
		msleep(20);
	}
	return false;
}

static int torture_wave_thread(void *arg)
{
	struct torture_table *t = arg;
	struct torture_actor actor;

	torture_actor_init(&actor, TORTURE_TASK);
	while (!torture_wave_over()) {
		torture_slope(&actor, t, t->nr_keys, t->crest_reserve);
		if (!torture_await(t, torture_at_crest))
			break;
		torture_slope(&actor, t, t->nr_residents, t->ebb_reserve);
		/* A refused insert makes a table keep its last segment, until this call. */
		if (!t->nr_residents)
			torture_reserve(t, t->ebb_reserve);
		if (torture_await(t, torture_at_ebb))
			WRITE_ONCE(t->waves, t->waves + 1);
	}
	torture_unstock(&actor);

	/* kthread_stop() needs the task to be there. */
	while (!kthread_should_stop())
		msleep(20);
	return 0;
}

int torture_waves_start(void)
{
	struct task_struct *task;
	struct torture_table *t;

	torture_for_each_table(t) {
		task = kthread_run(torture_wave_thread, t, "wave/%s", t->name);
		if (IS_ERR(task)) {
			torture_waves_stop();
			return PTR_ERR(task);
		}
		t->wave = task;
	}
	return 0;
}

void torture_waves_stop(void)
{
	struct torture_table *t;

	torture_for_each_table(t) {
		if (t->wave)
			kthread_stop(t->wave);
		t->wave = NULL;
	}
}
