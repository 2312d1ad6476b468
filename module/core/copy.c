// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Filling new segments from old ones. It is a counting sort by bucket, which moves no
 * entry twice however the hashes crowd. It touches no object.
 */
#include "segment.h"

struct chtable_copy {
	/* These give the bucket of a hash, counting on through both halves of a split. */
	u32 mask, scale;
	/* For each bucket its number of entries, and then how far off its next slot is. */
	u16 next[2 * CHTABLE_LARGE_LINES];
};

static __always_inline unsigned long chtable_copy_bucket(const struct chtable_copy *copy, u32 hash)
{
	return mul_u32_u32(hash & copy->mask, copy->scale) >> 32;
}

static void chtable_copy_count(struct chtable_copy *copy, struct chtable_view from)
{
	struct chtable_slot slot = { from.seg->lines };
	unsigned long control;
	u32 hash;

	for (; slot.line < &from.seg->lines[from.shape->lines]; slot.line++) {
		control = slot.line->control;
		/* A test for empty slots would mispredict, so they count as zero. */
#pragma GCC unroll 5
		for (slot.index = 0; slot.index < CHTABLE_SLOTS; slot.index++) {
			hash = chtable_hash_in(slot, control);
			copy->next[chtable_copy_bucket(copy, hash)] += !!(u8)hash;
		}
	}
}

/* Turn the counts of @to into the starts of its clusters. False if they do not fit. */
static bool chtable_copy_lay_out(u16 *next, struct chtable_view to)
{
	unsigned int bucket, start, end = 0, count = 0, slots = chtable_slots(to.shape);

	for (bucket = 0; bucket < to.shape->lines; bucket++) {
		end = max(end, bucket * CHTABLE_SLOTS) + next[bucket];
		count += next[bucket];
	}
	to.seg->count = count;

	/* What runs past the last line wraps around, and comes first. */
	end = max(end, slots) - slots;
	for (bucket = 0; bucket < to.shape->lines; bucket++) {
		start = max(end, bucket * CHTABLE_SLOTS);
		end = start + next[bucket];
		next[bucket] = start - bucket * CHTABLE_SLOTS;
	}
	return count <= slots;
}

/* Find a @slot whose index runs past its line, and mark the way there. */
static struct chtable_slot chtable_copy_spill(struct chtable_view to, struct chtable_slot slot,
					      u32 hash)
{
	for (; slot.index >= CHTABLE_SLOTS; slot.index -= CHTABLE_SLOTS) {
		slot.line->control |= BIT(__chtable_filter_bit(hash));
		slot.line = __chtable_after(to, slot.line);
	}
	slot.line->control |= BIT(CHTABLE_AWAY_SHIFT + slot.index);
	return slot;
}

static void chtable_copy_entries(struct chtable_copy *copy, const struct chtable_view *to,
				 unsigned int nr_to, struct chtable_view from)
{
	struct chtable_line *lower = to[0].seg->lines, *upper = to[nr_to - 1].seg->lines;
	struct chtable_slot new, old = { from.seg->lines };
	unsigned long control, used, bucket, lines = to->shape->lines;
	u32 hash;

	for (; old.line < &from.seg->lines[from.shape->lines]; old.line++) {
		control = old.line->control;
		for (used = chtable_used(control); used; used &= used - 1) {
			old.index = __ffs(used) / 8;
			hash = chtable_hash_in(old, control);
			bucket = chtable_copy_bucket(copy, hash);

			new.line = (bucket < lines ? lower : upper - lines) + bucket;
			new.index = copy->next[bucket]++;
			if (unlikely(new.index >= CHTABLE_SLOTS))
				new = chtable_copy_spill(to[bucket >= lines], new, hash);
			new.line->control |= (hash & 0xffUL) << 8 * new.index;
			new.line->high[new.index] = hash >> 16;
			new.line->middle[new.index] = hash >> 8;
			new.line->entries[new.index] = old.line->entries[old.index];
		}
	}
}

/*
 * Copy one segment or two buddies, which the caller holds, into one segment or two
 * halves, which are empty and which no reader sees yet. False if the entries do not fit.
 */
bool chtable_segment_copy(const struct chtable_view *to, unsigned int nr_to,
			  const struct chtable_view *from, unsigned int nr_from)
{
	struct chtable_copy copy = { to->shape->mask | from->shape->mask, to->shape->scale };
	unsigned int i;

	for (i = 0; i < nr_from; i++)
		chtable_copy_count(&copy, from[i]);
	for (i = 0; i < nr_to; i++) {
		if (!chtable_copy_lay_out(&copy.next[i * to->shape->lines], to[i]))
			return false;
	}
	for (i = 0; i < nr_from; i++)
		chtable_copy_entries(&copy, to, nr_to, from[i]);
	return true;
}
