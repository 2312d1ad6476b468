// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Filling the successors of a segment, by slices and by mirroring.
 */
#include "slice.h"

struct chtable_view chtable_successor(struct chtable_view old, u32 hash)
{
	void *ref = old.seg->successors[chtable_half(old.depth, hash)];
	unsigned int bits, depth = old.depth;

	while (__chtable_is_branch(ref)) {
		bits = chtable_branch_bits(depth);
		depth += bits;
		ref = rcu_dereference_protected(*__chtable_child(ref, hash, depth, bits), true);
	}
	return __chtable_view(ref);
}

/*
 * Copy the entries with @hash, but for so many placeholders as @to has already. Only a successor
 * that is smaller than what it replaces can run out of slots.
 */
static void chtable_copy_hash(struct chtable_view to, struct chtable_view from, u32 hash,
			      unsigned int placeholders)
{
	struct chtable_probe probe = chtable_probe(__chtable_home(from, hash), hash);

	while (chtable_probe_hash(from.seg, hash, &probe)) {
		if (placeholders && chtable_is_placeholder(probe.slot)) {
			placeholders--;
			continue;
		}
		if (to.seg->count == chtable_slots(to)) {
			to.seg->incomplete = true;
			return;
		}
		chtable_segment_insert(to.seg, __chtable_home(to, hash), hash,
				       chtable_entry(probe.slot));
	}
}

/*
 * Remove the entries with @hash from @to, and return how many placeholders are left. Those may be
 * many, and are all alike, so as many stay as @from has.
 */
static unsigned int chtable_drop_hash(struct chtable_view to, struct chtable_view from, u32 hash)
{
	struct chtable_probe probe = chtable_probe(__chtable_home(to, hash), hash);
	unsigned int kept = 0, wanted = 0;
	struct chtable_slot unused;

	while (chtable_probe_hash(to.seg, hash, &probe)) {
		if (chtable_is_placeholder(probe.slot)) {
			wanted = wanted ?: chtable_placeholders(from.seg, hash, &unused);
			if (kept++ < wanted)
				continue;
		}
		chtable_segment_remove(to.seg, probe.slot);
		/* A remove moves other entries, so the search starts over. */
		probe = chtable_probe(__chtable_home(to, hash), hash);
		kept = 0;
	}
	return kept;
}

/* Repeat in the successor whatever the caller has done to the entries with @hash. */
void chtable_mirror(struct chtable_view old, u32 hash)
{
	struct chtable_view to;

	lockdep_assert_held(&old.seg->lock);
	if (hash >= old.seg->copied)
		return;

	to = chtable_successor(old, hash);
	/* In a merge, the writers of both halves meet here. */
	raw_spin_lock_nested(&to.seg->lock, CHTABLE_LOCK_NEW);
	chtable_copy_hash(to, old, hash, chtable_drop_hash(to, old, hash));
	raw_spin_unlock(&to.seg->lock);
}

/* The entries with hashes from @first to @first + @width. If @nr is too high, some are missing. */
struct chtable_slice {
	u32 first, width;
	unsigned int nr;
	/* Their least hash, counted from @first. */
	u32 least;
	u32 hashes[CHTABLE_SLICE_ENTRIES];
	void *entries[CHTABLE_SLICE_ENTRIES];
};

/* Find the entries of a slice that covers @buckets. Returns how many lines that took. */
static __always_inline unsigned int chtable_gather(struct chtable_slice *slice,
						   struct chtable_view old, unsigned int buckets)
{
	struct chtable_slot slot = { .line = __chtable_home(old, slice->first) };
	unsigned int lines;
	unsigned long used;
	bool past = false;
	u32 hash;

	for (lines = 1;; lines++, slot.line = __chtable_after(old, slot.line)) {
		for (used = chtable_used(slot.line->control); used; used &= used - 1) {
			slot.index = chtable_lowest(used);
			hash = chtable_slot_hash(slot);
			if (hash - slice->first > slice->width) {
				/* Clusters are in order, so none of ours follows a later one. */
				past |= lines > buckets &&
					chtable_distance(old, slot.line, hash) + buckets < lines;
				continue;
			}
			slice->least = min(slice->least, hash - slice->first);
			slice->hashes[slice->nr % CHTABLE_SLICE_ENTRIES] = hash;
			slice->entries[slice->nr % CHTABLE_SLICE_ENTRIES] = chtable_entry(slot);
			slice->nr++;
		}
		if (past || lines == old.lines ||
		    (lines >= buckets && !(slot.line->control & CHTABLE_FILTER_MASK)))
			return lines;
	}
}

/*
 * Copy the next slice. In a merge the caller holds both halves, and they fit the successor.
 * Keys that were picked by their hash can crowd a slice, and make each insert pass many
 * lines. Then this copies one hash, so that its work stays near that of a single write.
 */
void chtable_copy_slice(struct chtable_view old)
{
	u32 first = old.seg->copied, bucket = __chtable_bucket(old, first);
	u32 i, hash, buckets = min_t(u32, CHTABLE_SLICE_BUCKETS, old.lines - bucket);
	struct chtable_slice slice __uninitialized;
	struct chtable_view to;
	u64 end;

	lockdep_assert_held(&old.seg->lock);
	if (!old.seg->count) {
		old.seg->copied = chtable_end_hash(old.depth, first);
		return;
	}

	end = chtable_first_hash(old.depth, first) +
	      DIV_ROUND_UP_ULL((u64)(bucket + buckets) << (32 - old.depth), old.lines);
	slice.first = first;
	slice.width = end - 1 - first;
	slice.least = slice.width;
	slice.nr = 0;
	if (chtable_gather(&slice, old, buckets) > CHTABLE_SLICE_LINES ||
	    slice.nr > CHTABLE_SLICE_ENTRIES) {
		hash = first + slice.least;
		chtable_copy_hash(chtable_successor(old, hash), old, hash, 0);
		old.seg->copied = (u64)hash + 1;
		return;
	}

	to = chtable_successor(old, first);
	for (i = 0; i < slice.nr; i++) {
		hash = slice.hashes[i];
		if (unlikely(chtable_first_hash(to.depth, hash ^ first))) {
			to = chtable_successor(old, hash);
			first = hash;
		}
		chtable_segment_insert(to.seg, __chtable_home(to, hash), hash, slice.entries[i]);
	}
	old.seg->copied = end;
}
