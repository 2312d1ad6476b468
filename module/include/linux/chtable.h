/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * chtable: a clustered hash table with RCU readers and incremental resize.
 *
 * Documentation/api.rst is the guide. What it does not name is private.
 */
#ifndef _LINUX_CHTABLE_H
#define _LINUX_CHTABLE_H

#include <linux/chtable-lookup.h>
#include <linux/chtable-types.h>
#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/list.h>

/* In place of a writer's gfp flags: use the room that the table has, never the allocator. */
#define CHTABLE_NOALLOC		((__force gfp_t)0)

/* The most keys with one hash. One more is refused with -EOVERFLOW. */
#define CHTABLE_MAX_COLLISIONS	(CHTABLE_RANK_MASK + 1)

/* The most slots that can be prepared for one key at a time. */
#define CHTABLE_MAX_PREPARED	128

/* The largest entry limit or reservation. */
#define CHTABLE_MAX_ENTRIES	BIT(28)

/**
 * CHTABLE_INIT() - Initialiser of a table in static storage.
 * @name: The table being initialised.
 * @table_params: Pointer to its &struct chtable_params.
 *
 * Invalid parameters show as -EINVAL from each insert.
 */
#define CHTABLE_INIT(name, table_params) {				\
	.params = (table_params),					\
	.lock = __RAW_SPIN_LOCK_UNLOCKED(name.lock),			\
}

/**
 * DEFINE_CHTABLE() - Define an empty table that needs no chtable_init().
 * @name: The name of the variable.
 * @table_params: Pointer to its &struct chtable_params.
 */
#define DEFINE_CHTABLE(name, table_params) \
	struct chtable name = CHTABLE_INIT(name, table_params)

int chtable_init(struct chtable *table, const struct chtable_params *params);
void chtable_destroy(struct chtable *table);
void chtable_free_and_destroy(struct chtable *table, void (*free_fn)(void *obj, void *arg),
			      void *arg);
int chtable_set_max_entries(struct chtable *table, unsigned long entries);
void chtable_set_node(struct chtable *table, int nid);
int chtable_reserve(struct chtable *table, unsigned long entries, gfp_t gfp);

int __must_check chtable_insert(struct chtable *table, void *obj, gfp_t gfp);
void *__must_check chtable_get_or_insert(struct chtable *table, void *obj, gfp_t gfp);
void *__must_check chtable_insert_or_replace(struct chtable *table, void *obj, gfp_t gfp);
int __must_check chtable_insert_or_evict(struct chtable *table, void *obj, gfp_t gfp,
					 u64 (*score)(const void *obj), void **victim);
int __must_check chtable_prepare(struct chtable *table, const void *key, gfp_t gfp);
void *chtable_commit(struct chtable *table, void *obj);
int chtable_cancel(struct chtable *table, const void *key);
int chtable_replace(struct chtable *table, const void *old, void *obj);
int chtable_remove(struct chtable *table, const void *obj);
void *chtable_remove_key(struct chtable *table, const void *key);
unsigned long chtable_remove_if(struct chtable *table, bool (*due)(void *obj, void *arg),
				void (*release)(void *obj, void *arg), void *arg);

void *chtable_next(const struct chtable *table, struct chtable_cursor *cursor);
void *chtable_try_next(const struct chtable *table, struct chtable_cursor *cursor);
unsigned int chtable_next_batch(const struct chtable *table, struct chtable_cursor *cursor,
				void **objs, unsigned int nr);
void *chtable_sample(const struct chtable *table, u32 random);
unsigned long chtable_count(const struct chtable *table);
void chtable_get_stats(const struct chtable *table, struct chtable_stats *stats);
void chtable_get_health(struct chtable *table, struct chtable_health *health);
int chtable_debugfs_register(struct chtable *table, const char *name);
__printf(2, 3) int chtable_debugfs_set_name(struct chtable *table, const char *fmt, ...);
void chtable_debugfs_unregister(struct chtable *table);

/**
 * chtable_lookup() - Find the object with a key.
 * @table: The table.
 * @key: The key.
 * @params: The table's parameters; name the constant, so that they fold.
 *
 * Context: Any context, NMI included, inside an RCU read section. Takes no lock
 * and writes no shared memory.
 * Return: The object, or %NULL.
 */
static __always_inline void *chtable_lookup(const struct chtable *table, const void *key,
					    const struct chtable_params *params)
{
	void *root = __chtable_root(table);
	u32 hash;

	__chtable_assert_lookup(table, params);
	if (unlikely(!root))
		return NULL;

	hash = __chtable_hash(table, key, params);
	return __chtable_search(table, root, hash, key, params);
}

/**
 * chtable_find() - Find the object with a key, outside an RCU read section.
 * @table: The table.
 * @key: The key.
 * @params: As for chtable_lookup().
 *
 * For callers whose own lock keeps the object from being freed.
 *
 * Context: Any context, NMI included. Takes no lock and writes no shared memory.
 * Return: The object, or %NULL.
 */
static __always_inline void *chtable_find(const struct chtable *table, const void *key,
					  const struct chtable_params *params)
{
	void *obj;

	rcu_read_lock();
	obj = chtable_lookup(table, key, params);
	rcu_read_unlock();
	return obj;
}

/**
 * chtable_lookup_batch() - Look up several keys, overlapping their cache misses.
 * @table: The table.
 * @keys: Pointers to the keys.
 * @objs: Receives the object for each key, or %NULL. Must not overlap @keys.
 * @nr: How many keys.
 * @params: The table's parameters; name the constant, so that they fold.
 *
 * Each result was true at some instant during the call; together they are no
 * snapshot.
 *
 * Context: As chtable_lookup().
 * Return: How many keys were found.
 */
static __always_inline unsigned int
chtable_lookup_batch(const struct chtable *table, const void *const *keys, void **objs,
		     unsigned int nr, const struct chtable_params *params)
{
	void *root = __chtable_root(table);
	unsigned int group, found = 0;

	__chtable_assert_lookup(table, params);
	if (unlikely(!root)) {
		memset(objs, 0, nr * sizeof(*objs));
		return 0;
	}

	for (; nr; nr -= group, keys += group, objs += group) {
		group = min_t(unsigned int, nr, CHTABLE_BATCH);
		found += __chtable_search_batch(table, root, keys, objs, group, params);
	}
	return found;
}

/**
 * chtable_prefetch() - Start to fetch what a later lookup or write of a key will touch.
 * @table: The table.
 * @key: The key.
 * @params: The table's parameters; name the constant, so that they fold.
 *
 * A loop over many keys can call this a few keys ahead, so that the cache misses
 * of its writes overlap. It pays only in a table that is larger than the cache.
 *
 * Context: Any context, NMI included. Takes no lock and writes no shared memory.
 */
static __always_inline void chtable_prefetch(const struct chtable *table, const void *key,
					     const struct chtable_params *params)
{
	void *root;
	u32 hash;

	rcu_read_lock();
	__chtable_assert_lookup(table, params);
	root = __chtable_root(table);
	if (likely(root)) {
		hash = __chtable_hash(table, key, params);
		__chtable_prefetch(__chtable_descend(root, hash), hash);
	}
	rcu_read_unlock();
}

/**
 * chtable_cursor_done() - Tell whether a walk has ended.
 * @cursor: The cursor.
 *
 * Context: Any context.
 * Return: True if no step from @cursor can return an object.
 */
static inline bool chtable_cursor_done(const struct chtable_cursor *cursor)
{
	return cursor->pos >= CHTABLE_CURSOR_END;
}

/**
 * chtable_for_each_continue() - Walk on from a cursor.
 * @table: The table.
 * @cursor: Pointer to the &struct chtable_cursor.
 * @obj: Pointer variable that receives each object.
 *
 * Context: As chtable_next().
 */
#define chtable_for_each_continue(table, cursor, obj) \
	for (; ((obj) = chtable_next(table, cursor));)

/**
 * chtable_for_each() - Walk a table from the start.
 * @table: The table.
 * @cursor: Pointer to a &struct chtable_cursor, which is reset.
 * @obj: Pointer variable that receives each object.
 *
 * The body may change the table, and may leave the RCU read section if it
 * enters one again before the next round.
 *
 * Context: As chtable_next().
 */
#define chtable_for_each(table, cursor, obj) \
	for ((cursor)->pos = 0; ((obj) = chtable_next(table, cursor));)

#include <linux/chtable-typed.h>

#endif /* _LINUX_CHTABLE_H */
