// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Picking an entry at random.
 *
 * A random hash picks a segment, and a random ticket one of its entries. There are more
 * tickets than a segment is likely to have entries, and a blank one starts a new draw.
 * So an entry's chance does not depend on how many others share its segment.
 */
#include <linux/export.h>

#include "walk.h"

/* Tickets beyond twice the mean, for tables with few entries to a segment. */
#define EXTRA_TICKETS	4

/* Draws to allow for each that is expected, so that all are blank once in 3,000 calls. */
#define PATIENCE	8

/* Entry number @ticket of @view, or NULL. As with a hit, it needs no move counter. */
static void *chtable_nth(struct chtable_view view, u32 ticket)
{
	struct chtable_line *line = view.seg->lines;
	unsigned int i;
	void *entry;

	for (; line < &view.seg->lines[view.lines]; line++) {
		for (i = 0; i < CHTABLE_SLOTS; i++) {
			entry = rcu_dereference_raw(line->entries[i]);
			/* An "if" here would be mispredicted in most lines. */
			ticket -= !!entry;
			if (ticket == U32_MAX)
				return __chtable_object(entry);
		}
	}
	return NULL;
}

static void *chtable_draw(const struct chtable *table, u64 dice, unsigned long entries)
{
	/* The ticket of a placeholder is blank. */
	unsigned long taken = entries + atomic_read(&table->prepared);
	unsigned long expected, draws = 0, fair = 1, allowed = 1;
	struct chtable_view view;
	u32 count, tickets;
	void *root, *obj;
	u64 roll;

	while (draws++ < allowed && (root = __chtable_root(table))) {
		dice += CHTABLE_FIBONACCI;
		roll = __chtable_fold(dice ^ table->seed.key[0], dice ^ table->seed.key[1]) *
		       CHTABLE_FIBONACCI;
		view = __chtable_descend(root, roll >> 32);
		count = READ_ONCE(view.seg->count);
		tickets = max_t(u32, count, 2 * (taken >> view.depth) + EXTRA_TICKETS);
		/* The entries are crowded into a few segments, so take any that has some. */
		if (draws > fair)
			tickets = count;
		roll = mul_u32_u32(roll, tickets) >> 32;
		obj = roll < count ? chtable_nth(view, roll) : NULL;
		if (obj) {
			/*
			 * No later lookup misses the entry; pairs with chtable_fill() and
			 * chtable_segment_replace().
			 */
			smp_rmb();
			return obj;
		}
		expected = (2 * taken + (EXTRA_TICKETS << view.depth)) / entries;
		fair = max(fair, PATIENCE * expected);
		allowed = max(allowed, fair + (PATIENCE << view.depth));
	}
	return NULL;
}

/**
 * chtable_sample() - Pick an object at random, as a cache does to evict one.
 * @table: The table.
 * @random: Any number that differs from call to call; it is mixed with the seed. A
 *	counter will do, and get_random_u32() may sleep on PREEMPT_RT.
 *
 * With a good hash, every entry has about the same chance. The first object of a new
 * walk is no substitute: evicting that crowds the others into a few buckets.
 *
 * A call looks at two or three segments on average. In a table that has fewer entries
 * than segments, it looks at about four times the segments per entry. Prepared slots
 * cost about two more looks for each slot per entry.
 *
 * Context: As chtable_next().
 * Return: An object, or %NULL if the table is empty. Beside writers, %NULL means that
 * no key was present throughout the call.
 */
void *chtable_sample(const struct chtable *table, u32 random)
{
	unsigned long entries = chtable_count(table);
	u64 start = 0;
	void *obj;

	__chtable_assert_reader();
	/*
	 * See nothing older than a lookup did; pairs with chtable_vacate(), and with the unlocks
	 * in chtable_directory_replace() and chtable_directory_merge().
	 */
	smp_rmb();
	obj = entries ? chtable_draw(table, (u64)random << 32, entries) : NULL;
	return obj ?: chtable_next_in_order(table, &start);
}
EXPORT_SYMBOL_NS_GPL(chtable_sample, CHTABLE_NAMESPACE);
