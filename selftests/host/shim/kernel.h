/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What the table needs of the kernel, so that its own source builds in user
 * space. This part is the same everywhere. A program adds a "runtime.h" with
 * all that touches shared memory:
 *
 *	READ_ONCE, WRITE_ONCE, smp_rmb, smp_wmb, smp_load_acquire,
 *	smp_store_release, xchg, atomic_long_fetch_or, atomic_long_add,
 *	atomic_cmpxchg_relaxed, raw_spinlock_t with raw_spin_lock_init,
 *	raw_spin_lock and raw_spin_unlock, struct rcu_head, rcu_read_lock,
 *	rcu_read_unlock, call_rcu_hurry, synchronize_rcu, rcu_barrier, nr_cpu_ids,
 *	smp_processor_id, cond_resched, might_sleep
 *
 * and defines the functions that are only declared here. There is no call_rcu(),
 * so a callback that lazy RCU could delay does not compile.
 */
#ifndef _SHIM_KERNEL_H
#define _SHIM_KERNEL_H

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "compiler.h"
#include "list.h"

/* The shim offers the names of this kernel. */
#define KERNEL_VERSION(a, b, c)	(((a) << 16) + ((b) << 8) + (c))
#define LINUX_VERSION_CODE	KERNEL_VERSION(7, 3, 0)

#define __GFP_HIGH		BIT(0)
#define __GFP_DIRECT_RECLAIM	BIT(1)
#define __GFP_KSWAPD_RECLAIM	BIT(2)
#define __GFP_RECLAIM		(__GFP_DIRECT_RECLAIM | __GFP_KSWAPD_RECLAIM)
#define __GFP_ACCOUNT		BIT(3)
#define __GFP_ZERO		BIT(4)
#define __GFP_NOFAIL		BIT(5)
#define __GFP_NORETRY		0
#define __GFP_NOWARN		0
#define __GFP_RECLAIMABLE	0
#define __GFP_WRITE		0
#define GFP_ZONEMASK		0
#define GFP_ATOMIC		(__GFP_HIGH | __GFP_KSWAPD_RECLAIM)
#define GFP_KERNEL		__GFP_RECLAIM
#define GFP_NOWAIT		__GFP_KSWAPD_RECLAIM
#define GFP_NOIO		GFP_KERNEL
#define gfpflags_allow_blocking(gfp)	(!!((gfp) & __GFP_DIRECT_RECLAIM))

/* Aligned to the size rounded up to a power of two, or at least to 64 bytes. */
void *kmalloc(size_t size, gfp_t gfp);
void kfree(const void *block);
void get_random_bytes(void *buf, size_t len);

static inline void *kmalloc_node(size_t size, gfp_t gfp, int nid)
{
	void *block = kmalloc(size, gfp);

	assert(block || !(gfp & __GFP_NOFAIL));
	return block && gfp & __GFP_ZERO ? memset(block, 0, size) : block;
}

#define kzalloc_node(size, gfp, nid)	kmalloc_node(size, (gfp) | __GFP_ZERO, nid)
#define kzalloc(size, gfp)		kzalloc_node(size, gfp, -1)

static inline void memset_p(void **to, void *value, size_t nr)
{
	while (nr--)
		to[nr] = value;
}

/* A page is a block of the bytes that chtable_alloc() was asked for. */
struct page;
#define alloc_pages_node(nid, gfp, order)	kmalloc_node(bytes, gfp, nid)
#define page_address(page)		((void *)(page))
#define virt_to_head_page(block)	((struct page *)(block))
#define PageSlab(page)			true
#define __free_page(page)		kfree(page)
#define lruvec_stat_mod_folio(...)	((void)0)
#define kmemleak_alloc(...)		((void)0)
#define kmemleak_free(block)		((void)0)

struct irq_work {
	void (*func)(struct irq_work *work);
};

struct work_struct {
	void (*func)(struct work_struct *work);
	long pending;
};

struct delayed_work {
	struct work_struct work;
};

/* An irq_work only queues other work, so it can run on the spot. */
#define IRQ_WORK_INIT_HARD(fn)		{ fn }
#define irq_work_queue(work)		((work)->func(work))
#define irq_work_sync(work)		((void)(work))
#define __WORK_INITIALIZER(name, fn)	{ fn }
#define __DELAYED_WORK_INITIALIZER(name, fn, flags)	{ { fn } }
#define INIT_WORK(work, fn)		(*(work) = (struct work_struct){ fn })
#define queue_work(wq, work)		((void)xchg(&(work)->pending, true))
#define cancel_work_sync(work)		((void)xchg(&(work)->pending, false))
#define queue_delayed_work(wq, dwork, delay)	queue_work(wq, &(dwork)->work)
#define cancel_delayed_work_sync(dwork)	cancel_work_sync(&(dwork)->work)
#define delayed_work_pending(dwork)	READ_ONCE((dwork)->work.pending)
#define alloc_workqueue(...)		((struct workqueue_struct *)1)
#define destroy_workqueue(wq)		((void)(wq))

/* No CPU comes or goes. */
#define cpu_online(cpu)			true
#define cpuhp_setup_state_nocalls(state, name, up, down)	((void)(up), (void)(down), 1)
#define cpuhp_remove_state_nocalls(state)	((void)(state))

typedef struct {
	long counter;
} atomic_long_t;

typedef struct {
	u64 key[2];
} siphash_key_t;

u64 siphash(const void *data, size_t len, const siphash_key_t *key);
#define siphash_1u32(a, key)		siphash((u32[]){ a }, 4, key)
#define siphash_1u64(a, key)		siphash((u64[]){ a }, 8, key)
#define siphash_2u64(a, b, key)		siphash((u64[]){ a, b }, 16, key)

#include "runtime.h"

/* False if @work was not pending. */
static inline bool run_work(struct work_struct *work)
{
	if (!xchg(&work->pending, false))
		return false;
	work->func(work);
	return true;
}

#define atomic_long_read(v)		READ_ONCE((v)->counter)
#define atomic_long_set(v, i)		WRITE_ONCE((v)->counter, i)
#define atomic_long_inc(v)		atomic_long_add(1, v)
#define atomic_long_dec(v)		atomic_long_add(-1, v)
#define atomic_long_xchg(v, i)		xchg(&(v)->counter, i)
#define test_bit(nr, word)		(READ_ONCE(*(word)) & BIT(nr))
#define test_and_set_bit(nr, word)	\
	(atomic_long_fetch_or(BIT(nr), (atomic_long_t *)(word)) & BIT(nr))
#define set_bit(nr, word)		((void)test_and_set_bit(nr, word))
/* No program here clears a bit from two threads. */
#define clear_bit(nr, word)		\
	((void)(test_bit(nr, word) && (atomic_long_add(-BIT(nr), (atomic_long_t *)(word)), 0)))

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

/* No program here reserves from two threads. */
#define wait_on_bit_lock(word, nr, state)	((void)(word))
#define clear_and_wake_up_bit(nr, word)		((void)(word))

/* For a runtime in which one thread runs the workers, and then destroys the tables. */
#ifndef mutex_lock
struct mutex {
	bool locked;
};

#define mutex_lock(m)			(assert(!(m)->locked), (m)->locked = true)
#define mutex_unlock(m)			((m)->locked = false)
#endif
#define __MUTEX_INITIALIZER(name)	{ }
#define DEFINE_MUTEX(name)		struct mutex name

/* For a runtime that does not number its grace periods. */
#ifndef get_state_synchronize_rcu
#define get_state_synchronize_rcu()		0
#define poll_state_synchronize_rcu(cookie)	true
#endif

#define raw_smp_processor_id()		smp_processor_id()
#define NUMA_NO_NODE			(-1)
#define nr_node_ids			1
#define node_possible(nid)		true
#define in_task()			true
#define irqs_disabled()			false
#define get_mem_cgroup_from_mm(mm)	NULL
#define set_active_memcg(memcg)		({ (void)(memcg); NULL; })
#define mem_cgroup_put(memcg)		((void)(memcg))
#define pr_notice_ratelimited(...)	((void)0)

#ifndef lockdep_assert_held
#define lockdep_assert_held(lock)	((void)0)
#endif
#define RCU_LOCKDEP_WARN(cond, text)	((void)0)
#ifndef preemptible
#define preemptible()			true
#endif
#define debugfs_remove(dentry)		((void)(dentry))

#define DECLARE_EVENT_CLASS(...)	struct chtable
#define TP_PROTO(...)			(__VA_ARGS__)
#define DEFINE_EVENT(class, name, proto, args) \
	static inline void trace_##name proto { } struct chtable
#define TRACE_EVENT(name, proto, ...)	DEFINE_EVENT(name, name, proto, ())

/* Only a table's id uses these, and no program here asks for it from two threads. */
#define atomic_inc_return(v)		(++(v)->counter)
#define cmpxchg(p, old, new)		(*(p) == (old) ? (*(p) = (new), (old)) : *(p))

#include "rhashtable.h"

#endif /* _SHIM_KERNEL_H */
