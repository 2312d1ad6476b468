// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * liburcu's table, with chtable's hash. It is sized in advance, so it neither
 * counts nor resizes.
 */
#include <urcu/rculfhash.h>

#include "../../host/common.h"
#include "bench.h"

static struct cds_lfht *table;

#define node_of(obj)	((struct cds_lfht_node *)(obj)->node)
#define object_of(ptr)	container_of(ptr, struct object, node)

static __always_inline unsigned long hash(uint64_t key)
{
	static const siphash_key_t seed = { { 0x243f6a8885a308d3, 0x13198a2e03707344 } };

	return (chtable_hash_bytes(&key, sizeof(key), &seed) * CHTABLE_FIBONACCI) >> 32;
}

static int match(struct cds_lfht_node *node, const void *key)
{
	return object_of(node)->key == *(const uint64_t *)key;
}

static __always_inline bool table_insert(struct object *obj)
{
	struct cds_lfht_node *node;

	rcu_read_lock();
	node = cds_lfht_add_unique(table, hash(obj->key), match, &obj->key, node_of(obj));
	rcu_read_unlock();
	return node == node_of(obj);
}

static __always_inline bool table_remove(struct object *obj)
{
	int err;

	rcu_read_lock();
	err = cds_lfht_del(table, node_of(obj));
	rcu_read_unlock();
	return !err;
}

static __always_inline uint64_t table_index(uint64_t key, uint64_t index)
{
	struct cds_lfht_iter iter;

	rcu_read_lock();
	cds_lfht_lookup(table, hash(key), match, &key, &iter);
	index = object_of(cds_lfht_iter_get_node(&iter))->index;
	rcu_read_unlock();
	return index;
}

#include "loop.h"

static void create(struct object **objs, size_t nr)
{
	unsigned long buckets = 2UL << ilog2(nr - 1);

	table = cds_lfht_new_flavor(buckets, buckets, buckets, 0, &urcu_memb_flavor, NULL);
	require(table);
	while (nr--)
		require(table_insert(objs[nr]));
}

static void destroy(void)
{
	struct cds_lfht_node *node;
	struct cds_lfht_iter iter;

	rcu_read_lock();
	cds_lfht_for_each(table, &iter, node)
		require(!cds_lfht_del(table, node));
	rcu_read_unlock();
	require(!cds_lfht_destroy(table, NULL));
}

const struct contender bench_lfht = { "cds_lfht", 2, true, create, run, destroy };
