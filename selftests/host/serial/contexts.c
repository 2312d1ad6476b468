// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a write may assume of its context, on PREEMPT_RT.
 *
 * Whoever sees the effect of a write may wait for a grace period and destroy the table. So the
 * first read section that ends with the effect in place must be the end of the write.
 */
#include "../common.h"

#include <linux/chtable-multi.h>
#include <linux/chtable-rhashtable.h>
#include <sanitizer/asan_interface.h>

/* Enough for every shape of segment, for splits and for merges. */
#define KEYS	3000

struct item {
	u64 key;
	struct chtable_node node;
	struct rhlist_head link;
};

bool preemption_off;

/* Two objects for each key. */
static struct item items[KEYS], twins[KEYS];
static struct chtable_multi multi;
static struct rhltable lists;
static struct chtable *table;

/* The write that is being watched. */
static struct {
	bool (*took_effect)(struct item *item);
	struct item *item;
	unsigned long resizes;
	bool seen;
	struct work_counts counts;
} watched;

/* The runtime calls this when the outermost read section has ended. */
void section_ended(void)
{
	bool (*took_effect)(struct item *item) = watched.took_effect;

	if (!took_effect)
		return;
	require(!watched.seen);
	/* Looking takes read sections too. */
	watched.took_effect = NULL;
	watched.seen = took_effect(watched.item);
	watched.took_effect = took_effect;
	if (!watched.seen)
		return;
	watched.counts = counts;
	ASAN_POISON_MEMORY_REGION(table, sizeof(*table));
	ASAN_POISON_MEMORY_REGION(&lists, sizeof(lists));
}

/* The splits and merges that watched writes have ended. */
static unsigned long ended;

static unsigned long resizes_ended(void)
{
	return table->splits.counter + table->merges.counter;
}

static void begin_watch(bool (*took_effect)(struct item *item), struct item *item)
{
	require(!took_effect(item));
	watched.took_effect = took_effect;
	watched.item = item;
	watched.resizes = resizes_ended();
}

static void end_watch(void)
{
	ASAN_UNPOISON_MEMORY_REGION(table, sizeof(*table));
	ASAN_UNPOISON_MEMORY_REGION(&lists, sizeof(lists));
	require(watched.seen);
	require(!memcmp(&counts, &watched.counts, sizeof(counts)));
	ended += resizes_ended() - watched.resizes;
	watched = (typeof(watched)){ };
}

/* @success makes a write, after which @effect is true of @item. */
#define watch(effect, item, success)	(begin_watch(effect, item), require(success), end_watch())

static u32 rht_hash(const void *key, u32 len, u32 seed)
{
	return *(const u64 *)key;
}

static const struct rhashtable_params rht_params = {
	.key_len = sizeof(u64),
	.head_offset = offsetof(struct item, link),
	.hashfn = rht_hash,
	.automatic_shrinking = true,
};

static bool present(struct item *item)
{
	struct rhlist_head *link;
	struct item *other;

	if (table == &multi.keys) {
		for (other = find(table, item->key); other && other != item; )
			other = other->node.next;
		return other;
	}
	other = rhashtable_lookup_fast(&lists.ht, &item->key, rht_params);
	link = other ? &other->link : NULL;
	while (link && link != &item->link)
		link = lists.ht.rhlist ? link->next : NULL;
	return link;
}

static bool absent(struct item *item)
{
	return !present(item);
}

/* Each of these is one kind of write, of items[@i] or its twin. */

static void insert(int i)
{
	watch(present, &items[i], !chtable_insert(table, &items[i], GFP_ATOMIC));
}

static void get_or_insert(int i)
{
	watch(present, &items[i], !chtable_get_or_insert(table, &items[i], GFP_KERNEL));
}

static void insert_or_replace(int i)
{
	watch(present, &items[i], !chtable_insert_or_replace(table, &items[i], GFP_KERNEL));
}

/* A prepare copies a slice too. In batches, it leaves some of the last slices to commits. */
static void commit(int i)
{
	int j;

	for (j = 0; i % 8 == 0 && j < 8; j++)
		require(!chtable_prepare(table, &items[i + j].key, GFP_KERNEL));
	watch(present, &items[i], !chtable_commit(table, &items[i]));
}

static u64 no_score(const void *obj)
{
	return 0;
}

static void insert_or_evict(int i)
{
	void *victim;

	watch(present, &items[i],
	      !chtable_insert_or_evict(table, &items[i], GFP_ATOMIC, no_score, &victim));
}

static void replace(int i)
{
	watch(present, &twins[i], !chtable_replace(table, &items[i], &twins[i]));
	watch(absent, &twins[i],
	      chtable_insert_or_replace(table, &items[i], GFP_KERNEL) == &twins[i]);
}

static void remove_object(int i)
{
	watch(absent, &items[i], !chtable_remove(table, &items[i]));
}

static void remove_key(int i)
{
	watch(absent, &items[i], chtable_remove_key(table, &items[i].key));
}

static void multi_insert(int i)
{
	watch(present, &items[i], !chtable_multi_insert(&multi, &items[i], GFP_ATOMIC));
}

/* The newer object of a key leaves, and then the older. */
static void multi_churn(int i)
{
	watch(present, &twins[i], !chtable_multi_insert(&multi, &twins[i], GFP_ATOMIC));
	watch(absent, &twins[i], !chtable_multi_remove(&multi, &twins[i]));
	watch(present, &twins[i], !chtable_multi_insert(&multi, &twins[i], GFP_ATOMIC));
	watch(absent, &items[i], !chtable_multi_remove(&multi, &items[i]));
	watch(present, &items[i], !chtable_multi_insert(&multi, &items[i], GFP_ATOMIC));
	watch(absent, &twins[i], !chtable_multi_remove(&multi, &twins[i]));
}

static void multi_remove(int i)
{
	watch(absent, &items[i], !chtable_multi_remove(&multi, &items[i]));
}

static void rht_insert(int i)
{
	watch(present, &items[i],
	      !rhashtable_lookup_insert_fast(&lists.ht, &items[i].link.rhead, rht_params));
}

static void rht_replace(int i)
{
	struct rhash_head *item = &items[i].link.rhead, *twin = &twins[i].link.rhead;

	watch(present, &twins[i], !rhashtable_replace_fast(&lists.ht, item, twin, rht_params));
	watch(absent, &twins[i], !rhashtable_replace_fast(&lists.ht, twin, item, rht_params));
}

static void rht_remove(int i)
{
	watch(absent, &items[i],
	      !rhashtable_remove_fast(&lists.ht, &items[i].link.rhead, rht_params));
}

static void rhl_insert(int i)
{
	watch(present, &items[i], !rhltable_insert(&lists, &items[i].link, rht_params));
}

static void rhl_churn(int i)
{
	watch(present, &twins[i], !rhltable_insert(&lists, &twins[i].link, rht_params));
	watch(absent, &twins[i], !rhltable_remove(&lists, &twins[i].link, rht_params));
}

/* Leave a merge to the writers, as a worker does that is preempted after it has begun one. */
static void begin_merge(int i)
{
	struct chtable_plan plan = { .motive = CHTABLE_TIDY, .hash = i * 0x9e3779b9U };

	if (chtable_plan_make(table, &plan) && plan.action != CHTABLE_ADVANCE &&
	    plan.goal != CHTABLE_NO_SHAPE)
		require(!chtable_plan_run(table, &plan, GFP_KERNEL));
}

/* Fill the table and empty it. No worker runs, so each kind of write must end some resizes. */
static void fill_and_empty(void (*add)(int i), void (*change)(int i), void (*drop)(int i))
{
	int i;

	for (ended = 0, i = 0; i < KEYS; i++)
		add(i);
	require(ended);
	for (ended = 0, i = 0; i < KEYS; i++) {
		drop(i);
		begin_merge(i);
	}
	require(ended);
	for (ended = 0, i = 0; i < KEYS; i++) {
		unsigned long before = ended;

		add(i);
		ended = before;
		change(i);
	}
	require(ended);
	for (i = 0; i < KEYS; i++)
		drop(i);
	require_sound(table);
}

static void core_writes(void (*add)(int i), void (*change)(int i), void (*drop)(int i))
{
	table = &multi.keys;
	require(!chtable_multi_init(&multi, &plain_params, offsetof(struct item, node)));
	fill_and_empty(add, change, drop);
	chtable_destroy(table);
}

static void evictions(void)
{
	static const struct chtable_params params = {
		.key_len = sizeof(u64),
		.max_entries = KEYS / 10,
	};
	int i;

	table = &multi.keys;
	require(!chtable_init(table, &params));
	for (i = 0; i < KEYS; i++)
		insert_or_evict(i);
	require(table->evictions.counter == KEYS - KEYS / 10);
	chtable_destroy(table);
}

static void switched_writes(bool has_lists, void (*add)(int i), void (*change)(int i))
{
	int i;

	require(!chtable_rht_init(&lists.ht, &rht_params, has_lists, __func__));
	table = __chtable_rht_table(&lists.ht);
	fill_and_empty(add, change, rht_remove);

	/* Without memory, the later keys go through the overflow. */
	settle();
	for (i = 0; i < KEYS; i++) {
		fail_atomic = i > KEYS / 2;
		add(i);
		change(i);
	}
	require(chtable_count(table) < KEYS);
	for (i = 0; i < KEYS; i++)
		rht_remove(i);
	fail_atomic = false;
	rhltable_destroy(&lists);
}

/* start_kernel() is not preemptible, and yet may allocate with flags that sleep. */
static void inserts_early_in_boot(void)
{
	DEFINE_CHTABLE(early, &plain_params);
	int i;

	preemption_off = true;
	reset_counts();
	require(chtable_insert(&early, &items[0], GFP_ATOMIC) == -ENOBUFS);
	require(!counts.allocations);
	for (i = 0; i < KEYS; i++)
		require(!chtable_insert(&early, &items[i], GFP_KERNEL));
	preemption_off = false;
	chtable_destroy(&early);
}

int main(void)
{
	int i;

	for (i = 0; i < KEYS; i++) {
		items[i].key = i;
		twins[i].key = i;
	}
	start_module();
	core_writes(insert, replace, remove_object);
	core_writes(get_or_insert, replace, remove_key);
	core_writes(insert_or_replace, replace, remove_object);
	core_writes(commit, replace, remove_object);
	core_writes(insert_or_evict, replace, remove_key);
	evictions();
	core_writes(multi_insert, multi_churn, multi_remove);
	switched_writes(false, rht_insert, rht_replace);
	switched_writes(true, rhl_insert, rhl_churn);
	inserts_early_in_boot();
	settle();
	require(!live_bytes);
	return 0;
}
