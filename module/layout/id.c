// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The number by which debugfs and trace events know a table. This takes no lock.
 */
#include "id.h"

u32 chtable_id(struct chtable *table)
{
	static atomic_t last_id;
	u32 id = READ_ONCE(table->id);

	if (id)
		return id;
	do {
		id = atomic_inc_return(&last_id);
	} while (!id);
	return cmpxchg(&table->id, 0, id) ?: id;
}
