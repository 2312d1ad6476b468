// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Counts and faults, and the report on them in TAP.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/kernel.h>
#include <linux/percpu.h>
#include <linux/seq_file.h>

#include "torture.h"

/* Of each kind; one fault tends to bring many more. */
#define MAX_LOGGED	4

static const char * const context_names[TORTURE_CONTEXTS] = {
	[TORTURE_TASK]		= "task",
	[TORTURE_RAW_LOCK]	= "raw lock",
	[TORTURE_SOFTIRQ]	= "softirq",
	[TORTURE_HARDIRQ]	= "hard IRQ",
	[TORTURE_NMI]		= "NMI",
};

#define READERS	GENMASK(TORTURE_NMI, 0)
#define WRITERS	GENMASK(TORTURE_HARDIRQ, 0)

static const struct {
	const char *name;
	/* The contexts in which it must happen. */
	unsigned long required;
} events[TORTURE_EVENTS] = {
	[TORTURE_HIT]			= { "hit", READERS },
	[TORTURE_MISS]			= { "miss", READERS },
	[TORTURE_BATCH]			= { "batch", READERS },
	[TORTURE_PREFETCH]		= { "prefetch", READERS },
	[TORTURE_SAMPLE]		= { "sample", READERS },
	[TORTURE_WALK]			= { "walk", READERS },
	[TORTURE_NEXT_BATCH]		= { "next_batch", READERS },
	[TORTURE_AMID_WRITE]		= { "amid a write", BIT(TORTURE_NMI) },
	[TORTURE_INSERT]		= { "insert", WRITERS },
	[TORTURE_GET_OR_INSERT]		= { "get_or_insert", WRITERS },
	[TORTURE_INSERT_OR_REPLACE]	= { "insert_or_replace", WRITERS },
	[TORTURE_REPLACE]		= { "replace", WRITERS },
	[TORTURE_REMOVE]		= { "remove", WRITERS },
	[TORTURE_REMOVE_KEY]		= { "remove_key", WRITERS },
	[TORTURE_REMOVE_IF]		= { "remove_if", BIT(TORTURE_TASK) },
	[TORTURE_PREPARE]		= { "prepare", WRITERS },
	[TORTURE_COMMIT]		= { "commit", WRITERS },
	[TORTURE_CANCEL]		= { "cancel", WRITERS },
	[TORTURE_OUTLASTED]		= { "slot amid resize", WRITERS },
	[TORTURE_NO_SLOT]		= { "no slot", WRITERS },
	[TORTURE_DECLINED]		= { "declined", WRITERS },
	[TORTURE_NO_ROOM]		= { "no room" },
	[TORTURE_AHEAD]			= { "asked ahead", WRITERS },
	[TORTURE_UNCLAIMED]		= { "unclaimed", WRITERS },
	[TORTURE_OUTRUN]		= { "outrun", BIT(TORTURE_TASK) },
	[TORTURE_REUSED_HIT]		= { "hit amid reuse", READERS },
	[TORTURE_EVICT]			= { "evict", WRITERS },
};

static const char * const promises[TORTURE_FAULTS] = {
	[TORTURE_MISSED]	= "a resident key is never missed",
	[TORTURE_STALE]		= "a removed or replaced object is never found",
	[TORTURE_BAD_OBJECT]	= "each object found is live and has the key",
	[TORTURE_BAD_WALK]	= "each walk is exact",
	[TORTURE_BAD_RESULT]	= "each call returns what it should",
	[TORTURE_BAD_RACE]	= "of the writers that race for a key, one wins",
	[TORTURE_BAD_SLOTS]	= "each prepared slot is accounted for",
	[TORTURE_BAD_CONTEXT]	= "each actor runs in its context",
	[TORTURE_STUCK]		= "the run comes to its end",
};

static DEFINE_PER_CPU(unsigned long [TORTURE_CONTEXTS][TORTURE_EVENTS], torture_counts);
static atomic_t torture_faults[TORTURE_FAULTS];

static enum torture_context torture_current_context(void)
{
	if (in_nmi())
		return TORTURE_NMI;
	if (in_hardirq())
		return TORTURE_HARDIRQ;
	if (in_serving_softirq())
		return TORTURE_SOFTIRQ;
	return irqs_disabled() ? TORTURE_RAW_LOCK : TORTURE_TASK;
}

void torture_count(struct torture_actor *actor, enum torture_event event)
{
	enum torture_context context = torture_current_context();

	if (context != actor->context)
		torture_fail(TORTURE_BAD_CONTEXT, "meant to be %s", context_names[actor->context]);
	this_cpu_inc(torture_counts[context][event]);
}

void torture_fail(enum torture_fault fault, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	if (atomic_inc_return(&torture_faults[fault]) > MAX_LOGGED)
		return;
	va_start(args, fmt);
	vaf.va = &args;
	pr_err("%s: %pV\n", context_names[torture_current_context()], &vaf);
	va_end(args);
}

bool torture_failed(void)
{
	unsigned int fault;

	for (fault = 0; fault < TORTURE_FAULTS; fault++) {
		if (atomic_read(&torture_faults[fault]))
			return true;
	}
	return false;
}

static unsigned long torture_total(unsigned int context, unsigned int event)
{
	unsigned long total = 0;
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		total += READ_ONCE(per_cpu(torture_counts, cpu)[context][event]);
	return total;
}

static bool torture_context_covered(unsigned int context)
{
	unsigned int event;

	for (event = 0; event < TORTURE_EVENTS; event++) {
		if (events[event].required & BIT(context) && !torture_total(context, event))
			return false;
	}
	return true;
}

/* Has every context done all that it must? */
bool torture_covered(void)
{
	unsigned int context;

	for (context = 0; context < TORTURE_CONTEXTS; context++) {
		if (!torture_context_covered(context))
			return false;
	}
	return true;
}

static void torture_show_counts(struct seq_file *m)
{
	unsigned int context, event;
	unsigned long total;

	seq_printf(m, "# %-17s", "");
	for (context = 0; context < TORTURE_CONTEXTS; context++)
		seq_printf(m, " %11s", context_names[context]);
	for (event = 0; event < TORTURE_EVENTS; event++) {
		seq_printf(m, "\n# %-17s", events[event].name);
		for (context = 0; context < TORTURE_CONTEXTS; context++) {
			total = torture_total(context, event);
			if (total || events[event].required & BIT(context))
				seq_printf(m, " %11lu", total);
			else
				seq_printf(m, " %11s", "-");
		}
	}
	seq_putc(m, '\n');
}

static const char *torture_verdict(bool ok)
{
	return ok ? "ok" : "not ok";
}

/* The results have no numbers and no plan, so that a script can add its own. */
int torture_report_show(struct seq_file *m, void *unused)
{
	struct chtable_stats stats;
	struct torture_table *t;
	unsigned long waves;
	unsigned int i;

	torture_show_counts(m);
	for (i = 0; i < TORTURE_CONTEXTS; i++)
		seq_printf(m, "%s %s: no count is zero\n",
			   torture_verdict(torture_context_covered(i)), context_names[i]);
	torture_for_each_table(t) {
		chtable_get_stats(&t->table, &stats);
		waves = READ_ONCE(t->waves);
		seq_printf(m, "%s %s table: %lu waves, %lu splits, %lu merges\n",
			   torture_verdict(waves && stats.splits && stats.merges),
			   t->name, waves, stats.splits, stats.merges);
	}
	for (i = 0; i < TORTURE_FAULTS; i++)
		seq_printf(m, "%s %s\n", torture_verdict(!atomic_read(&torture_faults[i])),
			   promises[i]);
	return 0;
}
