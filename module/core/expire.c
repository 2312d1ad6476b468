// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Removing the objects that a caller picks, in a walk that lets grace periods end.
 */
#include <linux/export.h>
#include <linux/sched.h>

#include "state.h"

/* The steps of one read section. Those that find nothing count too, or it would have no bound. */
#define BATCH_STEPS	32

/*
 * We hold no reference, so @obj may go in again under another key after we have hashed it. A tag
 * can match by chance, and the end of the write would then mirror the wrong hash.
 */
static bool chtable_take_out(struct chtable *table, const void *obj)
{
	struct chtable_state state = chts_init(table, CHTABLE_NOALLOC);
	bool present;

	/* The key may be changing, so the hash is checked again under the lock. */
	chts_lock(&state, data_race(chtable_hash_of(table, obj)));
	present = chts_select(&state, obj) && chtable_slot_hash(state.slot) == chts_hash(&state);
	if (present)
		chts_erase(&state);
	chts_unlock(&state);
	return present;
}

/**
 * chtable_remove_if() - Remove each object that is due.
 * @table: The table.
 * @due: Tells whether an object is to go. It runs inside an RCU read section with no
 *	lock held, and must not sleep.
 * @release: Is handed each object that this call has removed. It runs outside the read
 *	section, and may sleep and use the table. Readers may see the object for one
 *	more grace period. Pass %NULL if there is nothing to do.
 * @arg: Passed to both.
 *
 * This is a walk, so @due sees each key that is present throughout exactly once. Its
 * answer is not atomic with the remove. An object may go although it was refreshed or
 * used again in between, and if another writer takes it out first, @release never sees it.
 *
 * Context: Process context, beside any readers and writers. Leaves its read section and
 * reschedules after every few steps.
 * Return: How many objects this call has removed.
 */
unsigned long chtable_remove_if(struct chtable *table, bool (*due)(void *obj, void *arg),
				void (*release)(void *obj, void *arg), void *arg)
{
	struct chtable_cursor cursor = { };
	void *obj, *removed[BATCH_STEPS];
	unsigned long total = 0;
	unsigned int i, nr;

	might_sleep();
	while (!chtable_cursor_done(&cursor)) {
		nr = 0;
		rcu_read_lock();
		for (i = 0; i < BATCH_STEPS && !chtable_cursor_done(&cursor); i++) {
			obj = chtable_try_next(table, &cursor);
			/* Only the remove makes an object ours to touch after the read section. */
			if (obj && due(obj, arg) && chtable_take_out(table, obj))
				removed[nr++] = obj;
		}
		rcu_read_unlock();

		for (i = 0; release && i < nr; i++)
			release(removed[i], arg);
		total += nr;
		cond_resched();
	}
	return total;
}
EXPORT_SYMBOL_NS_GPL(chtable_remove_if, CHTABLE_NAMESPACE);
