// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A table of reference-counted flows, with a fixed capacity and expiry. A hard timer stands in
 * for a network card's interrupt and is the only writer. /proc/flow_cache reads.
 */
#include <linux/chtable.h>
#include <linux/chtable-compat.h>
#include <linux/llist.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/refcount.h>
#include <linux/seq_file.h>

#define MAX_FLOWS	1024
#define TICK_NS		(2 * NSEC_PER_MSEC)
#define IDLE_TICKS	100
#define EXPIRY_STEPS	16

/* [table] */
struct flow {
	u64 id;
	/* The table has one reference, and each user another. */
	refcount_t refs;
	unsigned long last_tick;
	struct llist_node unused;
};

static const struct chtable_params flow_params = {
	.key_offset = offsetof(struct flow, id),
	.key_len = sizeof(u64),
	/* Whoever sends the packets chooses the keys. */
	.flags = CHTABLE_SIPHASH,
	.max_entries = MAX_FLOWS,
};

static DEFINE_CHTABLE(flows, &flow_params);
/* [end] */

/* A hard interrupt cannot call kmalloc() on PREEMPT_RT. The extra flows are for users to hold. */
static struct flow pool[MAX_FLOWS + 16];
static LLIST_HEAD(unused_flows);

static struct hrtimer timer;
static unsigned long ticks, expired, evicted;

/* [get] */
static void flow_put(struct flow *flow)
{
	if (refcount_dec_and_test(&flow->refs))
		llist_add(&flow->unused, &unused_flows);
}

static struct flow *flow_get(u64 id)
{
	struct flow *flow;

	rcu_read_lock();
	while ((flow = chtable_lookup(&flows, &id, &flow_params))) {
		if (!refcount_inc_not_zero(&flow->refs))
			continue;
		/* The flow may have been used again; pairs with flow_create(). */
		smp_acquire__after_ctrl_dep();
		if (flow->id == id)
			break;
		flow_put(flow);
	}
	rcu_read_unlock();
	return flow;
}

/* [end] */

/* [create] */
static u64 flow_score(const void *flow)
{
	return ((const struct flow *)flow)->last_tick;
}

static void flow_create(u64 id)
{
	struct llist_node *node = llist_del_first(&unused_flows);
	struct flow *flow = llist_entry(node, struct flow, unused);
	void *victim;

	if (!node)
		return;
	WRITE_ONCE(flow->id, id);
	flow->last_tick = ticks;
	/* The key before the reference; pairs with flow_get(). */
	smp_wmb();
	refcount_set(&flow->refs, 1);

	if (chtable_insert_or_evict(&flows, flow, CHTABLE_NOALLOC, flow_score, &victim)) {
		flow_put(flow);
	} else if (victim) {
		WRITE_ONCE(evicted, evicted + 1);
		flow_put(victim);
	}
}

/* [end] */

/* [expire] */
static void expire_some(void)
{
	static struct chtable_cursor cursor;
	struct flow *flow;
	int i;

	rcu_read_lock();
	for (i = 0; i < EXPIRY_STEPS; i++) {
		flow = chtable_try_next(&flows, &cursor);
		if (flow && ticks - flow->last_tick > IDLE_TICKS && !chtable_remove(&flows, flow)) {
			WRITE_ONCE(expired, expired + 1);
			flow_put(flow);
		}
		if (chtable_cursor_done(&cursor))
			cursor = (struct chtable_cursor){ };
	}
	rcu_read_unlock();
}

/* [end] */

/* Flow 0 is always busy. Most ticks also bring four new flows, and some bring a flood. */
static enum hrtimer_restart tick(struct hrtimer *self)
{
	int i, packets = ++ticks % 512 < 32 ? 64 : 5;
	struct flow *flow;

	for (i = 0; i < packets; i++) {
		flow = flow_get(i ? ticks * 64 + i : 0);
		if (flow) {
			flow->last_tick = ticks;
			flow_put(flow);
		} else {
			flow_create(i ? ticks * 64 + i : 0);
		}
	}
	expire_some();
	hrtimer_forward_now(self, TICK_NS);
	return HRTIMER_RESTART;
}

static int flow_cache_show(struct seq_file *file, void *unused)
{
	struct flow *flow = flow_get(0);

	seq_printf(file, "flows %lu\nexpired %lu\nevicted %lu\nbusy %d\n", chtable_count(&flows),
		   READ_ONCE(expired), READ_ONCE(evicted), !!flow);
	if (flow)
		flow_put(flow);
	return 0;
}

static int __init flow_cache_init(void)
{
	int i, err;

	for (i = 0; i < ARRAY_SIZE(pool); i++)
		llist_add(&pool[i].unused, &unused_flows);

	/* [reserve] */
	err = chtable_reserve(&flows, MAX_FLOWS, GFP_KERNEL) ?:
	      chtable_debugfs_register(&flows, "flow_cache");
	/* [end] */
	if (!err && !proc_create_single("flow_cache", 0400, NULL, flow_cache_show))
		err = -ENOMEM;
	if (err) {
		chtable_destroy(&flows);
		return err;
	}

	hrtimer_setup(&timer, tick, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	hrtimer_start(&timer, TICK_NS, HRTIMER_MODE_REL_HARD);
	return 0;
}
module_init(flow_cache_init);

/* [exit] */
static void __exit flow_cache_exit(void)
{
	unsigned long held = 0;
	int i;

	hrtimer_cancel(&timer);
	remove_proc_entry("flow_cache", NULL);
	for (i = 0; i < ARRAY_SIZE(pool); i++)
		held += refcount_read(&pool[i].refs);
	WARN(held != chtable_count(&flows), "a reference has leaked\n");
	chtable_destroy(&flows);
}
module_exit(flow_cache_exit);
/* [end] */

MODULE_DESCRIPTION("An example for chtable: a flow table written from a hard timer");
MODULE_LICENSE("GPL");
