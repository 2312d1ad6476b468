// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * bounds [ENTRIES]: count the work of every call, in tables of 10 to ENTRIES
 * entries, against bounds that are the same at each size.
 * Documentation/real-time.rst derives them.
 */
#include "../common.h"

#define LINES		CHTABLE_LARGE_LINES
#define SLOTS		(LINES * CHTABLE_SLOTS)
#define LIMIT		CHTABLE_LARGE_LIMIT
#define ANY		(~0UL)

/* Basic blocks for a few passes over a segment and the references to it. */
#define HOLD		(24 * SLOTS)
/* With keys picked by their hash, each entry of a segment can pass each of its lines. */
#define AIMED_HOLD	(4 * SLOTS * LINES)

/* One insert can make the first segment, pass each size, and try twice at each depth. */
#define STEPS		(1 + CHTABLE_LARGE + 2 * CHTABLE_MAX_DEPTH)
#define LOCKS		(1 + 6 * STEPS)
#define ALLOCATIONS	(2 * STEPS + 8)

enum call { READ, REPLACE, REMOVE, INSERT, INSERT_AIMED, INSERT_RESERVED, SLEEPER, NR_CALLS };

/* The bound, and then the most seen. */
static struct {
	const char *name;
	struct work_counts bound, peak;
} calls[NR_CALLS] = {
	/* Blocks: all, locked, unbroken; stores, slots; locks, held; allocations, frees. */
	[READ] = { "read", { HOLD, 0, ANY, 0, 0, 0, 0, 0, 0 } },
	[REPLACE] = { "replace", { HOLD, HOLD, ANY, 1, 0, 1, 1, 0, 0 } },
	/* The second lock is that of the workers' queues. */
	[REMOVE] = { "remove", { HOLD, HOLD, ANY, ANY, LINES, 2, 2, 0, 0 } },
	/* Random keys take one step. */
	[INSERT] = { "insert", { HOLD, HOLD, ANY, ANY, LINES, 7, 3, 4, 0 } },
	[INSERT_AIMED] = { "aimed", { STEPS * AIMED_HOLD, AIMED_HOLD, ANY, ANY, LINES, LOCKS, 3,
				      ALLOCATIONS, ALLOCATIONS } },
	[INSERT_RESERVED] = { "reserved", { HOLD, HOLD, ANY, ANY, LINES, 1, 1, 0, 0 } },
	[SLEEPER] = { "sleeper", { ANY, HOLD, HOLD, ANY, 0, ANY, 3, ANY, ANY } },
};

static __attribute((no_sanitize_coverage)) void record(enum call call)
{
	const unsigned long *seen = (const unsigned long *)&counts;
	unsigned long *peak = (unsigned long *)&calls[call].peak;
	unsigned int i;

	for (i = 0; i < sizeof(counts) / sizeof(long); i++)
		peak[i] = max(peak[i], seen[i]);
}

#define counted(call, cond)	({ reset_counts(); require(cond); record(call); })
/* The stretch after the last chance to reschedule counts too. */
#define sleeper(expr)		counted(SLEEPER, (expr, cond_resched(), true))

static void report(unsigned long entries)
{
	const unsigned long *peak, *bound;
	struct work_counts *p;
	unsigned int call, i;

	for (call = 0; call < NR_CALLS; call++) {
		p = &calls[call].peak;
		if (!p->blocks)
			continue;
		printf("%9lu %-9s %10lu %7lu %9lu %6lu %7lu %5lu %12lu\n", entries,
		       calls[call].name, p->blocks, p->blocks_locked, p->blocks_unbroken, p->slots,
		       p->locks, p->locks_held, p->allocations);

		peak = (const unsigned long *)p;
		bound = (const unsigned long *)&calls[call].bound;
		for (i = 0; i < sizeof(counts) / sizeof(long); i++)
			require(peak[i] <= bound[i]);
		*p = (struct work_counts){ };
	}
}

/* Up to 100,000 of each kind. */
static void read_all_ways(struct chtable *table, u64 *keys, unsigned long nr, bool present)
{
	struct chtable_cursor cursor = { };
	const void *batch[CHTABLE_BATCH];
	void *objs[CHTABLE_BATCH];
	unsigned long i;

	rcu_read_lock();
	for (i = 0; i < min(nr, 100000UL); i++) {
		counted(READ, !!find(table, i) == present);
		counted(READ, !find(table, ~i));
		counted(READ, (chtable_try_next(table, &cursor), true));
		if (present)
			counted(READ, chtable_next_batch(table, &cursor, objs, CHTABLE_BATCH) ||
				chtable_cursor_done(&cursor));
		counted(READ, (chtable_prefetch(table, &keys[i], &plain_params), true));
		batch[i % CHTABLE_BATCH] = &keys[i];
		if (i % CHTABLE_BATCH == CHTABLE_BATCH - 1)
			counted(READ, present * CHTABLE_BATCH ==
				chtable_lookup_batch(table, batch, objs, CHTABLE_BATCH,
						     &plain_params));
	}
	counted(READ, chtable_count(table) == present * nr);
	rcu_read_unlock();
}

static void grow_and_shrink(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;

	for (i = 0; i < nr; i++) {
		counted(INSERT, !chtable_insert(&table, &keys[i], GFP_KERNEL));
		rcu_barrier();
	}
	read_all_ways(&table, keys, nr, true);
	sleeper(require(stats_of(&table).bytes == live_bytes));
	sleeper(require_sound(&table));

	for (i = 0; i < nr; i++) {
		if (i < 100000)
			counted(REPLACE, !chtable_replace(&table, &keys[i], &keys[i]));
		counted(REMOVE, i % 2 ? !chtable_remove(&table, &keys[i]) :
					!!chtable_remove_key(&table, &keys[i]));
	}
	/* All segments are still there, and empty. */
	read_all_ways(&table, keys, nr, false);
	sleeper(run_background());
	require(!live_bytes);
	chtable_destroy(&table);
}

/* GFP_ATOMIC would let these inserts allocate, if they needed to. */
static void churn_reserved(u64 *keys, unsigned long nr)
{
	DEFINE_CHTABLE(table, &plain_params);
	unsigned long i;
	size_t bytes;

	sleeper(require(!chtable_reserve(&table, nr, GFP_KERNEL)));
	rcu_barrier();
	bytes = live_bytes;

	for (i = 0; i < nr; i++)
		counted(INSERT_RESERVED, !chtable_insert(&table, &keys[i], GFP_ATOMIC));
	for (i = 0; i < 300000; i++) {
		counted(REMOVE, !chtable_remove(&table, &keys[i % nr]));
		keys[i % nr] += nr;
		counted(INSERT_RESERVED, !chtable_insert(&table, &keys[i % nr], GFP_ATOMIC));
	}
	require(!run_background() && live_bytes == bytes);

	sleeper(chtable_destroy(&table));
	require(!live_bytes);
}

/* Keys from four of the deepest segments: the last insert splits at nearly every depth. */
static void aimed_keys(void)
{
	DEFINE_CHTABLE(table, &colliding_params);
	static u64 keys[LIMIT + 4];
	unsigned int i, nr = 0;
	u64 key;

	set_seed(&table, (siphash_key_t){ { 0x243f6a8885a308d3, 0x13198a2e03707344 } });
	for (key = 0; nr <= LIMIT; key += 4) {
		if (__chtable_hash(&table, &key, &colliding_params) >> (34 - CHTABLE_MAX_DEPTH))
			continue;
		for (i = 0; i < 4; i++, nr++) {
			keys[nr] = key + i;
			counted(INSERT_AIMED, !chtable_insert(&table, &keys[nr], GFP_KERNEL));
		}
	}
	require(stats_of(&table).depth >= CHTABLE_MAX_DEPTH - 1);
	report(nr);
	chtable_destroy(&table);
	rcu_barrier();
}

int main(int argc, char **argv)
{
	unsigned long nr, most = argc > 1 ? strtoul(argv[1], NULL, 10) : 10000000;
	u64 *keys;

	require(!chtable_segment_cache_init());
	puts("  entries call          blocks  locked  unbroken  slots   locks  held  allocations");
	for (nr = 10; nr <= most; nr *= 10) {
		keys = new_keys(nr);
		grow_and_shrink(keys, nr);
		churn_reserved(keys, nr);
		report(nr);
		free(keys);
	}
	aimed_keys();
	return 0;
}
