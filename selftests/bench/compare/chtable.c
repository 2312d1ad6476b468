// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The module's own source, locks and RCU included. Its counts are read off the
 * segment, since it keeps none.
 */
#include "resize/slice.h"
#include "scheme.h"

static DEFINE_CHTABLE(table, &plain_params);

static struct chtable_view view_of(u32 hash)
{
	void *root = __chtable_root(&table);

	return root ? __chtable_descend(root, hash) : (struct chtable_view){ };
}

static void create(int variant, size_t slots)
{
	chtable_set_seed(&table, seed);
}

/* Each move counts twice. A successor has also received every one of its entries. */
static unsigned long moved_by(struct chtable_view old, u32 hash)
{
	struct chtable_segment *lower, *upper;
	unsigned long sum;

	if (!old.seg)
		return 0;
	sum = old.seg->moves / 2;
	if (!old.seg->successors[1])
		return sum;
	lower = chtable_successor(old, chtable_first_hash(old.depth, hash)).seg;
	upper = chtable_successor(old, chtable_end_hash(old.depth, hash) - 1).seg;
	sum += lower->count + lower->moves / 2;
	return upper == lower ? sum : sum + upper->count + upper->moves / 2;
}

static bool insert(u64 *obj)
{
	struct chtable_view old;
	unsigned long before;
	bool added;
	u32 hash;

	if (TIMING)
		return !chtable_insert(&table, obj, GFP_KERNEL);

	hash = __chtable_hash(&table, obj, &plain_params);
	/* The worker's slices are not this insert's. */
	mutex_lock(&chtable_background.mutex);
	rcu_read_lock();
	old = view_of(hash);
	before = moved_by(old, hash);
	added = !chtable_insert(&table, obj, GFP_ATOMIC);
	moved += max(moved_by(old, hash), before) - before;
	rcu_read_unlock();
	mutex_unlock(&chtable_background.mutex);
	return added;
}

/* A probe of this table is a line. */
static unsigned long lines_read(struct chtable_view view, u32 hash, const void *obj)
{
	struct chtable_probe probe = chtable_probe(__chtable_home(view, hash), hash);

	while (chtable_probe_next(view.seg, hash, &probe)) {
		if (obj && __chtable_object(chtable_entry(probe.slot)) == obj)
			break;
	}
	return 1 + chtable_distance(view, probe.slot.line, hash);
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
			probes += lines_read(view, hash, obj);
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
