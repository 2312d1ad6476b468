// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Creates, drops and lists tables. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "debugfs.h"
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

struct listing {
	const struct args *args;
	size_t nr;
};

static void print_table(struct listing *list, const char *name, const char *id, const char *kind)
{
	bool json = list->args->json;

	if (json)
		printf("%s{\"name\": ", list->nr++ ? ", " : "[");
	print_text(name, json);
	if (list->args->all) {
		fputs(json ? ", \"id\": " : "\t", stdout);
		if (id)
			print_value(id, json);
		else
			fputs(json ? "null" : "-", stdout);
		printf(json ? ", \"kind\": \"%s\"" : "\t%s", kind);
	}
	putchar(json ? '}' : '\n');
	check_stdout();
}

/* The device registers its named tables as any module does. */
static void print_registered(void *list, const char *name, const char *id)
{
	struct device dev = { .fd = -1 };

	print_table(list, name, id, device_find(name, &dev) ? "device" : "module");
	if (dev.fd >= 0)
		close(dev.fd);
}

static void print_switched(void *list, const char *name, const char *id)
{
	print_table(list, name, id, "rhashtable");
}

int cmd_list(const struct args *args)
{
	struct listing list = { .args = args };

	if (args->all) {
		if (!debugfs_usable())
			return EXIT_TROUBLE;
		debugfs_list_registered(print_registered, &list);
		debugfs_list_switched(print_switched, &list);
	} else {
		struct device dev = device_open(NULL, O_RDONLY);
		struct chtable_ioc_name next = {};

		while (device_try(dev, CHTABLE_IOC_LIST, &next, ENOENT))
			print_table(&list, next.name, NULL, NULL);
	}
	if (args->json)
		puts(list.nr ? "]" : "[]");
	return 0;
}
