// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Copying a live segment. Going through its entries takes ten times as long as copying its
 * lines, so debugfs does only the latter with interrupts off.
 */
#include <linux/mutex.h>
#include <linux/sched.h>

#include "copy.h"
#include "resize/slice.h"

/* Guards the buffers. Its holder may lock segments, and never allocates. */
DEFINE_MUTEX(chtable_copy_mutex);

/* These are static, so that a table can be examined when memory has run out. */
static u8 chtable_buffers[2][CHTABLE_LARGE_BYTES] __aligned(CHTABLE_LINE_BYTES);

static void chtable_copy_line(struct chtable_line *to, const struct chtable_line *from)
{
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < sizeof(*to) / sizeof(long); i++)
		((unsigned long *)to)[i] = ((const unsigned long *)from)[i];
	/* Not for ordering: a string instruction would count as one instruction for each byte. */
	barrier();
}

/* Of the header, this copies only what describes the entries. */
static struct chtable_view chtable_copy_segment(void *buffer, struct chtable_view view)
{
	struct chtable_segment *to = buffer, *from = view.seg;
	unsigned long i;

	lockdep_assert_held(&from->lock);
	to->copied = from->copied;
	to->moves = from->moves;
	to->count = from->count;
	to->shape = from->shape;
	to->incomplete = from->incomplete;
	for (i = 0; i < view.lines; i++)
		chtable_copy_line(&to->lines[i], &from->lines[i]);
	view.seg = to;
	return view;
}

/* Copy the segment of @hash, and perhaps its successor there. chtable_copy_put() must follow. */
struct chtable_copy chtable_copy_get(struct chtable *table, u32 hash, bool with_successor)
{
	struct chtable_copy copy = { };
	struct chtable_hold hold;
	struct chtable_view to;

	mutex_lock(&chtable_copy_mutex);
	hold = chtable_lock_segment(table, hash);
	if (hold.seg) {
		copy.view = chtable_copy_segment(chtable_buffers[0], chtable_view_of(hold.seg));
		copy.address = (unsigned long)hold.seg;
	}
	if (hold.seg && with_successor && chtable_is_copying(hold.seg)) {
		to = chtable_successor(chtable_view_of(hold.seg), hash);
		/* In a merge, the writers of the other half change it too. */
		raw_spin_lock_nested(&to.seg->lock, CHTABLE_LOCK_NEW);
		copy.successor = chtable_copy_segment(chtable_buffers[1], to);
		raw_spin_unlock(&to.seg->lock);
	}
	chtable_unlock_segment(hold);
	return copy;
}

void chtable_copy_put(void)
{
	mutex_unlock(&chtable_copy_mutex);
	cond_resched();
}
