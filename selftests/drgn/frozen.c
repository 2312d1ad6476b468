// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Tables that stay in mid-resize, so that a dump and debugfs show the same. Writing the
 * address of chtable_background to the parameter "freeze" stops the worker and fills them.
 */
#include <linux/chtable-rhashtable.h>
#include <linux/module.h>

#include "resize/background.h"
#include "rhashtable/table.h"

/* By now, about half of the segments below the root have reached their threshold. */
#define MOST_KEYS	120000
#define CHAINED_KEYS	1000

static struct thing {
	struct rhash_head node;
	u64 key;
} things[MOST_KEYS];

#define KEY	.key_offset = offsetof(struct thing, key), .key_len = sizeof(u64)

static const struct chtable_params plain = { KEY }, limited = { KEY, .max_entries = 3 };

static struct frozen {
	const char *name;
	const struct chtable_params *params;
	unsigned int reserved, keys;
	gfp_t gfp;
	unsigned int prepared;
	struct chtable table;
} tables[] = {
	{ "empty", &limited },
	{ "limited", &limited, 0, 5, GFP_KERNEL },
	{ "full", &plain, 100, 400, CHTABLE_NOALLOC },
	{ "growing", &plain, 0, 119, GFP_KERNEL },
	{ "splitting", &plain, 0, 240, GFP_KERNEL },
	{ "deep", &plain, 0, MOST_KEYS, GFP_KERNEL },
	{ "prepared", &plain, 0, 200, GFP_KERNEL, 600 },
	{ "-wg\033\xff%@1", &plain, 0, 2, GFP_KERNEL, 1 },
};

/* Each chain has two keys. */
static u32 pair_hash(const void *key, u32 len, u32 seed)
{
	return jhash_1word(*(const u64 *)key >> 1, seed);
}

static const struct rhashtable_params chained_params = {
	KEY,
	.head_offset = offsetof(struct thing, node),
	.hashfn = pair_hash,
	.max_size = 4096,
};

static struct rhashtable chained;
static struct chtable_background *background;
static unsigned int nr_chained;
module_param(nr_chained, uint, 0444);

static int frozen_fill(struct frozen *frozen)
{
	unsigned int i;
	int err;

	err = chtable_init(&frozen->table, frozen->params) ?:
	      chtable_debugfs_register(&frozen->table, "before") ?:
	      chtable_debugfs_set_name(&frozen->table, "%s", frozen->name) ?:
	      chtable_reserve(&frozen->table, frozen->reserved, GFP_KERNEL);
	for (i = 0; !err && i < frozen->keys; i++) {
		err = chtable_insert(&frozen->table, &things[i], frozen->gfp);
		if (err == -E2BIG || err == -ENOBUFS)
			err = 0;
		cond_resched();
	}
	/* Two slots for each key, of which the first ones are in the table too. */
	for (i = 0; !err && i < frozen->prepared; i++)
		err = chtable_prepare(&frozen->table, &things[i / 2].key, frozen->gfp);
	return err;
}

static int frozen_freeze(const char *text, const struct kernel_param *param)
{
	struct chtable *core = __chtable_rht_table(&chained);
	struct chtable_rht *rht = container_of(core, struct chtable_rht, table);
	unsigned long address;
	unsigned int i;
	int err;

	if (background)
		return -EBUSY;
	err = kstrtoul(text, 16, &address);
	if (err)
		return err;
	background = (void *)address;
	disable_work_sync(&background->shared.work);

	for (i = 0; !err && i < ARRAY_SIZE(tables); i++)
		err = frozen_fill(&tables[i]);
	for (i = 0; !err && i < CHAINED_KEYS; i++)
		err = rhashtable_insert_fast(&chained, &things[i].node, chained_params);

	/* With interrupts off, PREEMPT_RT has no memory to give, so the table overflows. */
	local_irq_disable();
	for (; !err && i < 4 * CHAINED_KEYS && !READ_ONCE(rht->overflowed); i++)
		err = rhashtable_insert_fast(&chained, &things[i].node, chained_params);
	local_irq_enable();
	nr_chained = i;
	return err;
}

static const struct kernel_param_ops frozen_ops = { .set = frozen_freeze };
module_param_cb(freeze, &frozen_ops, NULL, 0200);

static int __init frozen_init(void)
{
	unsigned int i;

	for (i = 0; i < MOST_KEYS; i++)
		things[i].key = i;
	return rhashtable_init(&chained, &chained_params);
}
module_init(frozen_init);

static void __exit frozen_exit(void)
{
	unsigned int i;

	rhashtable_destroy(&chained);
	for (i = 0; i < ARRAY_SIZE(tables); i++)
		chtable_destroy(&tables[i].table);
	if (background)
		enable_work(&background->shared.work);
}
module_exit(frozen_exit);

MODULE_DESCRIPTION("Tables in mid-resize, for the test of chtable's drgn helper");
MODULE_LICENSE("GPL");
