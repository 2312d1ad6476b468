/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_FLAGS_H
#define _CHTABLE_FLAGS_H

#include <linux/chtable.h>

/* The bits of chtable.flags. */
enum {
	/* A lock for chtable_reserve(). A mutex would put all tables in one lock class. */
	CHTABLE_RESERVING,
	/* The log has had its hint about a poor hash. */
	CHTABLE_HINTED,
	/* The table never shrinks. */
	CHTABLE_KEEPS_SIZE,
	/* An insert that may not sleep found no room, so a segment is kept for its retry. */
	CHTABLE_KEEPS_SEGMENT,
	/* A writer has asked for a sweep that grows ahead of time, and that has not begun. */
	CHTABLE_ASKED_AHEAD,
	/* The table has its seed. */
	CHTABLE_SEEDED,
	/* The parameters are those in a struct chtable_hooks, and segments keep slots back. */
	CHTABLE_HOOKED,
};

/* Once, before the first segment. What writers need of the parameters moves in beside it. */
static inline void chtable_set_seed(struct chtable *table, siphash_key_t seed)
{
	const struct chtable_params *params = table->params;

	table->seed = seed;
	WRITE_ONCE(table->key_offset, params->key_offset);
	table->plain_key_len = params->hash || params->flags ? 0 :
			       min_t(unsigned int, params->key_len, U8_MAX);
	WRITE_ONCE(table->max_entries, table->max_entries ?: params->max_entries);
	set_bit(CHTABLE_SEEDED, &table->flags);
}

#endif /* _CHTABLE_FLAGS_H */
