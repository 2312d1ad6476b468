// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A module that knows nothing of chtable. It keeps a table while it is loaded.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>

#include "table.h"

static struct thing things[1000];
static struct rhashtable table;

static int __init rht_user_init(void)
{
	int err = rhashtable_init(&table, &thing_params);
	unsigned int i, found = 0;

	if (err)
		return err;
	for (i = 0; i < ARRAY_SIZE(things); i++) {
		things[i].key = i;
		found += !thing_add(&table, &things[i]) && thing_find(&table, i) == &things[i];
	}
	pr_info("found %u of %d\n", found, atomic_read(&table.nelems));
	return 0;
}
module_init(rht_user_init);

static void __exit rht_user_exit(void)
{
	rhashtable_destroy(&table);
}
module_exit(rht_user_exit);

MODULE_DESCRIPTION("An ordinary user of rhashtable");
MODULE_LICENSE("GPL");
