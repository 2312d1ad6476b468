// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The directory: a radix tree of up to four levels on the top bits of the hash.
 *
 * Nodes never change size, so the directory has no lock of its own: a
 * reference belongs to the segment that it leads to, and a node goes away only
 * under the locks of its last two segments.
 *
 * A new segment stays locked until all its references are written. Otherwise a
 * write to it could finish while a later reader still reaches the old copy, or
 * a second resize could retire it before its last reference is written.
 */
#include <linux/export.h>
#include <linux/random.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "directory.h"

static_assert(sizeof(void *) << CHTABLE_ROOT_BITS <= PAGE_SIZE);

/* Lockdep subclasses; 0 and 1 are the old segments, lower half first. */
enum { CHTABLE_LOCK_NEW = 2, CHTABLE_LOCK_NEW_UPPER };

static void *chtable_ref(struct chtable_view view)
{
	return (void *)view.seg + (view.shape - chtable_shapes);
}

/* The *@nr adjacent references that cover a segment of @shape at @hash. */
static void __rcu **chtable_span(struct chtable *table, u32 hash,
				 const struct chtable_shape *shape, unsigned int *nr)
{
	void __rcu **ref = &table->root;
	unsigned int bits, depth = 0;

	hash = chtable_first_hash(shape, hash);
	while (depth < shape->depth) {
		bits = chtable_node_bits(depth);
		depth += bits;
		ref = __chtable_child(rcu_dereference(*ref), hash, depth, bits);
	}
	*nr = BIT(depth - shape->depth);
	return ref;
}

static void chtable_publish(void __rcu **refs, unsigned int nr, void *ref)
{
	unsigned int i;

	/* Pairs with __chtable_root() and __chtable_follow(). */
	for (i = 0; i < nr; i++)
		rcu_assign_pointer(refs[i], ref);
}

/*
 * Count the bytes by their grace period, and not down in the RCU callback, which may
 * run when the table is gone. At most two grace periods are unfinished at any time.
 */
static void chtable_retire(struct chtable *table, struct chtable_view old, void *companion,
			   size_t companion_bytes)
{
	struct chtable_retired *older = &table->retired[0], *newer = &table->retired[1];
	unsigned long cookie;

	raw_spin_lock(&table->lock);
	cookie = get_state_synchronize_rcu();
	if (cookie != newer->cookie) {
		if (!poll_state_synchronize_rcu(older->cookie))
			newer->bytes += older->bytes;
		*older = *newer;
		*newer = (struct chtable_retired){ cookie };
	}
	newer->bytes += old.shape->bytes + (companion ? companion_bytes : 0);
	raw_spin_unlock(&table->lock);

	chtable_segment_retire(old.seg, companion);
}

size_t chtable_retired_bytes(const struct chtable *table)
{
	raw_spinlock_t *lock = (raw_spinlock_t *)&table->lock;
	size_t i, bytes = 0;

	raw_spin_lock_irq(lock);
	for (i = 0; i < ARRAY_SIZE(table->retired); i++) {
		if (!poll_state_synchronize_rcu(table->retired[i].cookie))
			bytes += table->retired[i].bytes;
	}
	raw_spin_unlock_irq(lock);
	return bytes;
}

/*
 * Give a table its first segment. False if another writer was faster. The seed is
 * drawn only now, so that a table can be static, and then stays for the table's life.
 */
bool chtable_directory_start(struct chtable *table, struct chtable_view view)
{
	unsigned long flags;
	siphash_key_t seed;
	bool empty;

	get_random_bytes(&seed, sizeof(seed));
	raw_spin_lock_irqsave(&table->lock, flags);
	if (!table->seeded)
		table->seed = seed;
	table->seeded = true;
	empty = !rcu_access_pointer(table->root);
	if (empty)
		chtable_publish(&table->root, 1, chtable_ref(view));
	raw_spin_unlock_irqrestore(&table->lock, flags);
	memzero_explicit(&seed, sizeof(seed));
	return empty;
}

/*
 * True if the table has no segment. Through the lock, the writers of the next
 * one see what the caller did before, as if it had taken that segment's lock.
 */
bool chtable_directory_empty(struct chtable *table)
{
	unsigned long flags;
	bool empty;

	raw_spin_lock_irqsave(&table->lock, flags);
	empty = !rcu_access_pointer(table->root);
	raw_spin_unlock_irqrestore(&table->lock, flags);
	return empty;
}

/* Take away the last segment. Here and below, the caller holds the old ones. */
void chtable_directory_end(struct chtable *table, struct chtable_view old)
{
	RCU_INIT_POINTER(table->root, NULL);
	chtable_retire(table, old, NULL, 0);
}

void chtable_directory_replace(struct chtable *table, u32 hash, struct chtable_view old,
			       struct chtable_view new)
{
	void __rcu **refs;
	unsigned int nr;

	refs = chtable_span(table, hash, old.shape, &nr);
	raw_spin_lock_nested(&new.seg->lock, CHTABLE_LOCK_NEW);
	chtable_publish(refs, nr, chtable_ref(new));
	raw_spin_unlock(&new.seg->lock);
	chtable_retire(table, old, NULL, 0);
}

/* Takes over @node where chtable_needs_node(), and zeroed @counters at depth 0. */
void chtable_directory_split(struct chtable *table, u32 hash, struct chtable_view old,
			     const struct chtable_view halves[2], void *node,
			     struct chtable_counter *counters)
{
	void __rcu **span, **refs;
	unsigned int nr;

	span = chtable_span(table, hash, old.shape, &nr);
	refs = span;
	if (node) {
		refs = (void __rcu **)node;
		nr = BIT(chtable_node_bits(old.shape->depth));
	}
	if (counters) {
		atomic_long_set(&counters->entries, old.seg->count);
		rcu_assign_pointer(table->counters, counters);
	}

	raw_spin_lock_nested(&halves[0].seg->lock, CHTABLE_LOCK_NEW);
	raw_spin_lock_nested(&halves[1].seg->lock, CHTABLE_LOCK_NEW_UPPER);
	chtable_publish(refs, nr / 2, chtable_ref(halves[0]));
	chtable_publish(refs + nr / 2, nr / 2, chtable_ref(halves[1]));
	if (node)
		chtable_publish(span, 1, node);
	raw_spin_unlock(&halves[1].seg->lock);
	raw_spin_unlock(&halves[0].seg->lock);
	chtable_retire(table, old, NULL, 0);
}

void chtable_directory_merge(struct chtable *table, u32 hash, const struct chtable_view halves[2],
			     struct chtable_view new)
{
	struct chtable_counter *counters = NULL;
	void __rcu **refs;
	void *node = NULL;
	unsigned int nr;

	refs = chtable_span(table, hash, new.shape, &nr);
	if (chtable_needs_node(new.shape->depth))
		node = rcu_dereference(*refs);

	raw_spin_lock_nested(&new.seg->lock, CHTABLE_LOCK_NEW);
	chtable_publish(refs, nr, chtable_ref(new));
	if (!new.shape->depth)
		counters = rcu_replace_pointer(table->counters, NULL, true);
	raw_spin_unlock(&new.seg->lock);
	chtable_retire(table, halves[0], node, chtable_node_bytes(new.shape->depth));
	chtable_retire(table, halves[1], counters, chtable_counters_bytes());
}

/* True if every reference in the range of @view, which the caller holds, leads to it. */
bool chtable_directory_leads_to(struct chtable *table, u32 hash, struct chtable_view view)
{
	void __rcu **refs;
	unsigned int nr;

	refs = chtable_span(table, hash, view.shape, &nr);
	while (nr--) {
		if (rcu_access_pointer(refs[nr]) != chtable_ref(view))
			return false;
	}
	return true;
}

/**
 * chtable_count() - Count the entries.
 * @table: The table.
 *
 * Exact while no writer runs; otherwise off by at most the writes that overlap
 * the call.
 *
 * Context: Any context, NMI included. Takes no lock.
 * Return: The number of entries.
 */
unsigned long chtable_count(const struct chtable *table)
{
	struct chtable_counter *counters = NULL;
	unsigned int i;
	long count = 0;
	void *root;

	rcu_read_lock();
	/* The counters come before the root node and go after it. */
	while (!counters && (root = __chtable_root(table))) {
		if (!__chtable_is_node(root)) {
			count = READ_ONCE(__chtable_view(root).seg->count);
			break;
		}
		counters = rcu_dereference(table->counters);
	}
	for (i = 0; counters && i < chtable_nr_counters(); i++)
		count += atomic_long_read(&counters[i].entries);
	rcu_read_unlock();

	return max(count, 0L);
}
EXPORT_SYMBOL_NS_GPL(chtable_count, CHTABLE_NAMESPACE);

/* Recurses once for each level of the directory. */
static void chtable_free_ref(void *ref, unsigned int depth,
			     void (*free_fn)(void *obj, void *arg), void *arg)
{
	struct chtable_view view = __chtable_view(ref);
	unsigned int i, bits = chtable_node_bits(depth);
	void **children = ref, *last = NULL;
	struct chtable_slot slot = { };

	if (__chtable_is_node(ref)) {
		for (i = 0; i < BIT(bits); last = children[i++]) {
			if (children[i] != last)
				chtable_free_ref(children[i], depth + bits, free_fn, arg);
		}
		kfree(ref);
		return;
	}

	while (free_fn && chtable_next_used(view, &slot))
		free_fn(__chtable_object(chtable_entry(slot)), arg);
	kfree(view.seg);
	cond_resched();
}

/* Free all segments and nodes at once; the table has no other user. */
void chtable_directory_free(struct chtable *table, void (*free_fn)(void *obj, void *arg),
			    void *arg)
{
	void *root = rcu_replace_pointer(table->root, NULL, true);

	kfree(rcu_replace_pointer(table->counters, NULL, true));
	if (root)
		chtable_free_ref(root, 0, free_fn, arg);
}
