// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A cache of reference-counted flows with expiry. A hard timer stands in for a
 * network card's interrupt and is the only writer. /proc/flow_cache reads.
 */
#include <linux/chtable.h>
#include <linux/chtable-compat.h>
#include <linux/hrtimer.h>
#include <linux/llist.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/refcount.h>
#include <linux/seq_file.h>

#define MAX_FLOWS	1024
#define TICK_NS		(2 * NSEC_PER_MSEC)
/* Each tick brings a packet for each of the newest few flows. */
#define ACTIVE_FLOWS	4
#define IDLE_TICKS	100
#define EXPIRY_STEPS	8

/* [table] */
struct flow {
	u64 id;
	/* The table has one reference, and each user another. */
	refcount_t refs;
	unsigned long packets, last_tick;
	union {
		struct rcu_head rcu;
		struct llist_node unused;
	};
};

static const struct chtable_params flow_params = {
	.key_offset = offsetof(struct flow, id),
	.key_len = sizeof(u64),
	/* Whoever sends the packets chooses the keys. */
	.flags = CHTABLE_SIPHASH,
};

static DEFINE_CHTABLE(flows, &flow_params);
/* [end] */

/* On PREEMPT_RT a hard interrupt cannot call kmalloc(), so flows come from a pool. */
static struct flow pool[MAX_FLOWS];
static LLIST_HEAD(unused_flows);

static struct hrtimer timer;
static unsigned long ticks, created, expired, dropped;

static void flow_recycle(struct rcu_head *rcu)
{
	llist_add(&container_of(rcu, struct flow, rcu)->unused, &unused_flows);
}

/* [get] */
static struct flow *flow_get(u64 id)
{
	struct flow *flow;

	rcu_read_lock();
	flow = chtable_lookup(&flows, &id, &flow_params);
	if (flow && !refcount_inc_not_zero(&flow->refs))
		flow = NULL;
	rcu_read_unlock();
	return flow;
}

static void flow_put(struct flow *flow)
{
	/* A lazy callback can wait for seconds, and the pool would run dry. */
	if (refcount_dec_and_test(&flow->refs))
		call_rcu_hurry(&flow->rcu, flow_recycle);
}

/* [end] */

/* [create] */
static struct flow *flow_create(u64 id)
{
	struct llist_node *node = llist_del_first(&unused_flows);
	struct flow *flow;

	if (!node)
		return NULL;
	flow = container_of(node, struct flow, unused);
	*flow = (struct flow){ .id = id, .refs = REFCOUNT_INIT(2) };
	if (chtable_insert(&flows, flow, CHTABLE_NOALLOC)) {
		llist_add(node, &unused_flows);
		return NULL;
	}
	WRITE_ONCE(created, created + 1);
	return flow;
}

/* [end] */

static void receive_packet(u64 id)
{
	struct flow *flow = flow_get(id) ?: flow_create(id);

	if (!flow) {
		WRITE_ONCE(dropped, dropped + 1);
		return;
	}
	WRITE_ONCE(flow->packets, flow->packets + 1);
	flow->last_tick = ticks;
	flow_put(flow);
}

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

static enum hrtimer_restart tick(struct hrtimer *self)
{
	int i;

	WRITE_ONCE(ticks, ticks + 1);
	for (i = 0; i < ACTIVE_FLOWS; i++)
		receive_packet(ticks + i);
	expire_some();
	hrtimer_forward_now(self, TICK_NS);
	return HRTIMER_RESTART;
}

static int flow_cache_show(struct seq_file *file, void *unused)
{
	struct flow *flow = flow_get(READ_ONCE(ticks));

	seq_printf(file, "flows %lu\n", chtable_count(&flows));
	seq_printf(file, "created %lu\nexpired %lu\ndropped %lu\n",
		   READ_ONCE(created), READ_ONCE(expired), READ_ONCE(dropped));
	if (flow) {
		/* With a reference, the flow outlasts the RCU section and its expiry. */
		seq_printf(file, "newest %llu\npackets %lu\n", flow->id, READ_ONCE(flow->packets));
		flow_put(flow);
	}
	return 0;
}

static int __init flow_cache_init(void)
{
	int i, err;

	for (i = 0; i < MAX_FLOWS; i++)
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
static void flow_evict(void *flow, void *unused)
{
	flow_put(flow);
}

static void __exit flow_cache_exit(void)
{
	struct llist_node *node;
	int returned = 0;

	hrtimer_cancel(&timer);
	remove_proc_entry("flow_cache", NULL);
	chtable_free_and_destroy(&flows, flow_evict, NULL);
	rcu_barrier();

	llist_for_each(node, llist_del_all(&unused_flows))
		returned++;
	WARN(returned != MAX_FLOWS, "%d flows leaked\n", MAX_FLOWS - returned);
}
module_exit(flow_cache_exit);
/* [end] */

MODULE_DESCRIPTION("An example for chtable: a flow cache written from a hard timer");
MODULE_LICENSE("GPL");
