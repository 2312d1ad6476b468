/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_BACKGROUND_H
#define _CHTABLE_BACKGROUND_H

#include <linux/irq_work.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "shape.h"

/* A worker visits only the zones of hash space that writers have marked. */
#define CHTABLE_ZONE_SHIFT	(32 - ilog2(BITS_PER_LONG))

struct chtable_worker {
	struct delayed_work work;
	/* Tables for the next pass, and those that are left of this one. */
	struct list_head queue, pass;
	/* The table in hand. Destroying it clears this. */
	struct chtable *table;
};

/* One for the module, so that no table has anything that its end must wait for. */
struct chtable_background {
	/* Guards the lists. */
	raw_spinlock_t lock;
	/* A worker touches its table only under this, and never allocates under it. */
	struct mutex mutex;
	struct irq_work kick;
	struct chtable_worker grower, shrinker;
};

extern struct chtable_background chtable_background;

static inline unsigned long chtable_zone(u32 hash)
{
	return BIT(hash >> CHTABLE_ZONE_SHIFT);
}

/*
 * A writer that holds the segment of @hash need not ask again if this is true. The
 * worker clears the zones and then takes each segment's lock, or the table's if there
 * is no segment. So it sees this write, or this writer sees the cleared bit.
 */
static inline bool chtable_zone_marked(const atomic_long_t *zones, u32 hash)
{
	return atomic_long_read(zones) & chtable_zone(hash);
}

/*
 * These are safe under any lock, the scheduler's included. Other writers rely on a
 * request once its zone is marked, so ask to grow only where nothing can preempt.
 */
void chtable_note_cgroup(struct chtable *table, gfp_t gfp);
void chtable_ask_to_grow(struct chtable *table, unsigned long zones);
void chtable_ask_to_shrink(struct chtable *table, unsigned long zones);

void chtable_background_forget(struct chtable *table);
void chtable_background_exit(void);

#endif /* _CHTABLE_BACKGROUND_H */
