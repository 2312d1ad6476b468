// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The clock, and the line that each result gets in the log.
 */
#include <linux/mm.h>
#include <linux/timekeeping.h>

#include "bench.h"

static u64 cycles_per_ms;

/* UML takes a host fault at the first use of a page, so use each while timing the clock. */
void bench_calibrate(void)
{
	u64 start = cycles(), ns = ktime_get_ns();
	struct page *page, *next;
	LIST_HEAD(pages);

	while ((page = alloc_page(GFP_NOWAIT | __GFP_NOWARN | __GFP_ZERO)))
		list_add(&page->lru, &pages);
	list_for_each_entry_safe(page, next, &pages, lru)
		__free_page(page);
	cycles_per_ms = mul_u64_u64_div_u64(cycles() - start, NSEC_PER_MSEC, ktime_get_ns() - ns);
}

void emit(const struct run *r, const char *workload, u64 hundredths, const char *unit)
{
	pr_info("result %s%s %s %zu %llu.%02llu %s\n", workload, r->variant, r->c->name,
		r->set->nr, hundredths / 100, hundredths % 100, unit);
}

void emit_time(const struct run *r, const char *workload, u64 spent, size_t ops)
{
	emit(r, workload, mul_u64_u64_div_u64(spent, 100 * NSEC_PER_MSEC, cycles_per_ms * ops),
	     "ns");
}
