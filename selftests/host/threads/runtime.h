/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * A runtime of real threads, on liburcu. Each thread calls thread_begin() first.
 */
#ifndef _THREADS_RUNTIME_H
#define _THREADS_RUNTIME_H

#define _LGPL_SOURCE
#include <sched.h>
#include <urcu/urcu-memb.h>

/* The shim has its own. */
#undef rcu_dereference
#undef rcu_assign_pointer

void thread_begin(void);
void thread_end(void);
/* Start and end the thread that runs work items. */
void runtime_begin(void);
void runtime_end(void);

extern __thread unsigned int this_cpu;
/* A lookup passes two in each scan beyond the control word that misses. */
extern __thread unsigned long read_barriers;
#ifndef COUNT_BARRIERS
#define COUNT_BARRIERS		0
#endif

#define READ_ONCE(x)		__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, v)	__atomic_store_n(&(x), v, __ATOMIC_RELAXED)
#define smp_load_acquire(p)	__atomic_load_n(p, __ATOMIC_ACQUIRE)
#define smp_store_release(p, v)	__atomic_store_n(p, v, __ATOMIC_RELEASE)
#define smp_wmb()		__atomic_thread_fence(__ATOMIC_RELEASE)
#define smp_rmb()		(read_barriers += COUNT_BARRIERS, \
				 __atomic_thread_fence(__ATOMIC_ACQUIRE))
#define xchg(p, v)		__atomic_exchange_n(p, v, __ATOMIC_SEQ_CST)
#define atomic_long_fetch_or(i, v)	__atomic_fetch_or(&(v)->counter, i, __ATOMIC_SEQ_CST)
#define atomic_long_add(i, v)	__atomic_fetch_add(&(v)->counter, i, __ATOMIC_RELAXED)
#define nr_cpu_ids		8
#define smp_processor_id()	this_cpu

#define rcu_read_lock		urcu_memb_read_lock
#define rcu_read_unlock		urcu_memb_read_unlock
#define call_rcu_hurry		urcu_memb_call_rcu
#define synchronize_rcu		urcu_memb_synchronize_rcu
#define rcu_barrier		urcu_memb_barrier
#define might_sleep()		((void)0)
#define cond_resched()		((void)0)

#define atomic_cmpxchg_relaxed(v, old, new) \
	__sync_val_compare_and_swap(&(v)->counter, old, new)

typedef struct {
	int locked;
} raw_spinlock_t;

#define raw_spin_lock_init(lock)	((lock)->locked = 0)
#define raw_spin_unlock(lock)		__atomic_store_n(&(lock)->locked, 0, __ATOMIC_RELEASE)

static inline void raw_spin_lock(raw_spinlock_t *lock)
{
	unsigned int spins = 0;

	while (__atomic_exchange_n(&lock->locked, 1, __ATOMIC_ACQUIRE)) {
		/* Unlike in the kernel, the holder can be preempted. */
		while (READ_ONCE(lock->locked)) {
			if (++spins % 1024 == 0)
				sched_yield();
		}
	}
}

struct mutex {
	raw_spinlock_t lock;
};

#define mutex_lock(m)		raw_spin_lock(&(m)->lock)
#define mutex_unlock(m)		raw_spin_unlock(&(m)->lock)

#endif /* _THREADS_RUNTIME_H */
