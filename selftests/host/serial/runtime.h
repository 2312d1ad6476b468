/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * A runtime of one thread that counts work, fails allocations on request, and
 * aborts if the table allocates, sleeps or calls RCU under a lock.
 */
#ifndef _SERIAL_RUNTIME_H
#define _SERIAL_RUNTIME_H

/**
 * struct work_counts - What the table has done since this was last zeroed.
 * @blocks: Basic blocks, if built with -fsanitize-coverage=trace-pc.
 * @blocks_locked: The most of those in one stretch under a lock.
 * @blocks_unbroken: The most of those between two chances to reschedule.
 * @stores: Marked stores and atomic operations.
 * @slots: Slots emptied in place, by a move or a remove.
 * @entries_locked: The most entries put into segments in one stretch under a lock.
 * @locks: Locks taken.
 * @locks_held: The most held at once.
 * @allocations: Calls to the allocator for memory, failed ones too.
 * @frees: Calls to give some back.
 * @waits: Waits for a grace period.
 */
struct work_counts {
	unsigned long blocks, blocks_locked, blocks_unbroken;
	unsigned long stores, slots, entries_locked, locks, locks_held, allocations, frees, waits;
};

extern struct work_counts counts;
/* If not zero, the allocation that counts this down to zero fails. */
extern unsigned long fail_countdown;
/* If set, every allocation that cannot sleep fails. */
extern bool fail_atomic;
extern unsigned long entries_put;
extern size_t live_bytes;
extern u64 random_state;
extern unsigned int rcu_nesting;
extern unsigned long grace_periods;
/* If set, each allocation calls this first, as if to reclaim memory or as another CPU. */
extern void (*reclaim)(void);

/* Run the queued work items once each, and then the RCU callbacks. */
bool run_background(void);
/* The same, until nothing is left to do. */
void settle(void);

#define READ_ONCE(x)		(x)
#define WITHIN(function)	(!strcmp(__func__, function))
#define WRITE_ONCE(x, v)	\
	((void)(counts.stores++, entries_put += WITHIN("chtable_segment_insert"), (x) = (v)))
#define smp_load_acquire(p)	READ_ONCE(*(p))
#define smp_store_release(p, v)	WRITE_ONCE(*(p), v)
#define smp_rmb()		((void)0)
#define smp_wmb()		((void)(counts.slots += WITHIN("chtable_vacate")))
#define xchg(p, v)		({ typeof(*(p)) __was = *(p); WRITE_ONCE(*(p), v); __was; })
#define atomic_long_fetch_or(i, v)	xchg(&(v)->counter, (v)->counter | (i))
#define atomic_long_add(i, v)	WRITE_ONCE((v)->counter, (v)->counter + (i))
#define atomic_cmpxchg_relaxed(v, old, new)	\
	xchg(&(v)->counter, (v)->counter == (old) ? (new) : (v)->counter)
#define nr_cpu_ids		1
#define smp_processor_id()	0

typedef struct {
	int locked;
} raw_spinlock_t;

struct rcu_head {
	struct rcu_head *next;
	void (*func)(struct rcu_head *head);
};

#define raw_spin_lock_init(lock)	((lock)->locked = 0)
#define lockdep_assert_held(lock)	assert((lock)->locked)
#define rcu_read_lock()			((void)rcu_nesting++)
#define rcu_read_unlock()		((void)rcu_nesting--)
#define synchronize_rcu()		(might_sleep(), counts.waits++)
#define get_state_synchronize_rcu()	(grace_periods + 1)
#define poll_state_synchronize_rcu(cookie)	((cookie) <= grace_periods)

void raw_spin_lock(raw_spinlock_t *lock);
void raw_spin_unlock(raw_spinlock_t *lock);
void call_rcu_hurry(struct rcu_head *head, void (*func)(struct rcu_head *head));
void rcu_barrier(void);
void might_sleep(void);
void cond_resched(void);
void reset_counts(void);

/* The program plays PREEMPT_RT, and hears of the end of each outermost read section. */
#ifdef WATCH_CONTEXTS
extern bool preemption_off;
void section_ended(void);

#undef IS_ENABLED
#undef rcu_read_unlock
#define IS_ENABLED(option)	(!strcmp(#option, "CONFIG_PREEMPT_RT"))
#define rcu_read_unlock()	(--rcu_nesting ? (void)0 : section_ended())
#define preemptible()		(!preemption_off)
#endif

#endif /* _SERIAL_RUNTIME_H */
