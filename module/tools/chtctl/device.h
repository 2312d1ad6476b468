/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_DEVICE_H
#define CHTCTL_DEVICE_H

#include <linux/chtable.h>
#include <stdbool.h>

#define DEVICE_PATH	"/dev/chtable"
#define MODULE_PATH	"/sys/module/chtable"

/* Enough to hide the cost of a call, few enough to keep progress moving. */
#define BATCH_SIZE	4096

/* A descriptor of the device, and the table to name in messages. */
struct device {
	int fd;
	const char *name;
};

bool name_is_valid(const char *name);
void check_name(const char *name);
const char *device_strerror(int err);
struct device device_open(const char *name, int mode);
struct device device_attach(const char *name, int mode);
bool device_find(const char *name, struct device *dev);
struct device device_create(const char *name, bool may_exist);
int device_ioctl(struct device dev, unsigned long cmd, void *arg);
bool device_try(struct device dev, unsigned long cmd, void *arg, int expected);
void device_call(struct device dev, unsigned long cmd, void *arg);
int device_put(struct device dev, struct chtable_ioc_item *item);
const char *explain_failed_put(struct device dev, int err);
void device_batch(struct device dev, unsigned int op, struct chtable_ioc_item *items,
		  unsigned int nr);

#endif
