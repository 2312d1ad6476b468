/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Changing the lines of a segment in place, beside its readers. The caller holds the
 * segment's lock, or that of the segment it will succeed. The common cases are inline,
 * because the fewer instructions a write takes, the sooner the misses of the next one start.
 */
#ifndef _CHTABLE_LINE_H
#define _CHTABLE_LINE_H

#include "shape.h"

#define CHTABLE_AWAY_MASK	((BIT(CHTABLE_SLOTS) - 1) << CHTABLE_AWAY_SHIFT)
#define CHTABLE_FILTER_MASK	(~0UL << CHTABLE_FILTER_SHIFT)

struct chtable_slot {
	struct chtable_line *line;
	unsigned long index;
};

static __always_inline struct chtable_slot chtable_slot(struct chtable_line *line,
							unsigned long index)
{
	return (struct chtable_slot){ .line = line, .index = index };
}

/* The index of the lowest slot in a result of __chtable_match() or chtable_used(). */
static __always_inline unsigned long chtable_lowest(unsigned long slots)
{
	return __ffs(slots) / 8;
}

static __always_inline unsigned long chtable_away_bit(unsigned long index)
{
	return BIT(CHTABLE_AWAY_SHIFT + index);
}

static inline unsigned long chtable_rank(const void *entry)
{
	return (unsigned long)entry & CHTABLE_RANK_MASK;
}

static inline void *chtable_entry(struct chtable_slot slot)
{
	return rcu_dereference_protected(slot.line->entries[slot.index], true);
}

/* The entry of a prepared slot. It has a hash and no object, so readers pass over it. */
#define CHTABLE_PLACEHOLDER	((void *)1)

static inline bool chtable_is_placeholder(struct chtable_slot slot)
{
	return chtable_entry(slot) == CHTABLE_PLACEHOLDER;
}

static inline u8 chtable_tag(unsigned long control, unsigned long index)
{
	return control >> 8 * index;
}

/* The top bit of each tag that is not zero. */
static inline unsigned long chtable_used(unsigned long control)
{
	unsigned long low = CHTABLE_ONES * 0x7f;

	return (((control & low) + low) | control) & CHTABLE_ONES << 7;
}

/* Readers use this too, with a @control that they have loaded. */
static inline u32 chtable_hash_in(struct chtable_slot slot, unsigned long control)
{
	return (u32)READ_ONCE(slot.line->high[slot.index]) << 16 |
	       READ_ONCE(slot.line->middle[slot.index]) << 8 | chtable_tag(control, slot.index);
}

static inline u32 chtable_slot_hash(struct chtable_slot slot)
{
	return chtable_hash_in(slot, slot.line->control);
}

/* How many lines an entry with @hash has passed if it is in @line. */
static inline unsigned long chtable_distance(struct chtable_view view, struct chtable_line *line,
					     u32 hash)
{
	long distance = line - __chtable_home(view, hash);

	return distance < 0 ? distance + view.lines : distance;
}

static inline struct chtable_line *chtable_before(struct chtable_view view,
						  struct chtable_line *line)
{
	return (line == view.seg->lines ? line + view.lines : line) - 1;
}

/* Advance @slot, from { } at first, to the next one in use. False at the segment's end. */
static inline bool chtable_next_used(struct chtable_view view, struct chtable_slot *slot)
{
	do {
		if (!slot->line) {
			slot->line = view.seg->lines;
		} else if (++slot->index == CHTABLE_SLOTS) {
			*slot = chtable_slot(slot->line + 1, 0);
			if (slot->line == &view.seg->lines[view.lines])
				return false;
		}
	} while (!chtable_entry(*slot));
	return true;
}

/* A search for the slots that may hold a hash. */
struct chtable_probe {
	struct chtable_slot slot;
	unsigned long matches;
};

static __always_inline struct chtable_probe chtable_probe(struct chtable_line *home, u32 hash)
{
	return (struct chtable_probe){
		.slot.line = home,
		.matches = __chtable_match(home->control, hash),
	};
}

static __always_inline bool chtable_probe_next(struct chtable_segment *seg, u32 hash,
					       struct chtable_probe *probe)
{
	while (!probe->matches) {
		if (!__chtable_spilled(probe->slot.line->control, hash))
			return false;
		*probe = chtable_probe(__chtable_after(chtable_view_of(seg), probe->slot.line),
				       hash);
	}
	probe->slot.index = chtable_lowest(probe->matches);
	probe->matches &= probe->matches - 1;
	return true;
}

/* The same, for slots that hold exactly @hash. */
static __always_inline bool chtable_probe_hash(struct chtable_segment *seg, u32 hash,
					       struct chtable_probe *probe)
{
	while (chtable_probe_next(seg, hash, probe)) {
		if (chtable_slot_hash(probe->slot) == hash)
			return true;
	}
	return false;
}

/* How many placeholders have @hash. Unless that is none, *@slot is one of them. */
static inline unsigned int chtable_placeholders(struct chtable_segment *seg, u32 hash,
						struct chtable_slot *slot)
{
	struct chtable_line *home = __chtable_home(chtable_view_of(seg), hash);
	struct chtable_probe probe = chtable_probe(home, hash);
	unsigned int nr = 0;

	while (chtable_probe_hash(seg, hash, &probe)) {
		if (chtable_is_placeholder(probe.slot)) {
			*slot = probe.slot;
			nr++;
		}
	}
	return nr;
}

/* If another CPU makes the next change, the unlock and lock order that after the count. */
static __always_inline void chtable_count_move(struct chtable_segment *seg)
{
	/* Finish the copy before the count; pairs with chtable_read_begin(). */
	smp_wmb();
	WRITE_ONCE(seg->moves, seg->moves + 1);
	/* Count before the next change; pairs with chtable_read_retry(), __chtable_candidate(). */
	smp_wmb();
}

static __always_inline void chtable_fill(struct chtable_slot slot, u32 hash, void *entry, bool away)
{
	struct chtable_line *line = slot.line;

	WRITE_ONCE(line->high[slot.index], hash >> 16);
	WRITE_ONCE(line->middle[slot.index], hash >> 8);
	WRITE_ONCE(line->control, line->control | (hash & 0xffUL) << 8 * slot.index |
		   (unsigned long)away << (CHTABLE_AWAY_SHIFT + slot.index));
	/*
	 * Store the entry after its object, hash and filters; pairs with __chtable_candidate(),
	 * chtable_look() and chtable_draw().
	 */
	rcu_assign_pointer(line->entries[slot.index], entry);
}

static __always_inline void chtable_vacate(struct chtable_segment *seg, struct chtable_slot slot)
{
	struct chtable_line *line = slot.line;

	RCU_INIT_POINTER(line->entries[slot.index], NULL);
	/*
	 * Clear the entry before its tag, so that a reader who sees no tag cannot later find
	 * the entry. Pairs with __chtable_candidate(), __chtable_search_batch() and
	 * chtable_sample().
	 */
	smp_wmb();
	WRITE_ONCE(line->control, line->control & ~(0xffUL << 8 * slot.index |
						    chtable_away_bit(slot.index)));
	chtable_count_move(seg);
}

void chtable_spill(struct chtable_segment *seg, struct chtable_line *home, u32 hash, void *entry);
void chtable_close_gap(struct chtable_segment *seg, struct chtable_slot gap, bool away);
void chtable_segment_exchange(struct chtable_segment *seg, struct chtable_slot gap,
			      struct chtable_line *home, u32 hash, void *entry);

/* The segment has an empty slot. */
static __always_inline void chtable_segment_insert(struct chtable_segment *seg,
						   struct chtable_line *home, u32 hash, void *entry)
{
	unsigned long empty = __chtable_match(home->control, 0);

	/* Count the entry before it is stored, since a walk skips a segment that counts none. */
	WRITE_ONCE(seg->count, seg->count + 1);
	if (likely(empty))
		chtable_fill(chtable_slot(home, chtable_lowest(empty)), hash, entry, false);
	else
		chtable_spill(seg, home, hash, entry);
}

static __always_inline void chtable_segment_remove(struct chtable_segment *seg,
						   struct chtable_slot slot)
{
	unsigned long control = slot.line->control, away = chtable_away_bit(slot.index);

	chtable_vacate(seg, slot);
	if (control & (CHTABLE_FILTER_MASK | away))
		chtable_close_gap(seg, slot, control & away);
	WRITE_ONCE(seg->count, seg->count - 1);
}

/* The old object may get another key or chain at once, which is why this counts as a move. */
static inline void chtable_segment_replace(struct chtable_segment *seg, struct chtable_slot slot,
					   void *entry)
{
	lockdep_assert_held(&seg->lock);
	/*
	 * Pairs with __chtable_candidate(), chtable_look() and chtable_draw(). With the barriers
	 * that follow, this also orders the publication of the segment before the old object's
	 * new key.
	 */
	rcu_assign_pointer(slot.line->entries[slot.index], entry);
	chtable_count_move(seg);
}

#endif /* _CHTABLE_LINE_H */
