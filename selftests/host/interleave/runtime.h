/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The shim's runtime for exploring interleavings. Marked accesses go to the
 * memory model from here, and plain ones through the compiler's instrumentation.
 */
#ifndef _INTERLEAVE_RUNTIME_H
#define _INTERLEAVE_RUNTIME_H

#include "model.h"
#include "scheduler.h"

#define SITE(text)	({ static const struct site __site = { __func__, text }; &__site; })

#define LOAD(p, order)		((typeof(*(p)))model_load(p, sizeof(*(p)), order, SITE(#p)))
#define STORE(p, v, order)	model_store(p, sizeof(*(p)), (unsigned long)(v), order, SITE(#p))

#define READ_ONCE(x)		LOAD(&(x), RELAXED)
#define WRITE_ONCE(x, v)	STORE(&(x), v, RELAXED)
#define smp_load_acquire(p)	LOAD(p, ACQUIRE)	/* Pairs with a RELEASE. */
#define smp_store_release(p, v)	STORE(p, v, RELEASE)	/* Pairs with an ACQUIRE. */
#define smp_rmb			model_rmb
#define smp_wmb			model_wmb

/* The table marks so an address that it computes from the value last loaded. */
#undef OPTIMIZER_HIDE_VAR
#define OPTIMIZER_HIDE_VAR(v)	model_depend()

#define UPDATE(p, new, order)					\
({								\
	typeof(p) __p = (p);					\
	typeof(*__p) __was;					\
								\
	scheduler_step();					\
	__was = model_peek(__p, sizeof(*__p));			\
	model_update(__p, sizeof(*__p), new, order, SITE(#p));	\
	__was;							\
})

/* These two are weaker than the kernel's, which are full barriers. */
#define xchg(p, v)		UPDATE(p, v, ACQUIRE | RELEASE)
#define atomic_long_fetch_or(i, v)	UPDATE(&(v)->counter, __was | (i), ACQUIRE | RELEASE)
#define atomic_long_add(i, v)	((void)UPDATE(&(v)->counter, __was + (i), RELAXED))
#define atomic_cmpxchg_relaxed(v, old, new) \
	UPDATE(&(v)->counter, __was == (old) ? (new) : __was, RELAXED)

typedef struct {
	u32 owner;
} raw_spinlock_t;

void lock_acquire(raw_spinlock_t *lock, const struct site *site);
void lock_release(raw_spinlock_t *lock, const struct site *site);
void lockdep_assert_held(const raw_spinlock_t *lock);

#define raw_spin_lock_init(lock)	((lock)->owner = 0)
#define raw_spin_lock(lock)		lock_acquire(lock, SITE(#lock))
#define raw_spin_unlock(lock)		lock_release(lock, SITE(#lock))
#define lockdep_assert_held		lockdep_assert_held

struct rcu_head {
	void *unused[2];
};

void rcu_read_lock(void);
void rcu_read_unlock(void);
void call_rcu_hurry(struct rcu_head *head, void (*func)(struct rcu_head *head));
void synchronize_rcu(void);
void might_sleep(void);

#define rcu_barrier		synchronize_rcu
#define cond_resched		might_sleep
#define nr_cpu_ids		MAX_THREADS
#define smp_processor_id()	(self % MAX_THREADS)

#endif /* _INTERLEAVE_RUNTIME_H */
