/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the table needs of the kernel, so that its own source builds in user
 * space. This part is the same everywhere. A program adds a "runtime.h" with
 * all that touches shared memory:
 *
 *	READ_ONCE, WRITE_ONCE, smp_rmb, smp_wmb, smp_load_acquire,
 *	smp_store_release, xchg, set_bit, atomic_long_add,
 *	atomic_long_add_unless, raw_spinlock_t with raw_spin_lock_init,
 *	raw_spin_lock and raw_spin_unlock, struct rcu_head, rcu_read_lock,
 *	rcu_read_unlock, call_rcu, synchronize_rcu, rcu_barrier, nr_cpu_ids,
 *	smp_processor_id, cond_resched, might_sleep
 *
 * and defines the functions that are only declared here.
 */
#ifndef _SHIM_KERNEL_H
#define _SHIM_KERNEL_H

#include <assert.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "compiler.h"

/* The shim offers the names of this kernel. */
#define KERNEL_VERSION(a, b, c)	(((a) << 16) + ((b) << 8) + (c))
#define LINUX_VERSION_CODE	KERNEL_VERSION(7, 3, 0)

#define __GFP_HIGH		BIT(0)
#define __GFP_DIRECT_RECLAIM	BIT(1)
#define __GFP_KSWAPD_RECLAIM	BIT(2)
#define __GFP_RECLAIM		(__GFP_DIRECT_RECLAIM | __GFP_KSWAPD_RECLAIM)
#define __GFP_ACCOUNT		BIT(3)
#define __GFP_NORETRY		0
#define __GFP_NOWARN		0
#define GFP_ATOMIC		(__GFP_HIGH | __GFP_KSWAPD_RECLAIM)
#define GFP_KERNEL		__GFP_RECLAIM
#define GFP_NOIO		GFP_KERNEL
#define gfpflags_allow_blocking(gfp)	(!!((gfp) & __GFP_DIRECT_RECLAIM))

/* Aligned to the size rounded up to a power of two, or at least to 128 bytes. */
void *kmalloc(size_t size, gfp_t gfp);
void kfree(const void *block);
void get_random_bytes(void *buf, size_t len);

static inline void *kcalloc(size_t nr, size_t size, gfp_t gfp)
{
	void *block = kmalloc(nr * size, gfp);

	return block ? memset(block, 0, nr * size) : NULL;
}

/* A cache is its object size. */
struct kmem_cache;
#define kmem_cache_create(name, size, align, flags, ctor)	((struct kmem_cache *)(size))
#define kmem_cache_alloc(cache, gfp)	kmalloc((size_t)(cache), gfp)
#define kmem_cache_destroy(cache)	((void)(cache))

struct irq_work {
	void (*func)(struct irq_work *work);
};

struct work_struct {
	void (*func)(struct work_struct *work);
};

struct delayed_work {
	struct work_struct work;
};

void schedule_work(struct work_struct *work);
void cancel_work_sync(struct work_struct *work);

/* An irq_work only queues other work, so it can run on the spot. */
#define IRQ_WORK_INIT_HARD(fn)		((struct irq_work){ fn })
#define irq_work_queue(work)		((work)->func(work))
#define irq_work_sync(work)		((void)(work))
#define INIT_WORK(work, fn)		((work)->func = (fn))
#define INIT_DELAYED_WORK(dwork, fn)	INIT_WORK(&(dwork)->work, fn)
#define to_delayed_work(w)		container_of(w, struct delayed_work, work)
#define queue_work(wq, work)		schedule_work(work)
#define queue_delayed_work(wq, dwork, delay)	schedule_work(&(dwork)->work)
#define cancel_delayed_work_sync(dwork)	cancel_work_sync(&(dwork)->work)

typedef struct {
	long counter;
} atomic_long_t;

typedef struct {
	u64 key[2];
} siphash_key_t;

u64 siphash(const void *data, size_t len, const siphash_key_t *key);

#include "runtime.h"

#define atomic_long_read(v)		READ_ONCE((v)->counter)
#define atomic_long_set(v, i)		WRITE_ONCE((v)->counter, i)
#define atomic_long_inc(v)		atomic_long_add(1, v)
#define atomic_long_dec(v)		atomic_long_add(-1, v)
#define test_bit(nr, word)		(READ_ONCE(*(word)) >> (nr) & 1)

#define rcu_dereference(p)		READ_ONCE(p)
#define rcu_dereference_raw(p)		READ_ONCE(p)
#define rcu_dereference_check(p, c)	READ_ONCE(p)
#define rcu_access_pointer(p)		READ_ONCE(p)
#define rcu_assign_pointer(p, v)	smp_store_release(&(p), v)
#define RCU_INIT_POINTER(p, v)		WRITE_ONCE(p, v)
#ifndef rcu_dereference_protected
#define rcu_dereference_protected(p, c)	(p)
#endif
#define rcu_replace_pointer(p, v, c)				\
({								\
	typeof(p) __old = rcu_dereference_protected(p, c);	\
	rcu_assign_pointer(p, v);				\
	__old;							\
})

#define __RAW_SPIN_LOCK_UNLOCKED(name)		{ }
#define raw_spin_lock_nested(lock, subclass)	raw_spin_lock(lock)
#define raw_spin_lock_irq(lock)			raw_spin_lock(lock)
#define raw_spin_unlock_irq(lock)		raw_spin_unlock(lock)
#define raw_spin_lock_irqsave(lock, flags)	((flags) = 0, raw_spin_lock(lock))
#define raw_spin_unlock_irqrestore(lock, flags)	((void)(flags), raw_spin_unlock(lock))
#define might_sleep_if(cond)			((cond) ? might_sleep() : (void)0)

/* Only chtable_reserve() takes a mutex, and no program here calls it from two threads. */
struct mutex {
	bool locked;
};

#define __MUTEX_INITIALIZER(name)	{ }
#define mutex_init(m)			((m)->locked = false)
#define mutex_lock(m)			(assert(!(m)->locked), (m)->locked = true)
#define mutex_unlock(m)			((m)->locked = false)

#ifndef lockdep_assert_held
#define lockdep_assert_held(lock)	((void)0)
#endif
#define RCU_LOCKDEP_WARN(cond, text)	((void)0)
#define preemptible()			true
#define debugfs_remove(dentry)		((void)(dentry))

#define DECLARE_EVENT_CLASS(...)	struct chtable
#define TP_PROTO(...)			(__VA_ARGS__)
#define DEFINE_EVENT(class, name, proto, args) \
	static inline void trace_##name proto { } struct chtable

#endif /* _SHIM_KERNEL_H */
