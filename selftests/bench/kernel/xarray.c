// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>
#include <linux/xarray.h>

#include "bench.h"

static DEFINE_XARRAY(table);

#define table_insert(obj)	xa_insert(&table, (obj)->key[0], obj, GFP_KERNEL)
#define table_remove(obj)	(xa_erase(&table, (obj)->key[0]) != (obj))
#define table_lookup(key)	((struct object *)xa_load(&table, *(key)))

#include "loops.h"

static int init(size_t entries)
{
	return 0;
}

static size_t node_bytes(void *entry)
{
	size_t sum = sizeof(struct xa_node);
	unsigned int i;

	if (!xa_is_node(entry))
		return 0;
	for (i = 0; i < XA_CHUNK_SIZE; i++)
		sum += node_bytes(rcu_dereference_raw(xa_to_node(entry)->slots[i]));
	return sum;
}

static size_t bytes(size_t entries)
{
	return node_bytes(rcu_dereference_raw(table.xa_head));
}

static void destroy(void)
{
	xa_destroy(&table);
}

const struct contender bench_xarray = {
	.name = "xarray",
	/* A random key costs about eight nodes, over 4 KiB. */
	.most = 70000,
	.init = init,
	.bytes = bytes,
	.destroy = destroy,
	.batch = lookup,
	LOOPS,
};
