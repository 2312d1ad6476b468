// SPDX-License-Identifier: GPL-2.0
/*
 * Filling new segments from old ones. It is a counting sort by bucket, which moves no
 * entry twice however the hashes crowd. It touches no object.
 */
#include "segment.h"

struct chtable_copy {
	/* These give the bucket of a hash, counting on through both halves of a split. */
	u32 mask, scale;
	/* For each bucket its number of entries, and then the next slot of its cluster. */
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

/* Turn the counts of @to into the first slots of its clusters. False if they do not fit. */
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
		next[bucket] = start;
	}
	return count <= slots;
}

static __always_inline void chtable_copy_entry(struct chtable_copy *copy,
					       const struct chtable_view *to,
					       struct chtable_slot from, u32 hash)
{
	unsigned long bucket = chtable_copy_bucket(copy, hash), lines = to->shape->lines;
	struct chtable_view view = { to[bucket >= lines].seg, to->shape };
	unsigned long index = copy->next[bucket]++;
	struct chtable_line *line;

	bucket -= bucket >= lines ? lines : 0;
	index -= bucket * CHTABLE_SLOTS;
	line = &view.seg->lines[bucket];
	if (unlikely(index >= CHTABLE_SLOTS)) {
		for (; index >= CHTABLE_SLOTS; index -= CHTABLE_SLOTS) {
			line->control |= BIT(__chtable_filter_bit(hash));
			line = __chtable_after(view, line);
		}
		line->control |= BIT(CHTABLE_AWAY_SHIFT + index);
	}
	line->control |= (hash & 0xffUL) << 8 * index;
	line->high[index] = hash >> 16;
	line->middle[index] = hash >> 8;
	line->entries[index] = from.line->entries[from.index];
}

static void chtable_copy_entries(struct chtable_copy *copy, const struct chtable_view *to,
				 struct chtable_view from)
{
	struct chtable_slot slot = { from.seg->lines };
	unsigned long control, used;

	for (; slot.line < &from.seg->lines[from.shape->lines]; slot.line++) {
		control = slot.line->control;
		for (used = chtable_used(control); used; used &= used - 1) {
			slot.index = __ffs(used) / 8;
			chtable_copy_entry(copy, to, slot, chtable_hash_in(slot, control));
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
		chtable_copy_entries(&copy, to, from[i]);
	return true;
}
