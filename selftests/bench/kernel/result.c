// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Which results are wanted, their unit, and the line that each gets in the log.
 */
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "bench.h"

char *bench_rows;
module_param_named(rows, bench_rows, charp, 0);
MODULE_PARM_DESC(rows, "The rows and phases to measure, with commas between; by default all");

static u64 cycles_per_ms;

/* A list has commas between its names. Return the name after the first, or NULL. */
static const char *next_name(const char *list)
{
	list = strchr(list, ',');
	return list ? list + 1 : NULL;
}

static bool first_listed(const char *names, const char *list)
{
	size_t len = strcspn(names, ",");

	for (; list; list = next_name(list)) {
		if (strcspn(list, ",") == len && !strncmp(list, names, len))
			return true;
	}
	return false;
}

bool bench_any_listed(const char *names, const char *list)
{
	while (names && !first_listed(names, list))
		names = next_name(names);
	return names;
}

bool bench_all_listed(const char *names, const char *list)
{
	while (names && first_listed(names, list))
		names = next_name(names);
	return !names;
}

/* Whether any of these rows is to be measured. */
bool bench_wants(const char *rows)
{
	return !bench_rows || bench_any_listed(rows, bench_rows);
}

/* Compare cycles() with the kernel's clock, while @pass_time runs. */
void bench_calibrate(void (*pass_time)(void))
{
	u64 start = cycles(), ns = ktime_get_ns();

	pass_time();
	cycles_per_ms = mul_u64_u64_div_u64(cycles() - start, NSEC_PER_MSEC, ktime_get_ns() - ns);
}

/* The time that at most @slower of @times exceed. It is found by digits, the highest first. */
u32 bench_tail(const u32 *times, size_t nr, size_t slower)
{
	static size_t counts[256];
	u32 found = 0, mask = 0, digit;
	int shift;
	size_t i;

	for (shift = 24; shift >= 0; shift -= 8) {
		memset(counts, 0, sizeof(counts));
		for (i = 0; i < nr; i++) {
			if ((times[i] & mask) == found)
				counts[(u8)(times[i] >> shift)]++;
		}
		for (digit = U8_MAX; digit && counts[digit] <= slower; digit--)
			slower -= counts[digit];
		found |= digit << shift;
		mask |= (u32)U8_MAX << shift;
	}
	return found;
}

void emit(const struct run *r, const char *workload, u64 hundredths, const char *unit)
{
	bench_print("result %s%s %s %zu %llu.%02llu %s\n", workload, r->variant, r->c->name,
		    r->set->nr, hundredths / 100, hundredths % 100, unit);
}

/* Hundredths of a nanosecond for each of @ops operations, which took @spent cycles in all. */
u64 bench_hundredths(u64 spent, size_t ops)
{
	return mul_u64_u64_div_u64(spent, 100 * NSEC_PER_MSEC, cycles_per_ms * ops);
}

void emit_time(const struct run *r, const char *workload, u64 spent, size_t ops)
{
	emit(r, workload, bench_hundredths(spent, ops), "ns");
}

/* If @row is wanted. Each RCU callback that the operations queued takes @callback cycles. */
void emit_cost(const struct run *r, const char *row, struct cost cost, u64 callback, size_t ops)
{
	if (bench_wants(row))
		emit_time(r, row, cost.cycles + cost.callbacks * callback, ops);
}
