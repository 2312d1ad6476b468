// SPDX-License-Identifier: GPL-2.0
/*
 * Growing nearly full segments in the background, so that few inserts have to.
 *
 * Each CPU has a list of requests that runs through the segments. Its links are
 * hashes, made odd so that zero can end it, and so none can dangle. A request is
 * a hint: a merge, or a successor that asks again, can cut a list short. If it is
 * lost or late, the insert that needs the room makes it.
 */
#include <linux/sched.h>

#include "ahead.h"

/* A wakeup costs nearly what it saves, so up to 32 requests share one. */
#define WAKEUP_BITS	5

/*
 * Who lets the allocator wake kswapd can wake a worker. The worker could not
 * charge the caller's cgroup, and a reserved table has its spares.
 */
static bool chtable_ahead_allowed(const struct chtable *table, gfp_t gfp)
{
	return (gfp & (__GFP_KSWAPD_RECLAIM | __GFP_ACCOUNT)) == __GFP_KSWAPD_RECLAIM &&
	       !chtable_reserved_depth(table);
}

/* Ask for @view to grow. True if the caller should wake the worker after the unlock. */
bool chtable_ahead_ask(struct chtable *table, struct chtable_view view, u32 hash, gfp_t gfp)
{
	unsigned int depth = view.shape->depth;

	lockdep_assert_held(&view.seg->lock);
	if (depth < CHTABLE_AHEAD_DEPTH || view.seg->requested ||
	    !chtable_ahead_allowed(table, gfp))
		return false;

	view.seg->requested = true;
	/* Pairs with chtable_ahead_grow(), which takes this lock before it follows the link. */
	view.seg->next_request = xchg(&chtable_this_counter(table)->requests, hash | 1);
	/* The more segments, the longer each takes to fill up, and can wait. */
	return !(hash % BIT(min_t(unsigned int, depth - CHTABLE_AHEAD_DEPTH, WAKEUP_BITS)));
}

/* Serve the request for @hash, and return the next. */
static u32 chtable_ahead_step(struct chtable *table, u32 hash)
{
	struct chtable_hold hold = chtable_lock(table, hash);
	struct chtable_view view = hold.view;
	bool due = false;
	u32 next = 0;

	if (view.seg) {
		due = view.seg->requested && !chtable_reserved_depth(table);
		next = view.seg->next_request;
		view.seg->requested = false;
		view.seg->next_request = 0;
	}
	chtable_unlock(hold);

	/* Not if removes have made room meanwhile: nothing might merge the halves. */
	if (due && chtable_can_grow(view.shape))
		chtable_grow_allocating(table, hash, view.shape,
					view.shape->limit - 2 * CHTABLE_AHEAD_ENTRIES,
					CHTABLE_BACKGROUND_GFP);
	return next;
}

void chtable_ahead_grow(struct chtable *table)
{
	struct chtable_counter *counters;
	unsigned int i;
	u32 hash;

	for (i = 0; i < chtable_nr_counters(); i++) {
		rcu_read_lock();
		counters = rcu_dereference(table->counters);
		/* Pairs with chtable_ahead_ask(); the segments' locks order the links. */
		hash = counters && READ_ONCE(counters[i].requests) ?
		       xchg(&counters[i].requests, 0) : 0;
		rcu_read_unlock();

		for (; hash; cond_resched())
			hash = chtable_ahead_step(table, hash);
	}
}
