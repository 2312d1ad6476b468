// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Showing a failed execution. Memory is named by block and offset, as in b770+8.
 */
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "heap.h"
#include "scenarios.h"

/* A livelock's trace is long, and only its start and end tell anything. */
#define SHOWN_STEPS	300

struct step trace[3 * MAX_STEPS];
unsigned int trace_length;
static const struct scenario *running;

static void print_value(u64 value)
{
	const void *addr = (void *)value;

	if (in_heap(addr))
		printf("b%u+%zu", block_of(addr), heap_offset(addr) % BLOCK_BYTES);
	else
		printf("%#llx", value);
}

static void print_step(const struct step *step)
{
	static const char *const kinds[] = {
		[STEP_LOAD] = "load", [STEP_STALE_LOAD] = "STALE load", [STEP_STORE] = "store",
		[STEP_UPDATE] = "update", [STEP_LOCK] = "lock", [STEP_FREE] = "free",
	};

	if (step->thread == MAIN_THREAD)
		printf("# -: ");
	else
		printf("# %u: ", step->thread);

	if (step->kind == STEP_CALL) {
		printf("%s %s", step->site->text, key_name(step->value));
	} else if (step->kind == STEP_RETURN) {
		printf("returns ");
		print_value(step->value);
	} else {
		printf("  %s ", kinds[step->kind]);
		print_value((uintptr_t)step->addr);
		if (step->site) {
			printf(" = ");
			print_value(step->value);
			printf("\t%s: %s", step->site->function, step->site->text);
		}
	}
	putchar('\n');
}

void fail(const char *check, const char *format, ...)
{
	char message[128];
	unsigned int i;
	va_list args;

	/* First, because the trace below reuses key_name()'s buffer. */
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);

	printf("# setup: %s\n", running->setup);
	for (i = 0; i < MAX_THREADS && running->threads[i]; i++)
		printf("# thread %u: %s\n", i, running->threads[i]);
	for (i = 0; i < trace_length; i++) {
		if (i < SHOWN_STEPS || trace_length - i <= SHOWN_STEPS)
			print_step(&trace[i]);
		else if (i == SHOWN_STEPS)
			puts("# ...");
	}

	printf("%s: %s: %s\n", running->name, check, message);
	exit(EXIT_FAILURE);
}

void report_scenario(const struct scenario *scenario)
{
	running = scenario;
	trace_length = 0;
}

/* The faults are synchronous, and never inside stdio. */
static void crashed(int signal)
{
	fail("crash", "%s", strsignal(signal));
}

void report_init(void)
{
	signal(SIGSEGV, crashed);
	signal(SIGBUS, crashed);
	signal(SIGABRT, crashed);
}
