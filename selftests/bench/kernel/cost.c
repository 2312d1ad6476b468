// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a workload costs, with the RCU callbacks that it queues.
 *
 * Tree RCU runs those some ticks later, during another workload, and waiting for
 * them would swamp a small table's time. So the clock stops while a callback
 * runs, and a workload pays the mean time of a callback for each that it queued.
 */
#include <linux/percpu.h>
#include <linux/rcupdate.h>

#include "bench.h"
#include "callbacks.h"

struct callbacks {
	u64 queued, run, cycles;
};

/* Only the CPU of the benchmark counts. The other one runs beside it. */
static DEFINE_PER_CPU(struct callbacks, callbacks);

void bench_callback_queued(void)
{
	raw_cpu_ptr(&callbacks)->queued++;
}

void bench_callback_run(rcu_callback_t func, struct rcu_head *head)
{
	struct callbacks *here = raw_cpu_ptr(&callbacks);
	u64 start = __builtin_ia32_rdtsc();

	func(head);
	here->cycles += __builtin_ia32_rdtsc() - start;
	here->run++;
}

struct cost bench_cost_now(void)
{
	struct callbacks *here = raw_cpu_ptr(&callbacks);

	return (struct cost){ cycles() - here->cycles, here->queued };
}

void bench_cost_add(struct cost *sum, struct cost start)
{
	struct cost end;

	/* With one CPU a grace period takes no time, so the callbacks can run now. */
	if (!IS_ENABLED(CONFIG_TREE_RCU))
		rcu_barrier();
	end = bench_cost_now();
	sum->cycles += end.cycles - start.cycles;
	sum->callbacks += end.callbacks - start.callbacks;
}

/* Wait for all callbacks, and return their mean cycles since the last call. */
u64 bench_callback_cycles(void)
{
	struct callbacks *here = raw_cpu_ptr(&callbacks);
	u64 mean;

	rcu_barrier();
	mean = here->run ? here->cycles / here->run : 0;
	*here = (struct callbacks){ };
	return mean;
}
