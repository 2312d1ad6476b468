/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The read path of rhashtable's interface. Private to chtable: include
 * <linux/chtable-rhashtable.h> instead.
 *
 * The table has one entry for each hash. It leads to a chain of the objects with that
 * hash, newest first, which is nearly always one object long. In an rhltable each
 * member of a chain heads the list of its key.
 */
#ifndef _LINUX_CHTABLE_CHAIN_H
#define _LINUX_CHTABLE_CHAIN_H

#include <linux/chtable.h>
#include <linux/jhash.h>
#include <linux/poison.h>
#include <linux/rhashtable.h>

/*
 * rhashtable.tbl points to a real struct bucket_table, whose size some users read. Its
 * only bucket holds a poison, on which the kernel's own code faults. Our table follows.
 */
#define CHTABLE_RHT_OFFSET \
	ALIGN(offsetof(struct bucket_table, buckets[1]), __alignof__(struct chtable))

/* This pointer is set once, before anyone can use the table. */
static __always_inline struct bucket_table *__chtable_rht_tbl(const struct rhashtable *ht)
{
	return (struct bucket_table __force *)ht->tbl;
}

static __always_inline struct chtable *__chtable_rht_table(const struct rhashtable *ht)
{
	return (void *)__chtable_rht_tbl(ht) + CHTABLE_RHT_OFFSET;
}

/* Which poison the bucket holds tells whether any object waits in the table's overflow. */
#define CHTABLE_RHT_PLAIN	LIST_POISON1
#define CHTABLE_RHT_OVERFLOWS	LIST_POISON2

static __always_inline void *__chtable_rht_poison(const struct rhashtable *ht)
{
	/* See the objects that have left the overflow; pairs with chtable_overflow_count(). */
	return (void __force *)smp_load_acquire(&__chtable_rht_tbl(ht)->buckets[0]);
}

/* True if chtable made the table. */
static __always_inline bool __chtable_rht_ours(const struct rhashtable *ht)
{
	void *poison = rcu_access_pointer(__chtable_rht_tbl(ht)->buckets[0]);

	return likely(poison == CHTABLE_RHT_PLAIN) || poison == CHTABLE_RHT_OVERFLOWS;
}

int __cold __chtable_rht_foreign(const struct rhashtable *ht);
u32 __chtable_rht_hash_stored(const struct rhashtable *ht, const void *key);
struct rhash_head *__chtable_rht_search(struct rhashtable *ht, u32 hash, const void *key,
					rht_obj_cmpfn_t cmp);
struct rhash_head *__cold __chtable_rht_search_both(struct rhashtable *ht, const void *key,
						    rht_obj_cmpfn_t cmp);
void *__chtable_rht_add(struct rhashtable *ht, u32 hash, const void *key, rht_obj_cmpfn_t cmp,
			struct rhash_head *link);
int __chtable_rht_remove(struct rhashtable *ht, u32 hash, struct rhash_head *link);
int __chtable_rht_replace(struct rhashtable *ht, u32 hash, struct rhash_head *old,
			  struct rhash_head *link);

/* No object's hash has this tag. It is that of the entries which lead to the overflow. */
#define CHTABLE_ANCHOR_TAG	1

static __always_inline u32 __chtable_rht_narrow(u64 wide)
{
	return __chtable_narrow_from(wide, CHTABLE_ANCHOR_TAG + 1);
}

/* A callback's hash is mixed again, since rhashtable needs only its low bits to be good. */
static __always_inline u32 __chtable_rht_mix(const struct rhashtable *ht, u32 hash)
{
	return __chtable_rht_narrow(__chtable_mix(hash, &__chtable_rht_table(ht)->seed));
}

static __always_inline u32 __chtable_rht_hash_with(const struct rhashtable *ht, const void *key,
						   const struct rhashtable_params *params)
{
	u32 len = params->key_len ?: ht->p.key_len, seed = __chtable_rht_tbl(ht)->hash_rnd;

	if (params->hashfn)
		return __chtable_rht_mix(ht, params->hashfn(key, len, seed));
	/* The callback for objects counts on rhashtable's own hash for keys. */
	if (params->obj_hashfn)
		return __chtable_rht_mix(ht, len % 4 ? jhash(key, len, seed) :
						       jhash2(key, len / 4, seed));
	return __chtable_rht_narrow(__chtable_hash_fixed(key, len, &__chtable_rht_table(ht)->seed));
}

static __always_inline u32 __chtable_rht_hash(const struct rhashtable *ht, const void *key,
					      const struct rhashtable_params params)
{
	if (!__builtin_constant_p(params.key_len))
		return __chtable_rht_hash_stored(ht, key);
	return __chtable_rht_hash_with(ht, key, &params);
}

/* For writers. Their callbacks may rely on running in an RCU read section. */
static __always_inline u32 __chtable_rht_hash_of(const struct rhashtable *ht,
						 const struct rhash_head *link,
						 const struct rhashtable_params params)
{
	u32 hash, len = params.key_len ?: ht->p.key_len, seed = __chtable_rht_tbl(ht)->hash_rnd;
	const void *obj = rht_obj(ht, link);

	if (!params.hashfn && !params.obj_hashfn)
		return __chtable_rht_hash(ht, obj + params.key_offset, params);

	rcu_read_lock();
	if (params.obj_hashfn)
		hash = __chtable_rht_mix(ht, params.obj_hashfn(obj, len, seed));
	else
		hash = __chtable_rht_hash(ht, obj + params.key_offset, params);
	rcu_read_unlock();
	return hash;
}

static __always_inline bool __chtable_rht_equal(struct rhashtable *ht, const void *key,
						const struct rhash_head *link, rht_obj_cmpfn_t cmp,
						unsigned int len)
{
	struct rhashtable_compare_arg arg = { .ht = ht, .key = key };

	if (cmp)
		return !cmp(&arg, rht_obj(ht, link));
	return __chtable_equal_bytes(key, rht_obj(ht, link) + ht->p.key_offset, len);
}

/* As __chtable_search(): all but a plain miss and a hit at the first try goes out of line. */
static __always_inline struct rhash_head *__chtable_rht_find(struct rhashtable *ht, const void *key,
							     const struct rhashtable_params params)
{
	void *link;
	u32 hash;

	__chtable_assert_reader();
	if (unlikely(__chtable_rht_poison(ht) != CHTABLE_RHT_PLAIN))
		return __chtable_rht_search_both(ht, key, params.obj_cmpfn);

	hash = __chtable_rht_hash(ht, key, params);
	/* These tables always have a segment. */
	if (!__chtable_glance(__chtable_root(__chtable_rht_table(ht)), hash, &link))
		return NULL;
	if (likely(link) && likely(__chtable_rht_equal(ht, key, link, params.obj_cmpfn,
						       params.key_len ?: ht->p.key_len)))
		return link;
	return __chtable_rht_search(ht, hash, key, params.obj_cmpfn);
}

/* With a %NULL @key, this adds @link whatever the table holds. */
static __always_inline void *__chtable_rht_insert(struct rhashtable *ht, const void *key,
						  struct rhash_head *link,
						  const struct rhashtable_params params)
{
	if (!__chtable_rht_ours(ht))
		return ERR_PTR(__chtable_rht_foreign(ht));
	return __chtable_rht_add(ht, __chtable_rht_hash_of(ht, link, params), key,
				 params.obj_cmpfn, link);
}

int chtable_rht_init(struct rhashtable *ht, const struct rhashtable_params *params, bool lists,
		     const char *maker);
void chtable_rht_free_and_destroy(struct rhashtable *ht, void (*free_fn)(void *obj, void *arg),
				  void *arg);
void *chtable_rht_insert_slow(struct rhashtable *ht, const void *key, struct rhash_head *link);
void *chtable_rht_next_key(struct rhashtable *ht, const void *key);
void chtable_rht_walk_enter(struct rhashtable *ht, struct rhashtable_iter *iter);
void chtable_rht_walk_pause(struct rhashtable_iter *iter);
void *chtable_rht_walk_next(struct rhashtable_iter *iter);
void *chtable_rht_walk_peek(struct rhashtable_iter *iter);

#endif /* _LINUX_CHTABLE_CHAIN_H */
