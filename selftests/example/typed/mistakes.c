// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Right code, which -DWRONG or -DSHORT turns into mistakes. compile.sh expects an error in
 * each line that ends with a comment, and names its tests after those.
 */
#include <linux/module.h>

#include "tables.h"

#ifdef WRONG
#define OR(right, wrong)	__take_second_arg(right, wrong)
#else
#define OR(right, wrong)	__take_second_arg(wrong, right)
#endif

static void __maybe_unused drop(struct item *item, void *arg)
{
}

static void __maybe_unused drop_address(struct address *address, void *arg)
{
}

static void __used mistakes(struct by_index *t, struct by_port *ports, struct by_secret *secrets,
			    struct item *item, struct address *address, const u8 *secret,
			    const u64 *wide, const u16 *narrow)
{
	struct chtable_cursor c = { };
#ifdef SHORT
	u8 bytes[31] = { };
#else
	u8 bytes[32] = { };
#endif

	by_index_lookup(t, OR(&item->index, wide));		/* a wider key */
	by_index_remove_key(t, OR(&item->index, narrow));	/* a narrower key */
	by_index_remove(OR(t, ports), item);			/* another type's table */
	by_index_remove(t, OR(item, &item->index));		/* a pointer to a member */
	by_index_commit(t, OR(item, &item));			/* a pointer to a pointer */
	by_secret_find(secrets, OR(secret, &secret));		/* a pointer to a key's pointer */
	by_name_find(&nest.names, OR(item->name, item));	/* an object for a key */
	by_index_free_and_destroy(t, OR(drop, drop_address), t);	/* another callback */
	OR(item, address) = by_index_next(t, &c);		/* another type's result */
	by_secret_find(secrets, bytes);
}
