// SPDX-License-Identifier: GPL-2.0
/*
 * Verifying the invariants of a live table, one segment's lock at a time.
 */
#include <linux/sched.h>

#include "check.h"
#include "core/table.h"

const char *chtable_check_segment(struct chtable_view view, u32 first_hash)
{
	unsigned int slot, bucket, count = 0, run_start = 0;
	const struct chtable_shape *shape = view.shape;
	u64 pos, min_pos = 0;
	void *entry;
	u32 hash;

	for (slot = 0; slot < shape->slots + CHTABLE_SCAN; slot++) {
		hash = view.seg->hashes[slot];
		entry = slot < shape->slots ? chtable_entry(view, slot) : NULL;
		if (entry ? hash == CHTABLE_EMPTY : hash != CHTABLE_EMPTY)
			return "a slot is half empty";
		if (!entry) {
			run_start = slot + 1;
			continue;
		}

		if (chtable_first_hash(shape, hash) != first_hash)
			return "an entry is in the wrong segment";
		bucket = __chtable_bucket(shape, hash);
		if (slot < bucket)
			return "a cluster starts before its bucket";
		/* With the order below, this also makes clusters contiguous. */
		if (bucket < run_start)
			return "a gap parts an entry from its bucket";
		pos = chtable_position(hash, chtable_rank(entry));
		if (pos < min_pos)
			return "entries are out of order";
		min_pos = pos + 1;
		count++;
	}

	if (count != view.seg->count || count > shape->limit)
		return "a segment's count is wrong";
	return NULL;
}

/* Only entries of equal hash can share a key, so this seldom touches an object. */
static bool chtable_has_duplicate(const struct chtable *table, struct chtable_view view)
{
	const u32 *hashes = view.seg->hashes;
	unsigned int i, j;

	for (i = 0; i < view.shape->slots; i++) {
		for (j = i + 1; hashes[i] != CHTABLE_EMPTY && hashes[j] == hashes[i]; j++) {
			if (chtable_same_key(table, __chtable_object(chtable_entry(view, i)),
					     __chtable_object(chtable_entry(view, j))))
				return true;
		}
	}
	return false;
}

/* What one pass over the segments saw. The trace differs after any write. */
struct chtable_pass {
	unsigned long entries;
	u64 trace;
};

static const char *chtable_check_segments(struct chtable *table, struct chtable_pass *pass)
{
	const char *fault = NULL;
	struct chtable_hold hold;
	struct chtable_view view;
	u64 hash = 0;

	*pass = (struct chtable_pass){ };
	while (!fault && hash < CHTABLE_END_HASH) {
		hold = chtable_lock(table, hash);
		view = hold.view;
		if (!view.seg) {
			chtable_unlock(hold);
			break;
		}
		fault = chtable_check_segment(view, chtable_first_hash(view.shape, hash));
		if (!fault && !chtable_directory_leads_to(table, hash, view))
			fault = "the directory does not cover a segment";
		if (!fault && chtable_has_duplicate(table, view))
			fault = "two entries have one key";
		pass->entries += view.seg->count;
		pass->trace = (pass->trace + (unsigned long)view.seg + view.seg->moves) *
			      CHTABLE_FIBONACCI;
		chtable_unlock(hold);

		hash = chtable_end_hash(view.shape, hash);
		cond_resched();
	}
	return fault;
}

/* Hashing keys takes too long for a lock, so this is a walk. */
static const char *chtable_check_keys(struct chtable *table)
{
	struct chtable_cursor cursor = { };
	bool matches = true;
	void *obj;

	do {
		rcu_read_lock();
		obj = chtable_next(table, &cursor);
		if (obj)
			matches = (cursor.pos - 1) >> CHTABLE_RANK_BITS ==
				  chtable_hash_any(table, obj);
		rcu_read_unlock();
		cond_resched();
	} while (obj && matches);
	return matches ? NULL : "a key has changed since its insert";
}

const char *chtable_check(struct chtable *table)
{
	struct chtable_pass before, after;
	unsigned long count;
	const char *fault;

	fault = chtable_check_segments(table, &before);
	count = chtable_count(table);
	fault = fault ?: chtable_check_segments(table, &after);
	/* The total can be judged only if no writer ran between the passes. */
	if (!fault && after.trace && before.trace == after.trace && count != after.entries)
		fault = "the table's count is wrong";
	return fault ?: chtable_check_keys(table);
}
