/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_BENCH_H
#define _CHTABLE_BENCH_H

#include <linux/irq_work.h>
#include <linux/kernel.h>
#include <linux/rhashtable-types.h>
#include <linux/sched.h>
#include <linux/sizes.h>

/* Lookups in a sample: more than a branch predictor can learn. */
#define BENCH_OPS	SZ_512K
#define BENCH_BATCH	16
#define BENCH_WALK_BATCH 64
/* A flow's key fills the field, a word ends in a NUL, and the others are shorter. */
#define BENCH_LONG_KEY	40

/* Allocated one by one, from kmalloc-64. */
struct object {
	u64 key[BENCH_LONG_KEY / sizeof(u64)];
	/* The start of the next object's key, in one random cycle through all. */
	u64 next;
	union {
		struct rhash_head rhash;
		struct hlist_node hlist;
	};
};

static_assert(sizeof(struct object) == 64);

enum keys { KEYS_RANDOM, KEYS_SEQUENTIAL, KEYS_4, KEYS_16, KEYS_FLOW, KEYS_WORD };

/**
 * struct set - The objects and keys of one size, in random orders.
 * @nr: Objects in a full table.
 * @nr_churned: Objects in @fresh.
 * @objs: In the order of their inserts.
 * @shuffled: The same, in the order of their removes.
 * @fresh: What churn swaps for the first of @shuffled, and back.
 * @present: %BENCH_OPS keys of @objs, end to end.
 * @absent: As many keys of no object.
 * @sum: The sum of the next fields that @present leads to.
 * @total: The sum of all next fields.
 * @chain_end: Where %BENCH_OPS steps from the first of @shuffled end.
 */
struct set {
	size_t nr, nr_churned;
	struct object **objs, **shuffled, **fresh;
	u64 *present, *absent;
	u64 sum, total, chain_end;
};

/**
 * struct contender - A table, with each workload's loop compiled around it.
 * @name: Its name in the results.
 * @most: The largest size that it is run at, or zero.
 * @presized: It is always sized in advance.
 * @shared: It is measured with prefetching and on two CPUs, too.
 * @init: Make it empty: sized for so many entries, or for none.
 * @fix_seed: Optional. Make the next fill repeatable.
 * @settle: Optional. Finish its background work.
 * @bytes: Its memory for so many entries, nodes in the objects included.
 * @destroy: Free it.
 * @fill: Insert objects.
 * @timed_fill: The same, lowering each insert's least time so far, in cycles.
 * @drain: Remove objects.
 * @churn: Remove each of the first objects, and insert one of the second.
 * @churn_ahead: The same, prefetching the objects and what the table offers to.
 * @lookup: Look up keys, and sum the next fields of the objects found.
 * @batch: The same, %BENCH_BATCH keys at a time if the table can.
 * @chain: Follow the next fields from a key, and return the last.
 * @walk: Optional. Sum the next fields of all objects.
 * @walk_batch: The same, in batches if the table can.
 */
struct contender {
	const char *name;
	size_t most;
	bool presized, shared;
	void (*init)(size_t entries);
	void (*fix_seed)(void);
	void (*settle)(void);
	size_t (*bytes)(size_t entries);
	void (*destroy)(void);
	void (*fill)(struct object **objs, size_t nr);
	void (*timed_fill)(struct object **objs, size_t nr, u32 *least, bool workers);
	void (*drain)(struct object **objs, size_t nr);
	void (*churn)(struct object **out, struct object **in, size_t nr);
	void (*churn_ahead)(struct object **out, struct object **in, size_t nr);
	u64 (*lookup)(const u64 *keys, size_t nr);
	u64 (*batch)(const u64 *keys, size_t nr);
	u64 (*chain)(u64 key, size_t nr);
	u64 (*walk)(void);
	u64 (*walk_batch)(void);
};

extern const struct contender bench_hlist, bench_xarray,
	bench_chtable, bench_chtable_siphash, bench_chtable_flow, bench_chtable_word,
	bench_rhashtable, bench_rhashtable_siphash, bench_rhashtable_flow, bench_rhashtable_word,
	bench_chtable_4, bench_chtable_16, bench_rhashtable_4, bench_rhashtable_16,
	bench_rhashtable_samehash, bench_rhashtable_replayed, bench_chtable_rhashtable;

void *bench_array(size_t nr, size_t size);
size_t bench_read_words(const char *path);
void bench_make_set(struct set *set, enum keys keys, size_t nr);
void bench_free_set(struct set *set);

/* The time of a workload itself, and how many RCU callbacks it queued. */
struct cost {
	u64 cycles, callbacks;
};

struct cost bench_cost_now(void);
void bench_cost_add(struct cost *sum, struct cost start);
u64 bench_callback_cycles(void);

extern unsigned int bench_worker_cpu;
void bench_place_workers(unsigned int cpu);
void bench_partner_start(void (*func)(void *arg), void *arg);
void bench_partner_wait(void);

/* What a result is about. The variant ends the name of its workload. */
struct run {
	const struct contender *c;
	const struct set *set;
	const char *variant;
};

void bench_calibrate(void);
void emit(const struct run *r, const char *workload, u64 hundredths, const char *unit);
void emit_time(const struct run *r, const char *workload, u64 spent, size_t ops);

void bench_throughput(const struct contender *c, const struct set *set, const char *variant);
void bench_worst(const struct contender *c, const struct set *set);
void bench_percentiles(const struct contender *c, const struct set *set);
void bench_running(const struct contender *c, const struct set *set);
void bench_peak_bytes(const struct contender *c, const struct set *set);

/* A wrong result ends the run. */
#define require(cond)	(likely(cond) ? (void)0 : panic("bench: line %d: %s", __LINE__, #cond))

/* UML's clock is a system call. The fences keep other work out of the interval. */
static __always_inline u64 cycles(void)
{
	u32 low, high;

	asm volatile("lfence; rdtsc; lfence" : "=a"(low), "=d"(high) : : "memory");
	return (u64)high << 32 | low;
}

/* UML has no interrupt for irq_work, which would otherwise wait for the next tick. */
static __always_inline void bench_irq_work(void)
{
	if (irq_work_needs_cpu()) {
		local_irq_disable();
		irq_work_run();
		local_irq_enable();
	}
}

/* Let this CPU's workers run. */
static __always_inline void bench_yield(void)
{
	bench_irq_work();
	cond_resched();
}

static inline void bench_settle(const struct contender *c)
{
	bench_irq_work();
	if (c->settle)
		c->settle();
}

#endif /* _CHTABLE_BENCH_H */
