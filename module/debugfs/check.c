// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Verifying the invariants of a live table, in a copy of one segment at a time.
 */
#include <linux/sched.h>

#include "check.h"
#include "copy.h"
#include "core/key.h"
#include "core/walk.h"
#include "layout/directory.h"

/* The lines between an entry's bucket and its own must be full, and have its filter bit. */
static const char *chtable_check_path(struct chtable_view view, struct chtable_slot slot, u32 hash)
{
	struct chtable_line *line = __chtable_home(view, hash);
	bool away = slot.line->control & chtable_away_bit(slot.index);

	if (line == slot.line ? away : !away)
		return "an away bit is wrong";
	for (; line != slot.line; line = __chtable_after(view, line)) {
		if (__chtable_match(line->control, 0))
			return "a gap parts an entry from its bucket";
		if (!__chtable_spilled(line->control, hash))
			return "a filter lacks an entry that passed it";
	}
	return NULL;
}

/* What the entries of a line add up to. */
struct chtable_summary {
	unsigned int count;
	unsigned long nearest, furthest;
};

static const char *chtable_check_line(struct chtable_view view, struct chtable_line *line,
				      u32 first_hash, struct chtable_summary *sum)
{
	struct chtable_slot slot = { .line = line };
	unsigned long distance;
	const char *fault;
	u32 hash;

	*sum = (struct chtable_summary){ .nearest = view.lines };
	for (; slot.index < CHTABLE_SLOTS; slot.index++) {
		hash = chtable_slot_hash(slot);
		if (!chtable_entry(slot) != !(u8)hash ||
		    (!(u8)hash && line->control & chtable_away_bit(slot.index)))
			return "a slot is half empty";
		if (!(u8)hash)
			continue;
		if (chtable_first_hash(view.depth, hash) != first_hash)
			return "an entry is in the wrong segment";
		fault = chtable_check_path(view, slot, hash);
		if (fault)
			return fault;

		distance = chtable_distance(view, line, hash);
		sum->nearest = min(sum->nearest, distance);
		sum->furthest = max(sum->furthest, distance);
		sum->count++;
	}
	return NULL;
}

/*
 * In a ring, an entry before its bucket is one that has gone nearly all the way round,
 * and so fails for a gap or for the order. The order makes clusters contiguous.
 */
const char *chtable_check_segment(struct chtable_view view, u32 first_hash)
{
	struct chtable_line *line = chtable_before(view, view.seg->lines);
	struct chtable_summary before, sum;
	unsigned int i, count = 0;
	bool spills, ends = false;
	const char *fault;

	fault = chtable_check_line(view, line, first_hash, &before);
	for (i = 0; !fault && i < view.lines; i++, before = sum) {
		spills = line->control & CHTABLE_FILTER_MASK;
		line = &view.seg->lines[i];
		fault = chtable_check_line(view, line, first_hash, &sum);
		if (!fault && sum.furthest > before.nearest + 1)
			fault = "entries are out of order";
		if (!fault && spills && !sum.furthest)
			fault = "a filter was not cleared";
		ends |= !spills;
		count += sum.count;
	}

	if (!fault && !ends)
		fault = "clusters go all the way round";
	if (!fault && count != view.seg->count)
		fault = "a segment's count is wrong";
	return fault;
}

static bool chtable_has_entry(struct chtable_view view, u32 hash, void *entry)
{
	struct chtable_probe probe = chtable_probe(__chtable_home(view, hash), hash);

	while (chtable_probe_hash(view.seg, hash, &probe)) {
		if (chtable_entry(probe.slot) == entry)
			return true;
	}
	return false;
}

/* An object may get another key as soon as it has left, so both must still be there. */
static bool chtable_are_twins(struct chtable *table, u32 hash, void *entry, void *other)
{
	struct chtable_hold hold = chtable_lock_segment(table, hash);
	bool twins;

	twins = hold.seg && chtable_has_entry(chtable_view_of(hold.seg), hash, entry) &&
		chtable_has_entry(chtable_view_of(hold.seg), hash, other) &&
		chtable_same_key(table, __chtable_object(entry), __chtable_object(other));
	chtable_unlock_segment(hold);
	return twins;
}

/* Only entries of equal hash can share a key or a rank, so this seldom takes the lock. */
static const char *chtable_check_collisions(struct chtable *table, struct chtable_view view)
{
	struct chtable_slot slot = { };
	struct chtable_probe probe;
	void *entry, *other;
	u32 hash;

	while (chtable_next_used(view, &slot)) {
		hash = chtable_slot_hash(slot);
		entry = chtable_entry(slot);
		if (entry == CHTABLE_PLACEHOLDER)
			continue;
		/* Each pair shows once: the search stops at the entry itself. */
		probe = chtable_probe(__chtable_home(view, hash), hash);
		while (chtable_probe_hash(view.seg, hash, &probe) &&
		       (probe.slot.line != slot.line || probe.slot.index != slot.index)) {
			other = chtable_entry(probe.slot);
			if (other == CHTABLE_PLACEHOLDER)
				continue;
			if (chtable_rank(other) == chtable_rank(entry))
				return "two entries have one hash and one rank";
			if (chtable_are_twins(table, hash, entry, other))
				return "two entries have one key";
		}
	}
	return NULL;
}

/* From @hash to @end, @to has exactly the entries of @old that have been copied. */
static const char *chtable_check_successor(struct chtable_view to, struct chtable_view old,
					   u32 hash, u64 end)
{
	const char *fault = chtable_check_segment(to, chtable_first_hash(to.depth, hash));
	struct chtable_slot slot = { };
	int balance = 0;
	u32 at;

	/* An incomplete successor is about to be given up. */
	if (fault || to.seg->incomplete)
		return fault;
	while (chtable_next_used(old, &slot)) {
		at = chtable_slot_hash(slot);
		if (at < hash || at >= min(end, old.seg->copied))
			continue;
		if (!chtable_has_entry(to, at, chtable_entry(slot)))
			return "a successor lacks an entry";
		balance++;
	}
	slot = (struct chtable_slot){ };
	while (chtable_next_used(to, &slot)) {
		at = chtable_slot_hash(slot);
		if (at >= hash && at < end)
			balance--;
	}
	return balance ? "a successor has an entry too many" : NULL;
}

/* Check the successor that was copied at *@hash, and advance that to where the next begins. */
static const char *chtable_check_resize(const struct chtable_copy *copy, u64 *hash)
{
	struct chtable_view old = copy->view, to = copy->successor;
	/* In a merge, the successor's range is the wider one. */
	unsigned int depth = max(old.depth, to.depth);
	u32 first = chtable_first_hash(depth, *hash);

	*hash = chtable_end_hash(depth, first);
	return to.seg ? chtable_check_successor(to, old, first, *hash) : NULL;
}

/* The references can be as many as a branch has, so they get a hold of their own. */
static const char *chtable_check_references(struct chtable *table, u32 hash)
{
	struct chtable_hold hold = chtable_lock_segment(table, hash);
	bool covered;

	covered = !hold.seg || chtable_directory_leads_to(table, hash, chtable_view_of(hold.seg));
	chtable_unlock_segment(hold);
	return covered ? NULL : "the directory does not cover a segment";
}

/* What one survey of the segments saw. The trace differs after any write. */
struct chtable_survey {
	unsigned long entries, prepared;
	u64 trace;
};

static const char *chtable_check_copy(struct chtable *table, const struct chtable_copy *copy,
				      u32 hash, struct chtable_survey *seen)
{
	struct chtable_view view = copy->view;
	struct chtable_slot slot = { };

	while (chtable_next_used(view, &slot))
		seen->prepared += chtable_is_placeholder(slot);
	seen->entries += view.seg->count;
	seen->trace = (seen->trace + copy->address + view.seg->moves +
		       ((u64)view.seg->count << 32)) * CHTABLE_FIBONACCI;
	return chtable_check_segment(view, chtable_first_hash(view.depth, hash)) ?:
	       chtable_check_references(table, hash) ?:
	       chtable_check_collisions(table, view);
}

/* A segment is copied once with each of its successors, and is itself judged the first time. */
static const char *chtable_check_segments(struct chtable *table, struct chtable_survey *seen)
{
	const char *fault = NULL;
	struct chtable_copy copy;
	u64 hash = 0, judged = 0;

	*seen = (struct chtable_survey){ };
	while (!fault && hash < CHTABLE_END_HASH) {
		copy = chtable_copy_get(table, hash, true);
		if (copy.view.seg && hash >= judged) {
			fault = chtable_check_copy(table, &copy, hash, seen);
			judged = chtable_end_hash(copy.view.depth, hash);
		}
		fault = fault ?: chtable_check_resize(&copy, &hash);
		chtable_copy_put();
	}
	return fault;
}

/* A walk may hold an object that has left and got another key, so only the lock can tell. */
static bool chtable_key_fits(struct chtable *table, void *obj, u32 hash)
{
	struct chtable_hold hold;
	struct chtable_slot slot;
	bool fits;

	/* The key may be changing. */
	if (data_race(chtable_hash_of(table, obj)) == hash)
		return true;
	hold = chtable_lock_segment(table, hash);
	fits = !chtable_find_object(&hold, obj, &slot) || chtable_slot_hash(slot) != hash ||
	       chtable_hash_of(table, obj) == hash;
	chtable_unlock_segment(hold);
	return fits;
}

/* Hashing keys takes too long for a lock, so this is a walk. */
static const char *chtable_check_keys(struct chtable *table)
{
	struct chtable_cursor cursor = { };
	u64 positions[CHTABLE_SCAN_STEPS];
	void *objs[CHTABLE_SCAN_STEPS];
	bool matches = true;
	unsigned int nr;

	while (matches && !chtable_cursor_done(&cursor)) {
		rcu_read_lock();
		nr = chtable_next_positions(table, &cursor, objs, positions, CHTABLE_SCAN_STEPS);
		while (nr--)
			matches &= chtable_key_fits(table, objs[nr],
						    positions[nr] >> CHTABLE_RANK_BITS);
		rcu_read_unlock();
		cond_resched();
	}
	return matches ? NULL : "a key has changed since its insert";
}

const char *chtable_check_layout(struct chtable *table)
{
	struct chtable_survey before, after;
	unsigned long count, prepared;
	const char *fault;

	fault = chtable_check_segments(table, &before);
	count = chtable_count(table);
	prepared = atomic_read(&table->prepared);
	fault = fault ?: chtable_check_segments(table, &after);
	/* The totals can be judged only if no writer ran between the surveys. */
	if (fault || !after.trace || before.trace != after.trace)
		return fault;
	if (prepared != after.prepared)
		return "the count of prepared slots is wrong";
	return count == after.entries - prepared ? NULL : "the table's count is wrong";
}

const char *chtable_check(struct chtable *table)
{
	return chtable_check_layout(table) ?: chtable_check_keys(table);
}
