/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_BENCH_H
#define _CHTABLE_BENCH_H

#include <linux/kernel.h>
#include <linux/rhashtable-types.h>
#include <linux/sched.h>
#include <linux/sizes.h>

#include "clock.h"

/* Each says how a run ends early, how workers get to run, and where results go. */
#ifdef MODULE
#include "module.h"
#else
#include "uml.h"
#endif

/* Keys to look up: more than a branch predictor can learn. */
#define BENCH_OPS	SZ_512K
/* Those of one turn are a block. A module measures one table, and so has one long turn. */
#define BENCH_TURN	(IS_ENABLED(CONFIG_UML) ? SZ_16K : BENCH_OPS / 2)
#define BENCH_BLOCKS	(BENCH_OPS / BENCH_TURN)
#define BENCH_MOST_TABLES 6
#define BENCH_BATCH	16
#define BENCH_WALK_BATCH 64
/* A flow's key fills the field, a word ends in a NUL, and the others are shorter. */
#define BENCH_LONG_KEY	40

/* Allocated one by one, from kmalloc-64. It can be in all tables at once. */
struct object {
	union {
		u64 key[BENCH_LONG_KEY / sizeof(u64)];
		/* The tables that take only keys of one word have their links behind it. */
		struct {
			u64 word;
			struct hlist_node hlist;
			struct rhash_head tuned;
		};
		/* So do the lists. Their key is zero in all objects. */
		struct {
			u64 own_key;
			struct rhlist_head member;
			u64 shared_key;
		};
	};
	union {
		/* The start of the next object's key, in one random cycle through all. */
		u64 next;
		/* A flow's packets, and the period of the last. */
		struct {
			u32 packets, period;
		};
	};
	struct rhash_head rhash, switched;
};

static_assert(sizeof(struct object) == 64);

enum keys { KEYS_RANDOM, KEYS_SEQUENTIAL, KEYS_4, KEYS_16, KEYS_FLOW, KEYS_WORD };

/* %BENCH_OPS keys, end to end, and for each block the sum of the next fields that it finds. */
struct keys_to_find {
	u64 *keys;
	u64 sums[BENCH_BLOCKS];
};

/**
 * struct set - The objects and keys of one size, in random orders.
 * @nr: Objects in a full table.
 * @nr_churned: Objects in @fresh.
 * @objs: In the order of their inserts.
 * @shuffled: The same, in the order of their removes.
 * @fresh: What churn swaps for the first of @shuffled, and back.
 * @width: The words from one key to the next in the following.
 * @present: Keys of @objs.
 * @absent: Keys of no object.
 * @mixed: Keys of either kind, by the toss of a coin.
 * @total: The sum of all next fields.
 */
struct set {
	size_t nr, nr_churned;
	struct object **objs, **shuffled, **fresh;
	size_t width;
	struct keys_to_find present, absent, mixed;
	u64 total;
};

/* The calls that are timed one at a time. Each takes an object, and should return zero. */
enum bench_call {
	/* A lookup of the object's key, which returns -ENOENT for a miss. */
	CALL_LOOKUP,
	/* Inserts that may allocate without sleeping, and that must not allocate. */
	CALL_INSERT_ATOMIC,
	CALL_INSERT_RESERVED,
	CALL_REMOVE,
	/* An insert that must not allocate, and evicts once the reservation is full. */
	CALL_EVICT,
	NR_CALLS
};

typedef int (*bench_call_t)(struct object *obj);

/**
 * struct contender - A table, with each workload's loop compiled around it.
 * @name: Its name in the results.
 * @most: The largest size that it is run at, or zero.
 * @presized: It is always sized in advance.
 * @shared: It is measured with prefetching and on two CPUs, too.
 * @init: Make it empty: sized for so many entries, or for none. After an error there
 *	is nothing to destroy.
 * @fix_seed: Optional. Make the next fill repeatable.
 * @settle: Optional. Finish its background work.
 * @bytes: Its memory for so many entries, nodes in the objects included.
 * @destroy: Free it.
 * @fill: Insert objects.
 * @timed_fill: The same without sleeping, lowering each insert's least time so far, in cycles.
 * @drain: Remove objects.
 * @churn: Remove each of the first objects, and insert one of the second.
 * @churn_ahead: The same, prefetching the objects and what the table offers to.
 * @lookup: Look up keys, and sum the next fields of the objects found.
 * @batch: The same, %BENCH_BATCH keys at a time if the table can.
 * @chain: Follow the next fields from a key, and return the last.
 * @walk: Optional. Sum the next fields of all objects.
 * @walk_batch: The same, in batches if the table can.
 * @calls: Each single call, or NULL if the table does not offer it.
 * @flows: Optional. Its loops as a flow table.
 * @cases: Optional. The phases that only this table has; see realtime.h.
 */
struct contender {
	const char *name;
	size_t most;
	bool presized, shared;
	int (*init)(size_t entries);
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
	bench_call_t calls[NR_CALLS];
	const struct flow_loops *flows;
	const struct phase *cases;
};

extern const struct contender bench_none, bench_hlist, bench_xarray,
	bench_chtable, bench_chtable_siphash, bench_chtable_flow, bench_chtable_word,
	bench_rhashtable, bench_rhashtable_siphash, bench_rhashtable_flow, bench_rhashtable_word,
	bench_chtable_4, bench_chtable_16, bench_rhashtable_4, bench_rhashtable_16,
	bench_rhashtable_tuned, bench_rhashtable_tuned_flow, bench_rhashtable_replayed,
	bench_chtable_rhashtable;

void *bench_array(size_t nr, size_t size);
extern char **bench_words;
size_t bench_read_words(const char *path);
void bench_flow_key(u64 *key, u64 client, unsigned int server, u16 port);
int bench_make_objects(struct set *set, enum keys keys, size_t nr);
int bench_make_set(struct set *set, enum keys keys, size_t nr);
void bench_free_set(struct set *set);

/* For %KEYS_RANDOM, whose low bits are the kind of the key. */
static inline bool bench_is_fresh(const struct object *obj)
{
	return obj->key[0] & 1;
}

void bench_partner_start(void (*func)(void *arg), void *arg);
void bench_partner_wait(void);

/* What a result is about. The variant ends the name of its workload. */
struct run {
	const struct contender *c;
	const struct set *set;
	const char *variant;
};

extern char *bench_rows;
bool bench_any_listed(const char *names, const char *list);
bool bench_all_listed(const char *names, const char *list);
bool bench_wants(const char *rows);
void bench_calibrate(void (*pass_time)(void));
u64 bench_hundredths(u64 spent, size_t ops);
u32 bench_tail(const u32 *times, size_t nr, size_t slower);
void emit(const struct run *r, const char *workload, u64 hundredths, const char *unit);
void emit_time(const struct run *r, const char *workload, u64 spent, size_t ops);
void emit_cost(const struct run *r, const char *row, struct cost cost, u64 callback, size_t ops);

/* The rows that each of the next functions measures. */
#define LIFE_ROWS	"grow,remove,bytes"
#define SHORT_ROWS	"hit,miss,hit-miss,batch,chain,churn,churn-prefetch"
#define LONG_ROWS	"walk,walk-batch,hit-2,churn-2"
#define THROUGHPUT_ROWS	LIFE_ROWS "," SHORT_ROWS "," LONG_ROWS
#define FLOW_ROWS	"flows,flows-batch"
#define SOLO_ROWS	"hit-solo,miss-solo,insert-solo,remove-solo"
#define COLD_ROWS	"hit-cold,miss-cold,insert-cold,remove-cold"
#define PERCENTILE_ROWS	"p50,p90,p99,p999,p9999,p999-reserved"
#define RUNNING_ROWS	"worst-running,p50-running,p90-running,p99-running,p999-running," \
			"p9999-running"

void bench_throughput(const struct run *runs, unsigned int nr, unsigned int round);
void bench_lives(const struct run *r);
void bench_two_cpus(const struct run *r);
void bench_flows(const struct run *runs, unsigned int nr, unsigned int rounds);
void bench_solo(const struct contender *c, const struct set *set, bool cold);
void bench_worst(const struct contender *c, const struct set *set);
void bench_percentiles(const struct contender *c, const struct set *set);
void bench_running(const struct contender *c, const struct set *set);
void bench_peak_bytes(const struct contender *c, const struct set *set);

/* After each @burst calls, the workers and RCU get the CPU for @pause_us. */
struct pace {
	unsigned int burst, pause_us;
};

/* The pause of a pace that names none. */
#define BENCH_PAUSE_US	20

void bench_realtime(const struct contender *c, const struct set *set, struct pace pace);
void bench_cases(const struct contender *c, const struct set *set);

void bench_timer_start(bool dense);
u64 bench_timer_stop(void);

/* Only the module has the cases. */
#ifdef MODULE
#define CASES	.cases = cases
#else
#define CASES	.cases = NULL
#endif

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

/* Make an empty table, unless the run has stopped. */
static inline bool bench_init_table(const struct run *r)
{
	return !bench_stopped() && succeeds(r->c->init(r->c->presized ? r->set->nr : 0));
}

#define timed(work)	({ u64 __start = cycles(); work; cycles() - __start; })

/*
 * Add to @sum what @work costs, with the background work that it leaves. A module
 * cannot wait for chtable's workers, so there the clock waits for those of no table.
 */
#define charge(sum, c, work) ({				\
	struct cost __start = bench_cost_now();		\
							\
	work;						\
	if (IS_ENABLED(CONFIG_UML))			\
		bench_settle(c);			\
	bench_cost_add(sum, __start);			\
	if (!IS_ENABLED(CONFIG_UML))			\
		bench_settle(c);			\
})

#endif /* _CHTABLE_BENCH_H */
