/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_BACKGROUND_H
#define _CHTABLE_BACKGROUND_H

#include <linux/irq_work.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "plan.h"

/* A sweep visits only the zones of hash space that writers have marked. */
#define CHTABLE_ZONE_SHIFT	(32 - ilog2(BITS_PER_LONG))

/* A table has a chore for each of CHTABLE_GROW and CHTABLE_TIDY. */
#define CHTABLE_NR_CHORES	2

/* Plans that the shared worker runs for one chore before the next has its turn. */
#define CHTABLE_TURN_PLANS	64

enum chtable_chore_state {
	CHTABLE_IDLE,
	/* In a list that waits for the timer, or just moved on from there. */
	CHTABLE_LATER,
	CHTABLE_READY,
	/* With a worker, or on the way to one. The end of the sweep looks at new marks. */
	CHTABLE_BUSY,
};

/* The shared worker, or a helper that may sleep for one chore. */
struct chtable_worker {
	struct work_struct work;
	struct list_head list;
	/* Destroying the table clears this. */
	struct chtable_chore *chore;
};

/* One for the module, so that no table has anything that its end must wait for. */
struct chtable_background {
	/* Guards the lists of chores, and @running. */
	raw_spinlock_t lock;
	bool running;
	struct list_head ready[CHTABLE_NR_CHORES], later[CHTABLE_NR_CHORES], need_help;
	/* Guards @helpers. A worker holds this to touch a table, and never while it allocates. */
	struct mutex mutex;
	struct list_head helpers;
	struct chtable_worker shared;
	struct irq_work kick;
	struct delayed_work timer;
	struct work_struct hire;
	struct workqueue_struct *helper_wq;
};

extern struct chtable_background chtable_background;

static inline unsigned long chtable_zone(u32 hash)
{
	return BIT(hash >> CHTABLE_ZONE_SHIFT);
}

static inline struct chtable *chtable_of_chore(struct chtable_chore *chore)
{
	return container_of(chore - chore->motive, struct chtable, chores[0]);
}

/*
 * A writer that holds the segment of @hash need not ask again if this is true. A sweep
 * clears the marks and then takes each segment's lock, or the table's if there is no
 * segment. So it sees this write, or this writer sees the cleared bit.
 */
static inline bool chtable_zone_marked(const struct chtable *table, enum chtable_motive motive,
				       u32 hash)
{
	return atomic_long_read(&table->chores[motive].marks) & chtable_zone(hash);
}

/*
 * This is safe under any lock, the scheduler's included. Other writers rely on a
 * request once its zone is marked, so ask to grow only where nothing can preempt.
 */
void chtable_ask(struct chtable *table, enum chtable_motive motive, unsigned long zones);
/* The same for a sweep of all zones that grows ahead of time. CHTABLE_ASKED_AHEAD is its mark. */
void chtable_ask_ahead(struct chtable *table);

int chtable_background_init(void);
void chtable_note_cgroup(struct chtable *table, gfp_t gfp);
void chtable_background_forget(struct chtable *table);
void chtable_background_exit(void);

#endif /* _CHTABLE_BACKGROUND_H */
