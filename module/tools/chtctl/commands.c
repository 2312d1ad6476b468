// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The commands that are one call to the device. Their arguments are bytes, never quoted. */
#include "chtctl.h"

int cmd_create(const struct args *args)
{
	device_create(args->name, false);
	return 0;
}

int cmd_drop(const struct args *args)
{
	device_call_by_name(device_open(args->name, O_RDWR), CHTABLE_IOC_DROP, 0);
	return 0;
}

static struct chtable_ioc_item key_item(const char *key, const char *value, size_t value_len)
{
	size_t len = strlen(key);

	if (len > CHTABLE_KEY_MAX)
		die(NULL, "the key has %zu bytes; the limit is %u", len, CHTABLE_KEY_MAX);
	return device_item(key, len, value, value_len);
}

static int no_such_key(const char *key)
{
	complain(key, "no such key");
	return EXIT_MISMATCH;
}

int cmd_put(const struct args *args)
{
	struct chtable_ioc_item item = key_item(args->key, args->value, strlen(args->value));
	struct device dev = device_attach(args->name, O_RDWR);
	int err = device_put(dev, item);

	if (err)
		die(args->name, "%s", explain_failed_put(dev, err));
	return 0;
}

int cmd_get(const struct args *args)
{
	/* Room for any value needs no retry, and untouched pages cost nothing. */
	static char value[CHTABLE_VALUE_MAX];
	struct chtable_ioc_item item = key_item(args->key, value, sizeof(value));

	if (!device_call(device_attach(args->name, O_RDONLY), CHTABLE_IOC_GET, &item, ENOENT))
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
	struct chtable_ioc_item item = key_item(args->key, NULL, 0);

	if (!device_call(device_attach(args->name, O_RDWR), CHTABLE_IOC_DELETE, &item, ENOENT))
		return no_such_key(args->key);
	return 0;
}
