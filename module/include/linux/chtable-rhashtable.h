/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * rhashtable's interface on chtable. From here on, the names of rhashtable's and
 * rhltable's functions lead to chtable. The types stay the kernel's own, and so do
 * rht_obj(), rhashtable_compare() and the iterators over the list of a key.
 *
 * Each call has the arguments, results and context of its original, except where
 * Documentation/migration.rst says otherwise. Only the original names are public.
 */
#ifndef _LINUX_CHTABLE_RHASHTABLE_H
#define _LINUX_CHTABLE_RHASHTABLE_H

#include <linux/chtable-chain.h>

static __always_inline void *chtable_rht_lookup(struct rhashtable *ht, const void *key,
						const struct rhashtable_params params)
{
	struct rhash_head *link = __chtable_rht_find(ht, key, params);

	return link ? rht_obj(ht, link) : NULL;
}

static __always_inline void *chtable_rht_lookup_fast(struct rhashtable *ht, const void *key,
						     const struct rhashtable_params params)
{
	void *obj;

	rcu_read_lock();
	obj = chtable_rht_lookup(ht, key, params);
	rcu_read_unlock();
	return obj;
}

static __always_inline int __chtable_rht_errno(void *twin)
{
	if (IS_ERR(twin))
		return PTR_ERR(twin);
	return twin ? -EEXIST : 0;
}

static __always_inline int chtable_rht_insert(struct rhashtable *ht, struct rhash_head *link,
					      const struct rhashtable_params params)
{
	return PTR_ERR(__chtable_rht_insert(ht, NULL, link, params));
}

static __always_inline void *chtable_rht_get(struct rhashtable *ht, struct rhash_head *link,
					     const struct rhashtable_params params)
{
	if (WARN_ON_ONCE(params.obj_hashfn))
		return ERR_PTR(-EINVAL);
	return __chtable_rht_insert(ht, rht_obj(ht, link) + ht->p.key_offset, link, params);
}

static __always_inline int chtable_rht_add(struct rhashtable *ht, struct rhash_head *link,
					   const struct rhashtable_params params)
{
	return __chtable_rht_errno(chtable_rht_get(ht, link, params));
}

static __always_inline void *chtable_rht_get_key(struct rhashtable *ht, const void *key,
						 struct rhash_head *link,
						 const struct rhashtable_params params)
{
	if (WARN_ON_ONCE(!params.obj_hashfn || !key))
		return ERR_PTR(-EINVAL);
	return __chtable_rht_insert(ht, key, link, params);
}

static __always_inline int chtable_rht_add_key(struct rhashtable *ht, const void *key,
					       struct rhash_head *link,
					       const struct rhashtable_params params)
{
	return __chtable_rht_errno(chtable_rht_get_key(ht, key, link, params));
}

static __always_inline int chtable_rht_remove(struct rhashtable *ht, struct rhash_head *link,
					      const struct rhashtable_params params)
{
	if (!__chtable_rht_ours(ht))
		return __chtable_rht_foreign(ht);
	return __chtable_rht_remove(ht, __chtable_rht_hash_of(ht, link, params), link);
}

static __always_inline int chtable_rht_replace(struct rhashtable *ht, struct rhash_head *old,
					       struct rhash_head *link,
					       const struct rhashtable_params params)
{
	u32 hash;

	if (!__chtable_rht_ours(ht))
		return __chtable_rht_foreign(ht);
	hash = __chtable_rht_hash_of(ht, old, params);
	if (hash != __chtable_rht_hash_of(ht, link, params))
		return -EINVAL;
	return __chtable_rht_replace(ht, hash, old, link);
}

static inline void chtable_rht_destroy(struct rhashtable *ht)
{
	chtable_rht_free_and_destroy(ht, NULL, NULL);
}

static __always_inline struct rhlist_head *
chtable_rhl_lookup(struct rhltable *hlt, const void *key, const struct rhashtable_params params)
{
	struct rhash_head *link = __chtable_rht_find(&hlt->ht, key, params);

	return link ? container_of(link, struct rhlist_head, rhead) : NULL;
}

static __always_inline int chtable_rhl_insert_key(struct rhltable *hlt, const void *key,
						  struct rhlist_head *link,
						  const struct rhashtable_params params)
{
	return PTR_ERR(__chtable_rht_insert(&hlt->ht, key, &link->rhead, params));
}

static __always_inline int chtable_rhl_insert(struct rhltable *hlt, struct rhlist_head *link,
					      const struct rhashtable_params params)
{
	return chtable_rhl_insert_key(hlt, rht_obj(&hlt->ht, &link->rhead) + params.key_offset,
				      link, params);
}

static __always_inline int chtable_rhl_remove(struct rhltable *hlt, struct rhlist_head *link,
					      const struct rhashtable_params params)
{
	return chtable_rht_remove(&hlt->ht, &link->rhead, params);
}

static inline void chtable_rhl_free_and_destroy(struct rhltable *hlt,
						void (*free_fn)(void *obj, void *arg), void *arg)
{
	chtable_rht_free_and_destroy(&hlt->ht, free_fn, arg);
}

static inline void chtable_rhl_destroy(struct rhltable *hlt)
{
	chtable_rht_destroy(&hlt->ht);
}

#undef rhashtable_init
#undef rhltable_init
#undef rhashtable_init_noprof
#undef rhltable_init_noprof
#define rhashtable_init(table, ...)	chtable_rht_init(table, __VA_ARGS__, false, __func__)
#define rhltable_init(table, ...)	chtable_rht_init(&(table)->ht, __VA_ARGS__, true, __func__)
#define rhashtable_init_noprof		rhashtable_init
#define rhltable_init_noprof		rhltable_init

#define rhashtable_destroy			chtable_rht_destroy
#define rhashtable_free_and_destroy		chtable_rht_free_and_destroy
#define rhashtable_lookup			chtable_rht_lookup
#define rhashtable_lookup_likely		chtable_rht_lookup
#define rhashtable_lookup_fast			chtable_rht_lookup_fast
#define rhashtable_insert_fast			chtable_rht_insert
#define rhashtable_insert_slow			chtable_rht_insert_slow
#define rhashtable_lookup_insert_fast		chtable_rht_add
#define rhashtable_lookup_get_insert_fast	chtable_rht_get
#define rhashtable_lookup_insert_key		chtable_rht_add_key
#define rhashtable_lookup_get_insert_key	chtable_rht_get_key
#define rhashtable_remove_fast			chtable_rht_remove
#define rhashtable_replace_fast			chtable_rht_replace
#define rhashtable_next_key			chtable_rht_next_key

#define rhltable_destroy			chtable_rhl_destroy
#define rhltable_free_and_destroy		chtable_rhl_free_and_destroy
#define rhltable_lookup				chtable_rhl_lookup
#define rhltable_lookup_likely			chtable_rhl_lookup
#define rhltable_insert				chtable_rhl_insert
#define rhltable_insert_key			chtable_rhl_insert_key
#define rhltable_remove				chtable_rhl_remove

/* A walk is not registered with its table, and has nothing to check when it starts. */
static __always_inline int chtable_rht_walk_start(struct rhashtable_iter *iter)
{
	return 0;
}

/* The callers take RCU's lock themselves, so that every checker sees it. */
#define rhashtable_walk_enter			chtable_rht_walk_enter
#define rhltable_walk_enter(table, iter)	chtable_rht_walk_enter(&(table)->ht, iter)
#define rhashtable_walk_start_check(iter)	(rcu_read_lock(), chtable_rht_walk_start(iter))
#define rhashtable_walk_start(iter)		((void)rhashtable_walk_start_check(iter))
#define rhashtable_walk_next			chtable_rht_walk_next
#define rhashtable_walk_peek			chtable_rht_walk_peek
#define rhashtable_walk_stop(iter)		(chtable_rht_walk_pause(iter), rcu_read_unlock())
#define rhashtable_walk_exit			chtable_rht_walk_pause

#include <linux/chtable-no-buckets.h>

#endif /* _LINUX_CHTABLE_RHASHTABLE_H */
