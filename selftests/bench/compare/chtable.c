// SPDX-License-Identifier: GPL-2.0
/*
 * The module's own source, locks and RCU included. Its counts are read off the
 * segment, since it keeps none.
 */
#include "scheme.h"

static DEFINE_CHTABLE(table, &plain_params);

static struct chtable_view view_of(u32 hash)
{
	void *root = __chtable_root(&table);

	return root ? __chtable_descend(root, hash) : (struct chtable_view){ };
}

static void create(int variant, size_t slots)
{
	require(!chtable_prepare(&table, GFP_KERNEL));
	table.seed = seed;
}

static bool insert(u64 *obj)
{
	u32 hash, count, moves;
	struct chtable_view old;
	bool added;

	if (TIMING)
		return !chtable_insert(&table, obj, GFP_KERNEL);

	hash = __chtable_hash(&table, obj, &plain_params);
	rcu_read_lock();
	old = view_of(hash);
	count = old.seg ? old.seg->count : 0;
	moves = old.seg ? old.seg->moves : 0;
	added = !chtable_insert(&table, obj, GFP_ATOMIC);
	/* A new segment is a copy of the old one, or of half of it beside its twin. */
	moved += view_of(hash).seg->moves - added;
	moved += view_of(hash).seg == old.seg ? -(unsigned long)moves : count;
	rcu_read_unlock();
	return added;
}

static u64 *lookup(u64 key)
{
	struct chtable_view view;
	u64 *obj;
	u32 hash;

	rcu_read_lock();
	obj = chtable_lookup(&table, &key, &plain_params);
	if (!TIMING) {
		hash = __chtable_hash(&table, &key, &plain_params);
		view = view_of(hash);
		if (view.seg)
			probes += chtable_segment_seek(view, hash) + 1 -
				  __chtable_bucket(view.shape, hash);
	}
	rcu_read_unlock();
	return obj;
}

static u64 *remove_key(u64 key)
{
	return chtable_remove_key(&table, &key);
}

static size_t bytes(void)
{
	return stats_of(&table).bytes;
}

static void destroy(void)
{
	chtable_destroy(&table);
	rcu_barrier();
}

const struct scheme our_table[] = { { "chtable", 0, true, OPERATIONS }, { } };
