// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What <linux/hashtable.h> does, at a size chosen in advance and with no lock.
 */
#include <linux/hashtable.h>
#include <linux/kernel.h>
#include <linux/slab.h>

#include "bench.h"

static struct hlist_head *heads;
static unsigned int bits;

static __always_inline struct object *table_lookup(const u64 *key)
{
	struct object *obj;

	hlist_for_each_entry_rcu(obj, &heads[hash_min(*key, bits)], hlist) {
		if (obj->key[0] == *key)
			break;
	}
	return obj;
}

static __always_inline int table_insert(struct object *obj)
{
	if (table_lookup(obj->key))
		return -EEXIST;
	hlist_add_head_rcu(&obj->hlist, &heads[hash_min(obj->key[0], bits)]);
	return 0;
}

#define table_remove(obj)	(hash_del_rcu(&(obj)->hlist), 0)

#include "loops.h"

static int init(size_t entries)
{
	bits = order_base_2(entries);
	heads = kvcalloc(BIT(bits), sizeof(*heads), GFP_KERNEL);
	return heads ? 0 : -ENOMEM;
}

static size_t bytes(size_t entries)
{
	return BIT(bits) * sizeof(*heads) + entries * sizeof(struct hlist_node);
}

static void destroy(void)
{
	kvfree(heads);
}

const struct contender bench_hlist = {
	.name = "hlist",
	.presized = true,
	.init = init,
	.bytes = bytes,
	.destroy = destroy,
	.batch = lookup,
	LOOPS,
};
