// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The benchmark runs at boot: which tables, on which sets, in which order.
 */
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/moduleparam.h>
#include <linux/reboot.h>

#include "bench.h"

#define ALL_TABLES	"chtable,rhashtable,rhashtable-tuned,chtable-rhashtable,hlist,xarray"
#define ALL_ROWS	THROUGHPUT_ROWS "," SOLO_ROWS "," COLD_ROWS "," PERCENTILE_ROWS "," \
			RUNNING_ROWS "," FLOW_ROWS ",worst,peak-bytes"
/* Three tables of more flows would not fit in the memory that run.sh gives. */
#define MOST_FLOWS	1500000

static unsigned long sizes[16] = { 1000, 1400, 50000, 70000, 1000000, 1400000, 4000000, 6000000 };
static unsigned int nr_sizes = 8, rounds = 3, worker_cpu;
static bool latency = true, others = true;
static char *tables, *word_file;

module_param_array(sizes, ulong, &nr_sizes, 0);
/* Scales how often each row is measured. The report takes medians. */
module_param(rounds, uint, 0);
/* The percentiles and the worst cases. */
module_param(latency, bool, 0);
/* hlist, the XArray, other kinds of keys, and the peak of memory. */
module_param(others, bool, 0);
/* Where the workers of all tables run, except in the rows that say otherwise. */
module_param(worker_cpu, uint, 0);
/* The tables to measure, with commas between. result.c has bench.rows. */
module_param(tables, charp, 0);
module_param(word_file, charp, 0);

/* Small sizes are quick, and the host's noise shows most in them. */
static unsigned int rounds_for(size_t nr)
{
	if (nr < SZ_512K)
		return 2 * rounds - 1;
	return nr < SZ_2M ? rounds : DIV_ROUND_UP(rounds, 3);
}

/* A round of throughput is short in a small table, whose seed and pages matter most. */
static unsigned int throughput_rounds(size_t nr)
{
	return nr < SZ_512K ? 3 * rounds : rounds_for(nr);
}

static bool wanted(const struct contender *c)
{
	return !tables || bench_any_listed(c->name, tables);
}

/* Make a run of each of the first @nr tables that is wanted, and return how many. */
static unsigned int choose(struct run *runs, const struct contender * const *from, unsigned int nr,
			   const struct set *set)
{
	unsigned int i, chosen = 0;

	for (i = 0; i < nr; i++) {
		if (wanted(from[i]) && (!from[i]->most || set->nr <= from[i]->most))
			runs[chosen++] = (struct run){ from[i], set, "" };
	}
	return chosen;
}

static void run_throughput(const struct set *set)
{
	static const struct contender * const all[BENCH_MOST_TABLES] = {
		&bench_chtable, &bench_rhashtable, &bench_rhashtable_tuned,
		&bench_chtable_rhashtable, &bench_hlist, &bench_xarray,
	};
	unsigned int round, nr, nr_rounds = throughput_rounds(set->nr);
	struct run runs[ARRAY_SIZE(all)];

	for (round = 0; round < nr_rounds; round++) {
		/* The last two get the first rounds, since the report pairs results by order. */
		nr = ARRAY_SIZE(all) - (others && round <= nr_rounds / 6 ? 0 : 2);
		bench_throughput(runs, choose(runs, all, nr, set), round);
	}
}

static void run_flows(size_t entries)
{
	static const struct contender * const all[] = {
		&bench_chtable_flow, &bench_rhashtable_flow, &bench_rhashtable_tuned_flow,
	};
	const struct set set = { .nr = entries };
	struct run runs[ARRAY_SIZE(all)];
	unsigned int nr = choose(runs, all, ARRAY_SIZE(all), &set);

	if (nr && entries <= MOST_FLOWS)
		bench_flows(runs, nr, entries < SZ_512K ? 3 * rounds : DIV_ROUND_UP(rounds, 2));
}

static void run_single_calls(const struct set *set, unsigned int round)
{
	const struct contender *rivals[] = {
		&bench_chtable, &bench_rhashtable, &bench_rhashtable_tuned,
	};
	unsigned int i;

	/* Each needs a fill of its own, which is slow in a large table. */
	if (round && set->nr >= SZ_512K)
		return;
	for (i = 0; i < ARRAY_SIZE(rivals); i++) {
		if (!wanted(rivals[i]))
			continue;
		bench_solo(rivals[i], set, false);
		if (!round)
			bench_solo(rivals[i], set, true);
		if (latency && bench_wants(PERCENTILE_ROWS))
			bench_percentiles(rivals[i], set);
	}
}

static void run_once(void (*func)(const struct contender *c, const struct set *set),
		     const struct contender *c, const struct set *set)
{
	if (wanted(c))
		func(c, set);
}

static void run_size(size_t nr)
{
	unsigned int round;
	struct set set;

	require(!bench_make_set(&set, KEYS_RANDOM, nr));
	run_throughput(&set);
	for (round = 0; round < rounds_for(nr); round++)
		run_single_calls(&set, round);
	if (latency && bench_wants("worst")) {
		run_once(bench_worst, &bench_chtable, &set);
		run_once(bench_worst, &bench_rhashtable_replayed, &set);
		run_once(bench_worst, &bench_chtable_rhashtable, &set);
	}
	if (latency && bench_wants(RUNNING_ROWS)) {
		run_once(bench_running, &bench_chtable, &set);
		run_once(bench_running, &bench_rhashtable, &set);
	}
	if (others && bench_wants("peak-bytes") && nr == sizes[nr_sizes - 1]) {
		run_once(bench_peak_bytes, &bench_chtable, &set);
		run_once(bench_peak_bytes, &bench_rhashtable, &set);
	}
	bench_free_set(&set);
}

static void run_variant(const char *variant, enum keys keys, size_t nr,
			const struct contender *ours, const struct contender *theirs)
{
	struct set set;
	const struct run runs[] = { { ours, &set, variant }, { theirs, &set, variant } };
	unsigned int round;

	require(!bench_make_set(&set, keys, nr));
	for (round = 0; round < DIV_ROUND_UP(rounds_for(nr), 3); round++)
		bench_throughput(runs, ARRAY_SIZE(runs), round);
	bench_free_set(&set);
}

static void run_variants(size_t nr)
{
	run_variant("/sequential", KEYS_SEQUENTIAL, nr, &bench_chtable, &bench_rhashtable);
	run_variant("/siphash", KEYS_RANDOM, nr, &bench_chtable_siphash, &bench_rhashtable_siphash);
	run_variant("/4-byte", KEYS_4, nr, &bench_chtable_4, &bench_rhashtable_4);
	run_variant("/16-byte", KEYS_16, nr, &bench_chtable_16, &bench_rhashtable_16);
	run_variant("/flow", KEYS_FLOW, nr, &bench_chtable_flow, &bench_rhashtable_flow);
}

/* UML takes a host fault at the first use of a page, so use each before measuring. */
static void touch_memory(void)
{
	struct page *page, *next;
	LIST_HEAD(pages);

	while ((page = alloc_page(GFP_NOWAIT | __GFP_NOWARN | __GFP_ZERO)))
		list_add(&page->lru, &pages);
	list_for_each_entry_safe(page, next, &pages, lru)
		__free_page(page);
}

static bool all_known(const char *names, const char *parameter, const char *known)
{
	if (bench_all_listed(names, known))
		return true;
	pr_err("bench: error: %s takes names out of %s\n", parameter, known);
	return false;
}

static int __init run_all(void)
{
	unsigned int i;

	if (!all_known(bench_rows, "bench.rows", ALL_ROWS) ||
	    !all_known(tables, "bench.tables", ALL_TABLES))
		kernel_power_off();
	require(worker_cpu < num_online_cpus());
	bench_place_workers(worker_cpu);
	bench_calibrate(touch_memory);
	for (i = 0; i < nr_sizes; i++)
		run_size(sizes[i]);
	for (i = 0; i < nr_sizes && bench_wants(FLOW_ROWS); i++)
		run_flows(sizes[i]);
	/* A choice of rows or tables asks for a quick run. */
	if (others && !bench_rows && !tables) {
		run_variants(50000);
		run_variants(1400000);
		run_variant("/word", KEYS_WORD, bench_read_words(word_file), &bench_chtable_word,
			    &bench_rhashtable_word);
	}
	pr_info("bench: done\n");
	kernel_power_off();
	return 0;
}
late_initcall_sync(run_all);
