// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Torture for rhashtable's interface. Writers move objects from chain to chain with no
 * grace period, directly or through a SLAB_TYPESAFE_BY_RCU cache, while the tables resize.
 * Readers look for residents, which stand behind those objects and must always be found.
 * On PREEMPT_RT, bursts with interrupts off also put objects into the overflow.
 *
 * Reading chtable_chains/run in debugfs runs it, and gives the counts.
 */
#include <linux/chtable-compat.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include <linux/chtable-rhashtable.h>

/* A key is a hash, a table and two more bits, which are zero in a resident. */
#define KEY(hash, table, low)	((hash) << 3 | (table) << 2 | (low))
#define HASH_OF(key)		((key) >> 3)

#define RESIDENTS	32
/* Movers share the hashes of so many residents. */
#define CROWDED		4
#define MOVERS		8
/* Each writer adds and removes so many objects of other hashes. */
#define WAVE		600
#define WRITERS		2
/* A burst ends when so many of its inserts have seen the overflow in use. */
#define EXCESS		24

static unsigned int seconds = 5, overtime = 600;
module_param(seconds, uint, 0444);
module_param(overtime, uint, 0444);

struct object {
	u32 key;
	struct rhlist_head node;
};

/* CARRIED counts readers that found themselves in another chain. */
enum { FAULTS, LOOKUPS, IRQ_LOOKUPS, WALKS, MOVES, WAVES, CARRIED, OVERFLOWS, NR_COUNTS };

static const char *const names[NR_COUNTS] = {
	"faults", "lookups", "irq_lookups", "walks", "moves", "waves", "carried", "overflows",
};

static atomic_long_t counts[NR_COUNTS];
/* An rhashtable and an rhltable. */
static struct rhltable tables[2];
static struct object residents[2][RESIDENTS];
static struct kmem_cache *cache;
static struct dentry *dir;

#define expect(cond)	((void)(WARN_ON_ONCE(!(cond)) && atomic_long_inc_return(&counts[FAULTS])))

static u32 hash_key(const void *key, u32 len, u32 seed)
{
	return HASH_OF(*(const u32 *)key);
}

/* On a busy host the writers seldom run at the same moment, so wait for one at first. */
static void linger(const struct object *obj, u32 key)
{
	unsigned int tries = 1000;

	udelay(5);
	if (!in_task() || atomic_long_read(&counts[CARRIED]) >= 4 ||
	    atomic_long_read(&counts[LOOKUPS]) % 61)
		return;
	while (tries-- && READ_ONCE(obj->key) == key)
		udelay(5);
	/* The insert follows the new key. */
	mdelay(1);
}

static int compare(struct rhashtable_compare_arg *arg, const void *obj)
{
	u32 key = *(const u32 *)arg->key, its = READ_ONCE(((const struct object *)obj)->key);

	/* Any search passes the objects of waves and bursts while they are in the overflow. */
	if (HASH_OF(its) >= RESIDENTS)
		return its != key;
	if (HASH_OF(its) != HASH_OF(key))
		atomic_long_inc(&counts[CARRIED]);
	/* Keep a reader on this object, so that it can move meanwhile. */
	if (its != key && !(key & 3))
		linger(obj, its);
	return its != key;
}

static const struct rhashtable_params params = {
	.key_len = sizeof(u32),
	.head_offset = offsetof(struct object, node),
	.hashfn = hash_key,
	.obj_cmpfn = compare,
	.automatic_shrinking = true,
};

static struct rhltable *table_of(const struct object *obj)
{
	return &tables[obj->key >> 2 & 1];
}

static int insert(struct object *obj)
{
	if (table_of(obj)->ht.rhlist)
		return rhltable_insert(table_of(obj), &obj->node, params);
	return rhashtable_insert_fast(&table_of(obj)->ht, &obj->node.rhead, params);
}

static struct object *add(u32 key)
{
	struct object *obj = kmem_cache_alloc(cache, GFP_KERNEL | __GFP_NOFAIL);

	WRITE_ONCE(obj->key, key);
	expect(!insert(obj));
	return obj;
}

static void drop(struct object *obj)
{
	if (!obj)
		return;
	expect(!rhltable_remove(table_of(obj), &obj->node, params));
	kmem_cache_free(cache, obj);
}

/* The allocator need not return the object that was just freed, and with KASAN it does not. */
static struct object *move(struct object *obj, u32 key, bool through_cache)
{
	if (!obj || through_cache) {
		drop(obj);
		return add(key);
	}
	expect(!rhltable_remove(table_of(obj), &obj->node, params));
	WRITE_ONCE(obj->key, key);
	expect(!insert(obj));
	return obj;
}

static bool overflows(struct rhltable *table)
{
	return __chtable_rht_poison(&table->ht) == CHTABLE_RHT_OVERFLOWS;
}

/* Fill a table faster than the worker grows it. Then use the objects while they move in. */
static void burst(struct object **objs, u32 first, unsigned int table)
{
	unsigned int i, nr, round, excess = 0;
	struct object *obj;

	for (i = 0; i < WAVE; i++) {
		objs[i] = kmem_cache_alloc(cache, GFP_KERNEL | __GFP_NOFAIL);
		WRITE_ONCE(objs[i]->key, KEY(first + i, table, 1));
	}
	local_irq_disable();
	for (nr = 0; nr < WAVE && excess < EXCESS; nr++) {
		expect(!insert(objs[nr]));
		excess += overflows(&tables[table]);
	}
	local_irq_enable();
	atomic_long_add(!!excess, &counts[OVERFLOWS]);

	for (round = 0; round < 2 * EXCESS; round++) {
		for (i = nr - 2 * EXCESS * (nr > 2 * EXCESS); i < nr; i++) {
			obj = rhashtable_lookup_fast(&tables[table].ht, &objs[i]->key, params);
			expect(obj == objs[i]);
		}
		obj = objs[nr - 1 - round % EXCESS];
		expect(!rhltable_remove(&tables[table], &obj->node, params) && !insert(obj));
		cond_resched();
	}
	for (i = 0; i < WAVE; i++) {
		if (i < nr)
			drop(xchg(&objs[i], NULL));
		else
			kmem_cache_free(cache, xchg(&objs[i], NULL));
	}
}

static int writer(void *number)
{
	struct object **wave = kvcalloc(WAVE, sizeof(*wave), GFP_KERNEL | __GFP_NOFAIL);
	u32 step, i, key, first = RESIDENTS + (long)number * WAVE;
	struct object *movers[MOVERS] = { };

	for (step = 0; !kthread_should_stop(); step = (step + 1) % (3 * WAVE)) {
		i = get_random_u32();
		key = KEY(i % CROWDED, i >> 8 & 1, 1 + (i >> 9) % 3);
		movers[step % MOVERS] = move(movers[step % MOVERS], key, i >> 7 & 1);
		atomic_long_inc(&counts[MOVES]);

		if (step < WAVE) {
			wave[step] = add(KEY(first + step, step % 2, 1));
		} else if (step < 2 * WAVE) {
			drop(xchg(&wave[step - WAVE], NULL));
		} else if (step == 2 * WAVE) {
			/* Time for the tables to shrink. */
			msleep(150);
			burst(wave, first, atomic_long_inc_return(&counts[WAVES]) % 2);
		}
		cond_resched();
	}
	for (i = 0; i < WAVE; i++)
		drop(wave[i]);
	for (i = 0; i < MOVERS; i++)
		drop(movers[i]);
	kvfree(wave);
	return 0;
}

static void look_up(unsigned int count)
{
	long n = atomic_long_inc_return(&counts[count]);
	struct object *resident = &residents[n % 2][n / 2 % (CROWDED + 1)];

	expect(rhashtable_lookup_fast(&table_of(resident)->ht, &resident->key, params) == resident);
}

static enum hrtimer_restart interrupt(struct hrtimer *timer)
{
	look_up(IRQ_LOOKUPS);
	hrtimer_forward_now(timer, ms_to_ktime(2));
	return HRTIMER_RESTART;
}

static void walk(unsigned int table)
{
	unsigned int i, steps = 0, seen[RESIDENTS] = { };
	struct rhashtable_iter iter;
	struct object *obj;

	rhltable_walk_enter(&tables[table], &iter);
	rhashtable_walk_start(&iter);
	while (!IS_ERR_OR_NULL(obj = rhashtable_walk_next(&iter))) {
		if (obj >= residents[table] && obj < residents[table] + RESIDENTS)
			seen[obj - residents[table]]++;
		if (++steps % 4 == 0) {
			rhashtable_walk_stop(&iter);
			cond_resched();
			rhashtable_walk_start(&iter);
		}
	}
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);

	expect(!obj);
	/* A chain is repeated only up to the objects that left, and a resident comes last. */
	for (i = 0; i < RESIDENTS; i++)
		expect(seen[i] == 1);
	atomic_long_inc(&counts[WALKS]);
}

static int reader(void *unused)
{
	unsigned int i;

	for (i = 1; !kthread_should_stop(); i++) {
		look_up(LOOKUPS);
		if (i % 2048 == 0)
			walk(i / 2048 % 2);
		cond_resched();
	}
	return 0;
}

static bool covered(void)
{
	unsigned int i;

	/* Elsewhere a writer can allocate with interrupts off. */
	for (i = FAULTS + 1; i < OVERFLOWS + IS_ENABLED(CONFIG_PREEMPT_RT); i++) {
		if (atomic_long_read(&counts[i]) < 4)
			return false;
	}
	return true;
}

static int run_show(struct seq_file *seq, void *unused)
{
	time64_t end = ktime_get_seconds() + seconds;
	struct task_struct *tasks[WRITERS + 2];
	struct hrtimer *timer;
	long i;

	timer = kmalloc(sizeof(*timer), GFP_KERNEL | __GFP_NOFAIL);
	hrtimer_setup(timer, interrupt, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	hrtimer_start(timer, ms_to_ktime(2), HRTIMER_MODE_REL_HARD);
	for (i = 0; i < ARRAY_SIZE(tasks); i++)
		tasks[i] = kthread_run(i < WRITERS ? writer : reader, (void *)i, "chains/%ld", i);
	while (ktime_get_seconds() < (covered() ? end : end + overtime))
		msleep(100);
	for (i = 0; i < ARRAY_SIZE(tasks); i++)
		expect(!IS_ERR(tasks[i]) && !kthread_stop(tasks[i]));
	hrtimer_cancel(timer);
	kfree(timer);

	for (i = 0; i < ARRAY_SIZE(tables); i++)
		expect(atomic_read(&tables[i].ht.nelems) == RESIDENTS);
	for (i = 0; i < NR_COUNTS; i++)
		seq_printf(seq, "%s %ld\n", names[i], atomic_long_read(&counts[i]));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(run);

static int __init chains_init(void)
{
	unsigned int i;

	cache = KMEM_CACHE(object, SLAB_TYPESAFE_BY_RCU);
	if (!cache)
		return -ENOMEM;
	expect(!rhashtable_init(&tables[0].ht, &params) && !rhltable_init(&tables[1], &params));
	for (i = 0; i < 2 * RESIDENTS; i++) {
		residents[i % 2][i / 2].key = KEY(i / 2, i % 2, 0);
		expect(!insert(&residents[i % 2][i / 2]));
	}
	dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file("run", 0400, dir, NULL, &run_fops);
	return 0;
}
module_init(chains_init);

static void __exit chains_exit(void)
{
	debugfs_remove(dir);
	rhltable_destroy(&tables[0]);
	rhltable_destroy(&tables[1]);
	kmem_cache_destroy(cache);
}
module_exit(chains_exit);

MODULE_DESCRIPTION("Torture test for rhashtable's interface on chtable");
MODULE_LICENSE("GPL");
