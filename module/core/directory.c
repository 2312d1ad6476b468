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

#include "directory.h"
#include "table.h"

static_assert(sizeof(void *) << CHTABLE_ROOT_BITS <= PAGE_SIZE);

/* The *@nr adjacent references that cover a segment of @depth at @hash. */
static void __rcu **chtable_span(struct chtable *table, u32 hash, unsigned int depth,
				 unsigned int *nr)
{
	void __rcu **ref = &table->root;
	unsigned int bits, reached = 0;

	hash = chtable_first_hash(depth, hash);
	while (reached < depth) {
		bits = chtable_node_bits(reached);
		reached += bits;
		ref = __chtable_child(rcu_dereference(*ref), hash, reached, bits);
	}
	*nr = BIT(reached - depth);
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
 * Free a segment that the directory no longer leads to, after a grace period. Count its bytes
 * by that grace period, and not down in the RCU callback, which may run when the table is
 * gone. At most two grace periods are unfinished at any time.
 */
void chtable_retire(struct chtable *table, struct chtable_view old, size_t companion_bytes)
{
	size_t bytes = chtable_segment_bytes(old) + (old.seg->companion ? companion_bytes : 0);
	unsigned long *cookies = table->retired.cookies;
	u32 *longs = table->retired.longs;
	unsigned long cookie, flags;

	raw_spin_lock_irqsave(&table->lock, flags);
	cookie = get_state_synchronize_rcu();
	if (cookie != cookies[1]) {
		if (!poll_state_synchronize_rcu(cookies[0]))
			longs[1] += longs[0];
		table->retired = (struct chtable_retired){
			.cookies = { cookies[1], cookie },
			.longs = { longs[1], 0 },
		};
	}
	longs[1] += bytes / sizeof(long);
	raw_spin_unlock_irqrestore(&table->lock, flags);

	chtable_segment_free_later(old.seg);
}

size_t chtable_retired_bytes(const struct chtable *table)
{
	raw_spinlock_t *lock = (raw_spinlock_t *)&table->lock;
	size_t i, bytes = 0;

	raw_spin_lock_irq(lock);
	for (i = 0; i < ARRAY_SIZE(table->retired.cookies); i++) {
		if (!poll_state_synchronize_rcu(table->retired.cookies[i]))
			bytes += table->retired.longs[i] * sizeof(long);
	}
	raw_spin_unlock_irq(lock);
	return bytes;
}

/*
 * Give a table its first segment. False if another writer was faster. The seed is
 * drawn only now, so that a table can be static, and then stays for the table's life.
 */
bool chtable_directory_start(struct chtable *table, void *ref)
{
	unsigned long flags;
	siphash_key_t seed;
	bool empty;

	get_random_bytes(&seed, sizeof(seed));
	raw_spin_lock_irqsave(&table->lock, flags);
	if (!test_bit(CHTABLE_SEEDED, &table->flags))
		chtable_set_seed(table, seed);
	empty = !rcu_access_pointer(table->root);
	if (empty)
		chtable_publish(&table->root, 1, ref);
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

/* Take away the last segment. Here and below, the caller holds the old ones and retires them. */
void chtable_directory_end(struct chtable *table, struct chtable_view old)
{
	RCU_INIT_POINTER(table->root, NULL);
	old.seg->retired = true;
}

/* Publish the successors of @old, unless it is half of a merge. */
void chtable_directory_replace(struct chtable *table, u32 hash, struct chtable_view old)
{
	struct chtable_counter *counters = old.seg->companion;
	struct chtable_segment *lower, *upper;
	void **next = old.seg->next;
	void __rcu **refs;
	unsigned int nr;

	if (counters) {
		old.seg->companion = NULL;
		atomic_long_set(&counters->entries, old.seg->count);
		rcu_assign_pointer(table->counters, counters);
	}
	old.seg->retired = true;

	refs = chtable_span(table, hash, old.depth, &nr);
	if (nr == 1) {
		chtable_publish(refs, 1, next[0]);
		return;
	}
	lower = __chtable_view(next[0]).seg;
	upper = __chtable_view(next[1]).seg;
	raw_spin_lock_nested(&lower->lock, CHTABLE_LOCK_NEW);
	raw_spin_lock_nested(&upper->lock, CHTABLE_LOCK_NEW_UPPER);
	chtable_publish(refs, nr / 2, next[0]);
	chtable_publish(refs + nr / 2, nr / 2, next[1]);
	raw_spin_unlock(&upper->lock);
	raw_spin_unlock(&lower->lock);
}

/* A node or the counters that the merge makes needless become the companions of the halves. */
void chtable_directory_merge(struct chtable *table, u32 hash, struct chtable_view lower,
			     struct chtable_view upper)
{
	struct chtable_view new = __chtable_view(lower.seg->next[0]);
	void __rcu **refs;
	unsigned int nr;

	refs = chtable_span(table, hash, new.depth, &nr);
	if (chtable_needs_node(new.depth))
		lower.seg->companion = rcu_dereference(*refs);

	raw_spin_lock_nested(&new.seg->lock, CHTABLE_LOCK_NEW);
	chtable_publish(refs, nr, lower.seg->next[0]);
	if (!new.depth)
		upper.seg->companion = rcu_replace_pointer(table->counters, NULL, true);
	raw_spin_unlock(&new.seg->lock);
	lower.seg->retired = true;
	upper.seg->retired = true;
}

/* True if every reference in the range of @view, which the caller holds, leads to it. */
bool chtable_directory_leads_to(struct chtable *table, u32 hash, struct chtable_view view)
{
	void __rcu **refs;
	unsigned int nr;

	refs = chtable_span(table, hash, view.depth, &nr);
	while (nr--) {
		if (rcu_access_pointer(refs[nr]) != (void *)view.seg + view.seg->shape)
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
