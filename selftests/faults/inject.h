/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Making the kernel's allocations fail, for the calling process alone. See
 * Documentation/fault-injection/fault-injection.rst in the kernel.
 */
#ifndef FAULTS_INJECT_H
#define FAULTS_INJECT_H

#include <glob.h>
#include <limits.h>

#include "../util.h"

#define FAILSLAB	"/sys/kernel/debug/failslab/"
#define FAIL_PAGES	"/sys/kernel/debug/fail_page_alloc/"
#define FAIL_USERCOPY	"/sys/kernel/debug/fail_usercopy/"

static inline void set_knob(const char *path, unsigned long value)
{
	char text[24];
	int err;

	snprintf(text, sizeof(text), "%lu", value);
	err = write_file(path, text);
	if (err) {
		fprintf(stderr, "# %s: %s; this needs KERNEL=debug\n", path, strerror(-err));
		abort();
	}
}

#define MOST_FAILURES	(UINT_MAX / 2)

/*
 * Mark all caches but kmemleak's. Its record of each allocation would count as
 * one more, and it switches itself off once too many of those have failed.
 */
static inline void mark_caches(void)
{
	glob_t caches;

	if (glob("/sys/kernel/slab/*/failslab", GLOB_NOSORT, NULL, &caches))
		abort();
	for (size_t i = 0; i < caches.gl_pathc; i++)
		if (!strstr(caches.gl_pathv[i], "/kmemleak_"))
			set_knob(caches.gl_pathv[i], 1);
	globfree(&caches);
}

/* Whether a countdown covers all of the page allocator too. */
static inline void inject_into_pages(bool on)
{
	set_knob(FAIL_PAGES "probability", 0);
	set_knob(FAIL_PAGES "stacktrace-depth", 0);
	set_knob(FAIL_PAGES "require-start", 0);
	set_knob(FAIL_PAGES "require-end", ULONG_MAX);
	set_knob(FAIL_PAGES "min-order", on ? 0 : UINT_MAX);
}

struct function {
	const char *name;
	unsigned long start, end;
};

/* A function ends at the next symbol. Those of a module are in no order. */
static inline void find_functions(struct function *functions, size_t nr)
{
	static unsigned long addresses[1 << 17];
	FILE *file = fopen("/proc/kallsyms", "r");
	size_t nr_symbols = 0;
	struct function *fn;
	char line[1024];

	while (file && nr_symbols < ARRAY_SIZE(addresses) && fgets(line, sizeof(line), file)) {
		char *name;

		addresses[nr_symbols] = strtoul(line, &name, 16);
		/* Skip the type, and any suffix that the compiler has added. */
		name += strlen(" t ");
		name[strcspn(name, ".\t\n")] = 0;
		for (fn = functions; fn < functions + nr; fn++)
			if (!strcmp(name, fn->name))
				fn->start = addresses[nr_symbols];
		nr_symbols++;
	}
	if (!file || !feof(file))
		abort();
	fclose(file);

	for (fn = functions; fn < functions + nr; fn++) {
		if (!fn->start) {
			fprintf(stderr, "# the kernel has no %s()\n", fn->name);
			abort();
		}
		fn->end = ULONG_MAX;
		for (size_t i = 0; i < nr_symbols; i++)
			if (addresses[i] > fn->start && addresses[i] < fn->end)
				fn->end = addresses[i];
	}
}

/*
 * Let a countdown cover the pages of large segments and roots, and no others. While none runs,
 * @percent of a victim's fail. This is slow, so inject_setup() leaves it to the tests that need it.
 */
static inline void inject_into_segments(unsigned int percent)
{
	struct function fns[] = {
		{ .name = "chtable_alloc" }, { .name = "___slab_alloc" },
	};

	find_functions(fns, ARRAY_SIZE(fns));
	set_knob(FAIL_PAGES "require-start", fns[0].start);
	set_knob(FAIL_PAGES "require-end", fns[0].end);
	/* That function also causes new slabs and, deeper down, pages for recorded stacks. */
	set_knob(FAIL_PAGES "reject-start", fns[1].start);
	set_knob(FAIL_PAGES "reject-end", fns[1].end);
	set_knob(FAIL_PAGES "stacktrace-depth", 8);
	set_knob(FAIL_PAGES "times", MOST_FAILURES);
	set_knob(FAIL_PAGES "probability", percent);
	set_knob(FAIL_PAGES "min-order", 0);
}

/* How many have failed since inject_into_segments(). */
static inline unsigned int failed_segments(void)
{
	char *times = read_file(FAIL_PAGES "times");

	if (!times)
		abort();
	return MOST_FAILURES - strtoul(times, NULL, 10);
}

/* While no countdown runs, @percent of a victim's slab allocations fail. */
static inline void inject_setup(unsigned int percent)
{
	set_knob(FAILSLAB "verbose", 0);
	set_knob(FAILSLAB "task-filter", 1);
	set_knob(FAILSLAB "ignore-gfp-wait", 0);
	set_knob(FAILSLAB "times", MOST_FAILURES);
	set_knob(FAILSLAB "probability", percent);
	set_knob(FAILSLAB "cache-filter", 1);
	/* Marking is slow, and lasts. */
	if (strcmp(read_file("/sys/kernel/slab/dentry/failslab") ?: "", "1\n"))
		mark_caches();

	set_knob(FAIL_PAGES "verbose", 0);
	set_knob(FAIL_PAGES "task-filter", 1);
	set_knob(FAIL_PAGES "ignore-gfp-wait", 0);
	set_knob(FAIL_PAGES "ignore-gfp-highmem", 0);
	inject_into_pages(false);

	/* The countdown covers user copies too, unless no caller matches their filter. */
	set_knob(FAIL_USERCOPY "stacktrace-depth", 0);
	set_knob(FAIL_USERCOPY "require-end", 0);
}

/* Fail the @nth allocation from now, or with zero go straight to random failures. */
static inline void countdown_start(int countdown, unsigned int nth)
{
	char text[16];
	int len = snprintf(text, sizeof(text), "%u", nth);

	if (pwrite(countdown, text, len, 0) != len)
		abort();
}

/* Nothing fails at random during a countdown, so an endless one is a pause. */
static inline void countdown_pause(int countdown)
{
	countdown_start(countdown, UINT_MAX);
}

static inline bool countdown_ended(int countdown)
{
	char digit;

	if (pread(countdown, &digit, 1, 0) != 1)
		abort();
	return digit == '0';
}

/* Return the caller's countdown, paused. */
static inline int become_victim(void)
{
	int countdown = open("/proc/thread-self/fail-nth", O_RDWR);

	/* A page fault allocates too, and its failure would show as EFAULT. */
	if (countdown < 0 || mlockall(MCL_CURRENT | MCL_FUTURE))
		abort();
	countdown_pause(countdown);
	set_knob("/proc/thread-self/make-it-fail", 1);
	return countdown;
}

#endif /* FAULTS_INJECT_H */
