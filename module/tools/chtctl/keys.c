// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The commands on one key. Their arguments are bytes, never quoted fields. */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "device.h"
#include "output.h"

static struct chtable_ioc_item key_item(const char *key)
{
	size_t len = strlen(key);

	if (len > CHTABLE_KEY_MAX)
		die(NULL, "the key has %zu bytes; the limit is %u", len, CHTABLE_KEY_MAX);
	return (struct chtable_ioc_item){ .key = (uintptr_t)key, .key_len = len };
}

static int no_such_key(const char *key)
{
	complain(key, "no such key");
	return EXIT_MISMATCH;
}

int cmd_put(const struct args *args)
{
	struct chtable_ioc_item item = key_item(args->key);
	struct device dev = device_attach(args->name, O_RDWR);
	int err;

	item.value = (uintptr_t)args->value;
	item.value_len = strlen(args->value);
	err = device_put(dev, &item);
	if (err)
		die(args->name, "%s", explain_failed_put(dev, err));
	return 0;
}

int cmd_get(const struct args *args)
{
	/* Room for any value needs no retry, and untouched pages cost nothing. */
	static char value[CHTABLE_VALUE_MAX];
	struct chtable_ioc_item item = key_item(args->key);

	item.value = (uintptr_t)value;
	item.value_len = sizeof(value);
	if (!device_try(device_attach(args->name, O_RDONLY), CHTABLE_IOC_GET, &item, ENOENT))
		return no_such_key(args->key);

	if (isatty(STDOUT_FILENO)) {
		field_print(stdout, value, item.value_len);
		putchar('\n');
	} else {
		fwrite(value, 1, item.value_len, stdout);
	}
	return 0;
}

int cmd_del(const struct args *args)
{
	struct chtable_ioc_item item = key_item(args->key);

	if (!device_try(device_attach(args->name, O_RDWR), CHTABLE_IOC_DELETE, &item, ENOENT))
		return no_such_key(args->key);
	return 0;
}
