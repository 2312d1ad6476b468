// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The directory: a radix tree of up to four levels on the top bits of the hash.
 *
 * Branches never change size, so the directory has no lock of its own: a reference belongs to
 * the segment that it leads to, and a branch goes away only under the locks of its last two
 * segments.
 */
#include <linux/random.h>

#include "directory.h"
#include "flags.h"

static_assert(sizeof(void *) << CHTABLE_ROOT_BITS <= PAGE_SIZE);

/* The *@nr adjacent references that cover a segment of @depth at @hash. */
static void __rcu **chtable_span(struct chtable *table, u32 hash, unsigned int depth,
				 unsigned int *nr)
{
	void __rcu **ref = &table->root;
	unsigned int bits, reached = 0;

	hash = chtable_first_hash(depth, hash);
	while (reached < depth) {
		bits = chtable_branch_bits(reached);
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
	void **successors = old.seg->successors;
	void __rcu **refs;
	unsigned int nr;

	if (counters) {
		old.seg->companion = NULL;
		atomic_long_set(&counters->entries, old.seg->count);
		/* Pairs with chtable_count() and chtable_count_add(). */
		rcu_assign_pointer(table->counters, counters);
	}
	old.seg->retired = true;

	refs = chtable_span(table, hash, old.depth, &nr);
	if (nr == 1) {
		chtable_publish(refs, 1, successors[0]);
		return;
	}
	lower = __chtable_view(successors[0]).seg;
	upper = __chtable_view(successors[1]).seg;
	raw_spin_lock_nested(&lower->lock, CHTABLE_LOCK_NEW);
	raw_spin_lock_nested(&upper->lock, CHTABLE_LOCK_NEW_UPPER);
	chtable_publish(refs, nr / 2, successors[0]);
	chtable_publish(refs + nr / 2, nr / 2, successors[1]);
	/* These pair with chtable_walk_root() and chtable_sample(), through the next writer. */
	raw_spin_unlock(&upper->lock);
	raw_spin_unlock(&lower->lock);
}

/* A branch or the counters that the merge makes needless become the companions of the halves. */
void chtable_directory_merge(struct chtable *table, u32 hash, struct chtable_view lower,
			     struct chtable_view upper)
{
	struct chtable_view new = __chtable_view(lower.seg->successors[0]);
	void __rcu **refs;
	unsigned int nr;

	refs = chtable_span(table, hash, new.depth, &nr);
	if (chtable_needs_branch(new.depth))
		lower.seg->companion = rcu_dereference(*refs);

	raw_spin_lock_nested(&new.seg->lock, CHTABLE_LOCK_NEW);
	chtable_publish(refs, nr, lower.seg->successors[0]);
	if (!new.depth)
		upper.seg->companion = rcu_replace_pointer(table->counters, NULL, true);
	/* Pairs with chtable_walk_root() and chtable_sample(), through the next writer. */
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
