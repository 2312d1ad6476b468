// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Explores one scenario, and prints a line of counts or the failing schedule.
 */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "calls.h"
#include "events.h"
#include "heap.h"
#include "history.h"
#include "scenarios.h"
#include "services.h"

static const char usage[] =
	"usage: interleave --list\n"
	"       interleave [--short] [--seed N] [--bounds PREEMPT,STALE] [--no-prune] SCENARIO\n";

static struct {
	bool is_short, no_prune, bounded;
	struct bounds bounds;
	u64 seed;
} options = { .seed = 1 };

static struct script scripts[MAX_THREADS + 1];
static unsigned int nr_threads;
static struct keys keys;

/* The distinct sets of results. They show that pruning loses none. */
static u64 outcomes[BIT(20)];
static unsigned long nr_outcomes;

static void add_outcome(u64 outcome)
{
	size_t slot = outcome % ARRAY_SIZE(outcomes);

	while (outcomes[slot] && outcomes[slot] != outcome)
		slot = (slot + 1) % ARRAY_SIZE(outcomes);
	nr_outcomes += !outcomes[slot];
	outcomes[slot] = outcome;
	assert(nr_outcomes < ARRAY_SIZE(outcomes));
}

static void run_script(void)
{
	calls_run(&scripts[self]);
}

static void set_up(const struct scenario *scenario)
{
	unsigned int i;

	report_scenario(scenario);
	keys.nr = 0;
	script_parse(&scripts[MAIN_THREAD], scenario->setup, &keys);
	for (i = 0; i < MAX_THREADS && scenario->threads[i]; i++)
		script_parse(&scripts[i], scenario->threads[i], &keys);
	nr_threads = i;

	heap_clear();
	history_clear(&keys);
	services_reset();
	calls_reset();
	calls_set_up(&scripts[MAIN_THREAD], scenario);
	history_settle();
	heap_save();
}

static void execute(void)
{
	trace_length = 0;
	heap_restore();
	model_reset();
	services_reset();
	calls_reset();
	history_reset();

	if (!scheduler_run(nr_threads))
		return;
	events_scan();
	calls_inspect(&keys);
	add_outcome(history_check());
	calls_tear_down();
	heap_check_empty();
}

static unsigned long search(struct bounds bounds)
{
	return explore_all(execute, bounds, !options.no_prune);
}

static unsigned long search_all(const struct scenario *scenario)
{
	/* A writer frozen at each step. One missing barrier shows only with three stale loads. */
	static const struct bounds frozen = { 1, 3 };
	struct bounds strong = { scenario->preemptions };

	if (!options.is_short)
		return search(strong) + search(frozen) + search(scenario->weak);
	if (scenario->threads[2])
		return search((struct bounds){ 1, 1 });
	strong.preemptions = min(strong.preemptions - 1, 2U);
	return search(strong) + search(frozen);
}

static void explore_scenario(const struct scenario *scenario)
{
	unsigned long nr, nr_random = 0;

	set_up(scenario);
	events_expect(options.bounded ? "" : scenario->events);
	nr = options.bounded ? search(options.bounds) : search_all(scenario);

	/* Before the random part, so that no seed can fail it. */
	trace_length = 0;
	events_check();
	if (!options.bounded)
		nr_random = explore_randomly(execute, options.is_short ? 500 : 10000, options.seed);
	printf("%s: %lu executions (%lu random), %lu outcomes\n", scenario->name,
	       nr + nr_random, nr_random, nr_outcomes);
}

#define RESIZE_EVENTS	"first split merge mirror give-up last spare ask refusal"
#define LINE_EVENTS	"replace spill push pull wrap clear quick"
#define RACE_EVENTS	"restart retry stale frozen"

static void explore_generated(void)
{
	unsigned int i, nr = options.is_short ? 500 : 5000;
	unsigned long executions = 0;

	events_expect(RESIZE_EVENTS " " LINE_EVENTS " " RACE_EVENTS);
	for (i = 0; i < nr; i++) {
		set_up(generate_scenario(mix(mix(options.seed, 0), i)));
		executions += explore_randomly(execute, 30, mix(mix(options.seed, 1), i));
	}
	trace_length = 0;
	events_check();
	printf("generated: %lu executions (all random, of %u scenarios), %lu outcomes\n",
	       executions, nr, nr_outcomes);
}

static void bad_usage(void)
{
	fputs(usage, stderr);
	exit(2);
}

static void list(void)
{
	const struct scenario *scenario;

	for (scenario = scenarios; scenario->name; scenario++)
		puts(scenario->name);
	puts("generated");
	exit(EXIT_SUCCESS);
}

static void parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{ "list", no_argument, NULL, 'l' },
		{ "short", no_argument, NULL, 's' },
		{ "seed", required_argument, NULL, 'r' },
		{ "bounds", required_argument, NULL, 'b' },
		{ "no-prune", no_argument, NULL, 'n' },
		{ }
	};
	int option;
	char rest;

	while ((option = getopt_long(argc, argv, "", known, NULL)) != -1) {
		if (option == 'l')
			list();
		else if (option == 's')
			options.is_short = true;
		else if (option == 'n')
			options.no_prune = true;
		else if (option == 'b' && sscanf(optarg, "%u,%u%c", &options.bounds.preemptions,
						 &options.bounds.stale_loads, &rest) == 2 &&
			 max(options.bounds.preemptions, options.bounds.stale_loads) <= MAX_BOUND)
			options.bounded = true;
		else if (option != 'r' || sscanf(optarg, "%llu%c", &options.seed, &rest) != 1)
			bad_usage();
	}
	if (optind != argc - 1)
		bad_usage();
}

int main(int argc, char **argv)
{
	const struct scenario *scenario = scenarios;

	parse_options(argc, argv);
	while (scenario->name && strcmp(scenario->name, argv[optind]))
		scenario++;
	if (!scenario->name && (strcmp(argv[optind], "generated") || options.bounded))
		bad_usage();

	calls_init();
	scheduler_init(run_script);
	report_init();
	if (scenario->name)
		explore_scenario(scenario);
	else
		explore_generated();
	return EXIT_SUCCESS;
}
