/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What module/rhashtable/ needs of the kernel, beyond kernel.h. The types have only the
 * members that it uses.
 */
#ifndef _SHIM_RHASHTABLE_H
#define _SHIM_RHASHTABLE_H

#define atomic_t		atomic_long_t
#define atomic_read		atomic_long_read
#define atomic_inc		atomic_long_inc
#define atomic_dec		atomic_long_dec

#define atomic_fetch_dec_relaxed(v)	\
({					\
	long __old = atomic_read(v);	\
					\
	atomic_dec(v);			\
	__old;				\
})

#define __cold
#define noinline		__attribute((noinline))
#define LIST_POISON1		((void *)0x100)
#define LIST_POISON2		((void *)0x122)
#define IS_ALIGNED(n, to)	(!((n) % (to)))
#define pr_warn_ratelimited(text, a, b, c)	((void)(b))
#define ALIGN(n, to)		(DIV_ROUND_UP(n, to) * (to))
#define offsetofend(type, m)	(offsetof(type, m) + sizeof(((type *)0)->m))
#define rounddown_pow_of_two(n)	BIT(ilog2(n))
#define roundup_pow_of_two(n)	BIT(ilog2(2 * (n) - 1))
#define WARN_ON_ONCE(cond)	({ bool __is = cond; assert(!__is); __is; })
#define WARN_ONCE(cond, text)	({ assert(!(cond)); (bool)(cond); })
#define pr_err(...)		assert(false)
#define in_nmi()		false
#define get_random_u32()	0
#define mutex_init(mutex)	((void)0)
#define spin_lock_init(lock)	((void)0)
#define jhash(key, len, seed)	(assert(false), 0)
#define jhash2			jhash

struct rhash_head {
	struct rhash_head *next;
};

struct rhlist_head {
	struct rhash_head rhead;
	struct rhlist_head *next;
};

struct rhashtable_compare_arg {
	struct rhashtable *ht;
	const void *key;
};

typedef int (*rht_obj_cmpfn_t)(struct rhashtable_compare_arg *arg, const void *obj);

struct rhashtable_params {
	u16 nelem_hint, key_len, key_offset, head_offset;
	u32 max_size;
	u16 min_size;
	bool automatic_shrinking;
	u32 (*hashfn)(const void *key, u32 len, u32 seed);
	u32 (*obj_hashfn)(const void *obj, u32 len, u32 seed);
	rht_obj_cmpfn_t obj_cmpfn;
};

struct bucket_table {
	u32 size, nest, hash_rnd;
	struct list_head walkers;
	void *buckets[];
};

struct rhashtable {
	struct bucket_table *tbl;
	u32 key_len, max_elems;
	struct rhashtable_params p;
	bool rhlist;
	atomic_t nelems;
	struct work_struct run_work;
};

struct rhltable {
	struct rhashtable ht;
};

struct rhashtable_iter {
	void *before[5];
	struct {
		struct bucket_table *tbl;
	} walker;
	u32 after[3];
};

#define rht_obj(ht, node)	((void *)(node) - (ht)->p.head_offset)
#define rht_is_a_nulls(node)	((unsigned long)(node) & 1)

#endif /* _SHIM_RHASHTABLE_H */
