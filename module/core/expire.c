// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Removing the objects that a caller picks, in a walk that lets grace periods end.
 */
#include <linux/chtable.h>
#include <linux/chtable-compat.h>
#include <linux/export.h>
#include <linux/sched.h>

/* The steps of one read section. Those that find nothing count too, or it would have no bound. */
#define BATCH_STEPS	32

/**
 * chtable_remove_if() - Remove each object that is due.
 * @table: The table.
 * @due: Tells whether an object is to go. It runs inside an RCU read section with no
 *	lock held, and must not sleep.
 * @release: Is handed each object that this call has removed, or %NULL. It runs outside
 *	the read section, and may sleep and use the table. Readers may see the object
 *	for one more grace period.
 * @arg: Passed to both.
 *
 * This is a walk, so @due sees each key that is present throughout exactly once. Its
 * answer is not atomic with the remove. An object goes even if it has been refreshed or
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
			if (obj && due(obj, arg) && !chtable_remove(table, obj))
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
