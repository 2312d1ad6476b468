// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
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
	set_seed(&table, seed);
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
	/* Each move counts twice. A new segment is a copy of the old one, or of half of it. */
	if (view_of(hash).seg == old.seg)
		moved += (old.seg->moves - moves) / 2;
	else
		moved += count + view_of(hash).seg->moves / 2;
	rcu_read_unlock();
	return added;
}

/* A probe of this table is a line. */
static unsigned long lines_read(struct chtable_view view, u32 hash, const void *obj)
{
	struct chtable_probe probe = chtable_probe(__chtable_home(view, hash), hash);

	while (chtable_probe_next(view, hash, &probe)) {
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
