// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The benchmark runs at boot: which tables, on which sets, in which order.
 */
#include <linux/kernel.h>
#include <linux/moduleparam.h>
#include <linux/reboot.h>

#include "bench.h"

static unsigned long sizes[16] = { 1000, 1400, 50000, 70000, 1000000, 1400000, 4000000, 6000000 };
static unsigned int nr_sizes = 8, rounds = 3, worker_cpu;
static bool latency = true, others = true;
static char *word_file;

module_param_array(sizes, ulong, &nr_sizes, 0);
/* The report takes the median of these. */
module_param(rounds, uint, 0);
module_param(latency, bool, 0);
/* Tables other than the first three, and other kinds of keys. */
module_param(others, bool, 0);
/* Where the workers of all tables run, except in the rows that say otherwise. */
module_param(worker_cpu, uint, 0);
module_param(word_file, charp, 0);

/* Small sizes are quick, and the host's noise shows most in them. */
static unsigned int rounds_for(size_t nr)
{
	if (nr < SZ_512K)
		return 2 * rounds - 1;
	return nr < SZ_2M ? rounds : DIV_ROUND_UP(rounds, 3);
}

static void run_size(size_t nr)
{
	const struct contender *all[] = {
		&bench_chtable, &bench_rhashtable, &bench_chtable_rhashtable,
		&bench_rhashtable_samehash, &bench_hlist, &bench_xarray,
	};
	unsigned int round, i;
	struct set set;

	bench_make_set(&set, KEYS_RANDOM, nr);
	for (round = 0; round < rounds_for(nr); round++) {
		/* The other tables get every third round. */
		for (i = 0; i < (others && round % 3 == 0 ? ARRAY_SIZE(all) : 3); i++) {
			if (!all[i]->most || nr <= all[i]->most)
				bench_throughput(all[i], &set, "");
		}
		if (latency && (nr < SZ_512K || !round)) {
			bench_percentiles(&bench_chtable, &set);
			bench_percentiles(&bench_rhashtable, &set);
		}
	}
	if (latency) {
		bench_worst(&bench_chtable, &set);
		bench_worst(&bench_rhashtable_replayed, &set);
		bench_worst(&bench_chtable_rhashtable, &set);
		bench_running(&bench_chtable, &set);
		bench_running(&bench_rhashtable, &set);
	}
	if (others && nr == sizes[nr_sizes - 1]) {
		bench_peak_bytes(&bench_chtable, &set);
		bench_peak_bytes(&bench_rhashtable, &set);
	}
	bench_free_set(&set);
}

static void run_variant(const char *variant, enum keys keys, size_t nr,
			const struct contender *ours, const struct contender *theirs)
{
	unsigned int round;
	struct set set;

	bench_make_set(&set, keys, nr);
	for (round = 0; round < rounds_for(nr); round += 3) {
		bench_throughput(ours, &set, variant);
		bench_throughput(theirs, &set, variant);
	}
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

static int __init run_all(void)
{
	unsigned int i;

	require(worker_cpu < num_online_cpus());
	bench_place_workers(worker_cpu);
	bench_calibrate();
	for (i = 0; i < nr_sizes; i++)
		run_size(sizes[i]);
	if (others) {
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
