// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The commands that tell how a table is doing: stats and check. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "commands.h"
#include "debugfs.h"
#include "device.h"
#include "output.h"

/* A table's statistics, in the order of printing. */
struct figures {
	struct figure {
		char *name, *value;
	} *all;
	size_t nr;
};

/* Of two figures with one name, the first stays. */
static void add_figure(void *arg, const char *name, const char *value)
{
	struct figures *figures = arg;
	struct figure figure;
	size_t i;

	for (i = 0; i < figures->nr; i++)
		if (!strcmp(figures->all[i].name, name))
			return;
	figure = (struct figure){ .name = strdup(name), .value = strdup(value) };
	figures->all = reallocarray(figures->all, figures->nr + 1, sizeof(figure));
	if (!figures->all || !figure.name || !figure.value)
		die(NULL, "%s", strerror(ENOMEM));
	figures->all[figures->nr++] = figure;
}

static void add_count(struct figures *figures, const char *name, unsigned long long count)
{
	char value[32];

	snprintf(value, sizeof(value), "%llu", count);
	add_figure(figures, name, value);
}

/* New figures come last, for scripts that go by position. */
static void add_device_figures(struct figures *figures, struct device dev)
{
	struct chtable_ioc_stats stats = {};
	char load[32];

	device_call(dev, CHTABLE_IOC_STATS, &stats);
	snprintf(load, sizeof(load), "%.3f", stats.slots ? (double)stats.entries / stats.slots : 0);
	add_count(figures, "entries", stats.entries);
	add_count(figures, "segments", stats.segments);
	add_count(figures, "slots", stats.slots);
	add_count(figures, "depth", stats.depth);
	add_count(figures, "bytes", stats.bytes);
	add_count(figures, "splits", stats.splits);
	add_count(figures, "merges", stats.merges);
	add_count(figures, "failures", stats.failures);
	add_count(figures, "used_bytes", stats.used_bytes);
	add_count(figures, "max_bytes", stats.max_bytes);
	add_figure(figures, "load", load);
	add_count(figures, "retired_bytes", stats.retired_bytes);

	/* The device serves users who cannot read debugfs, so an error there is none here. */
	debugfs_registered_stats(dev.name, add_figure, figures);
	/* This fails if the table was dropped meanwhile, and its name perhaps reused. */
	device_call(dev, CHTABLE_IOC_STATS, &stats);
}

int cmd_stats(const struct args *args)
{
	struct figures figures = {};
	bool json = args->json;
	struct device dev;
	size_t i;

	if (device_find(args->name, &dev)) {
		add_device_figures(&figures, dev);
	} else if (debugfs_usable()) {
		debugfs_stats(args->name, add_figure, &figures);
	} else {
		/* Neither way leads to the table, so let the device give its reason too. */
		check_name(args->name);
		add_device_figures(&figures, device_attach(args->name, O_RDONLY));
	}

	fputs(json ? "{" : "", stdout);
	for (i = 0; i < figures.nr; i++) {
		fputs(json && i ? ", " : "", stdout);
		print_text(figures.all[i].name, json);
		fputs(json ? ": " : " ", stdout);
		print_value(figures.all[i].value, json);
		fputs(json ? "" : "\n", stdout);
		free(figures.all[i].name);
		free(figures.all[i].value);
	}
	fputs(json ? "}\n" : "", stdout);
	free(figures.all);
	return 0;
}

int cmd_check(const struct args *args)
{
	char *verdict;
	bool ok;

	if (!debugfs_usable())
		return EXIT_TROUBLE;
	verdict = debugfs_check(args->name);
	ok = !strcmp(verdict, "ok");
	print_text(verdict, false);
	putchar('\n');
	free(verdict);
	return ok ? 0 : EXIT_MISMATCH;
}
