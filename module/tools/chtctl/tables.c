// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The commands on whole tables. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "device.h"
#include "output.h"

int cmd_create(const struct args *args)
{
	device_create(args->name, false);
	return 0;
}

int cmd_drop(const struct args *args)
{
	struct chtable_ioc_name drop = {};

	memcpy(drop.name, args->name, strlen(args->name));
	device_call(device_open(args->name, O_RDWR), CHTABLE_IOC_DROP, &drop);
	return 0;
}

int cmd_list(const struct args *args __always_unused)
{
	struct device dev = device_open(NULL, O_RDONLY);
	struct chtable_ioc_name list = {};

	while (device_try(dev, CHTABLE_IOC_LIST, &list, ENOENT)) {
		puts(list.name);
		check_stdout();
	}
	return 0;
}

static void print_stats(const struct chtable_ioc_stats *stats, bool json)
{
	const struct {
		const char *name;
		unsigned long long value;
	} rows[] = {
		{ "entries", stats->entries },
		{ "segments", stats->segments },
		{ "slots", stats->slots },
		{ "depth", stats->depth },
		{ "bytes", stats->bytes },
		{ "splits", stats->splits },
		{ "merges", stats->merges },
		{ "failures", stats->failures },
		{ "used_bytes", stats->used_bytes },
		{ "max_bytes", stats->max_bytes },
	};
	double load = stats->slots ? (double)stats->entries / stats->slots : 0;
	size_t i;

	if (json)
		putchar('{');
	for (i = 0; i < ARRAY_SIZE(rows); i++)
		printf(json ? "\"%s\": %llu, " : "%s %llu\n", rows[i].name, rows[i].value);
	printf(json ? "\"load\": %.3f, " : "load %.3f\n", load);
	/* New fields come last, for scripts that go by position. */
	printf(json ? "\"retired_bytes\": %llu}\n" : "retired_bytes %llu\n",
	       (unsigned long long)stats->retired_bytes);
}

int cmd_stats(const struct args *args)
{
	struct chtable_ioc_stats stats = {};

	device_call(device_attach(args->name, O_RDONLY), CHTABLE_IOC_STATS, &stats);
	print_stats(&stats, args->json);
	return 0;
}
