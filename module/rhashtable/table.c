// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The start and the end of an rhashtable that runs on chtable.
 */
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/random.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "overflow.h"
#include "registry.h"
#include "size.h"

/* The least size that rhashtable reports. */
#define LEAST_SIZE	4

/* A writer may hold locks that printk() needs, so the worker speaks for it. */
static void chtable_rht_report_chain(struct chtable_rht *rht)
{
	const struct rhashtable_params *params = &rht->ht->p;

	if (READ_ONCE(rht->longest_chain) <= CHTABLE_CHAIN_LONG || !chtable_may_hint(&rht->table))
		return;
	pr_warn_ratelimited("chtable: over %u objects of an rhashtable share one hash, which slows it (key_len %u, hashfn %ps)\n",
			    CHTABLE_CHAIN_LONG, params->key_len, params->hashfn);
}

static u64 chtable_rht_grown(struct chtable *table, u32 hash, u64 end)
{
	struct chtable_rht *rht = container_of(table, struct chtable_rht, table);

	chtable_rht_report_chain(rht);
	chtable_size_grew(rht->ht);
	return chtable_overflows(rht->ht) ? min(chtable_overflow_drain(rht, hash), end) : end;
}

static const struct chtable_hooks chtable_rht_hooks =
	CHTABLE_HOOKS(chtable_rht_grown, chtable_size_shrinks);

int __chtable_rht_foreign(const struct rhashtable *ht)
{
	WARN_ONCE(1, "chtable: the kernel's rhashtable made this table or walk; switch every file that uses it\n");
	return -EINVAL;
}
EXPORT_SYMBOL_NS_GPL(__chtable_rht_foreign, CHTABLE_NAMESPACE);

static void chtable_rht_no_work(struct work_struct *work)
{
}

/* Fill in what users read, as rhashtable does. They also flush and reclassify the rest. */
static void chtable_rht_describe(struct rhashtable *ht, struct rhashtable_params params, bool lists)
{
	memset(ht, 0, sizeof(*ht));
	ht->rhlist = lists;
	ht->key_len = params.key_len;
	ht->max_elems = BIT(31);
	if (params.max_size) {
		params.max_size = rounddown_pow_of_two(params.max_size);
		ht->max_elems = min_t(u64, 2ULL * params.max_size, ht->max_elems);
	}
	params.min_size = max_t(u16, params.min_size ? roundup_pow_of_two(params.min_size) : 0,
				LEAST_SIZE);
	ht->p = params;
	mutex_init(&ht->mutex);
	spin_lock_init(&ht->lock);
	INIT_WORK(&ht->run_work, chtable_rht_no_work);
}

/**
 * chtable_rht_init() - What rhashtable_init() and rhltable_init() lead to.
 * @ht: The table.
 * @params: Its parameters, which are copied.
 * @lists: True for an rhltable.
 * @maker: The name of the caller, which is copied for debugfs.
 *
 * The table gets a reservation, so that its first inserts need no allocator.
 *
 * Context: Process context, from the time that kmalloc() works. May sleep.
 * Return: 0; -EINVAL for bad parameters; -EOPNOTSUPP for insecure_elasticity.
 */
int chtable_rht_init(struct rhashtable *ht, const struct rhashtable_params *params, bool lists,
		     const char *maker)
{
	struct bucket_table *tbl;
	struct chtable_rht *rht;

	if (params->obj_hashfn ? !params->obj_cmpfn : !params->key_len)
		return -EINVAL;
	if (chtable_wants_insecure_elasticity(params)) {
		pr_err("chtable: %s() asks for insecure_elasticity, which only the kernel's rhashtable has\n",
		       maker);
		return -EOPNOTSUPP;
	}

	/* rhashtable_init() does not fail for lack of memory, and some callers do not look. */
	tbl = kzalloc(CHTABLE_RHT_OFFSET + sizeof(*rht), GFP_KERNEL | __GFP_NOFAIL);
	rht = (void *)tbl + CHTABLE_RHT_OFFSET;
	chtable_init_hooked(&rht->table, &chtable_rht_hooks, params->automatic_shrinking);
	raw_spin_lock_init(&rht->lock);
	raw_spin_lock_init(&rht->overflow_lock);
	rht->ht = ht;
	rht->longest_chain = 1;

	/* In a nested table, the kernel's own code follows the first bucket on every path. */
	tbl->nest = 1;
	RCU_INIT_POINTER(tbl->buckets[0], CHTABLE_RHT_PLAIN);
	tbl->hash_rnd = get_random_u32();
	INIT_LIST_HEAD(&tbl->walkers);

	chtable_rht_describe(ht, *params, lists);
	RCU_INIT_POINTER(ht->tbl, tbl);
	chtable_size_init(rht);
	chtable_rht_register(rht, maker, params->max_size ? ht->max_elems : 0);
	return 0;
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_init, CHTABLE_NAMESPACE);

static void chtable_rht_free_chain(struct rhashtable *ht, struct rhash_head *head,
				   void (*free_fn)(void *obj, void *arg), void *arg)
{
	struct rhash_head *next_head, *link, *next;

	for (; head; head = next_head) {
		next_head = chtable_chain_next(head);
		for (link = head; link; link = next) {
			next = chtable_list_next(ht, link);
			free_fn(rht_obj(ht, link), arg);
		}
	}
	cond_resched();
}

/* The table stays whole meanwhile, since @free_fn may remove its object from it. */
static void chtable_rht_hand_over(struct rhashtable *ht, void (*free_fn)(void *obj, void *arg),
				  void *arg)
{
	struct chtable_cursor cursor = { };
	struct rhash_head *head;

	chtable_overflow_close(chtable_rht_of(ht));
	while (!chtable_cursor_done(&cursor)) {
		rcu_read_lock();
		head = chtable_try_next(__chtable_rht_table(ht), &cursor);
		rcu_read_unlock();
		chtable_rht_free_chain(ht, head, free_fn, arg);
	}
}

/**
 * chtable_rht_free_and_destroy() - What rhashtable_free_and_destroy() leads to.
 * @ht: The table, which no reader or writer may still use.
 * @free_fn: Called once for each object, or %NULL. It may sleep.
 * @arg: Passed to @free_fn.
 *
 * Context: Process context. Sleeps, but waits for no grace period.
 */
void chtable_rht_free_and_destroy(struct rhashtable *ht, void (*free_fn)(void *obj, void *arg),
				  void *arg)
{
	struct chtable *table = __chtable_rht_table(ht);

	if (!__chtable_rht_ours(ht)) {
		__chtable_rht_foreign(ht);
		return;
	}
	if (free_fn)
		chtable_rht_hand_over(ht, free_fn, arg);
	chtable_rht_unregister(chtable_rht_of(ht));
	chtable_destroy(table);
	kfree(__chtable_rht_tbl(ht));
}
EXPORT_SYMBOL_NS_GPL(chtable_rht_free_and_destroy, CHTABLE_NAMESPACE);
