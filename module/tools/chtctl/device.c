// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Calls to /dev/chtable. An error that the caller does not expect is fatal. */
#include <sys/ioctl.h>

#include "chtctl.h"

#define LIMIT_PATH	MODULE_PATH "/parameters/device_max_bytes"
#define NAME_CHARS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-"

/* Zero once the module has proved too old for the flag. */
static __u32 put_flags = CHTABLE_PUT_WHICH_LIMIT;

static bool name_fits(const char *name, const char *chars, size_t size)
{
	size_t len = strspn(name, chars);

	return len && len < size && !name[len] && name[0] != '.' && name[0] != '-';
}

bool name_is_valid(const char *name)
{
	return name_fits(name, NAME_CHARS, CHTABLE_NAME_SIZE);
}

/* A module's table may also have what chtable_debugfs_set_name() makes of any bytes. */
bool name_suits_debugfs(const char *name)
{
	return name_fits(name, NAME_CHARS "@%", DEBUGFS_NAME_SIZE);
}

/* The kernel checks too, but can only answer EINVAL. */
void check_name(const char *name)
{
	if (!name_is_valid(name))
		die(name,
		    "a table's name is 1 to %d of A-Z a-z 0-9 _ . - and does not start with . or -",
		    CHTABLE_NAME_SIZE - 1);
}

/* For an error in a call on an attached table, or in an item of a batch. */
const char *device_strerror(int err)
{
	return err == EIDRM ? "the table was dropped" : strerror(err);
}

static const char *explain(unsigned long cmd, int err)
{
	if (err == ENOENT)
		return "no such table";
	if (cmd == CHTABLE_IOC_CREATE && err == EEXIST)
		return "the table exists already";
	if (cmd == CHTABLE_IOC_CREATE && err == ENOSPC)
		return "there are too many tables; drop one";
	if (err == ENOTTY)
		return DEVICE_PATH " does not know this call; is it the module's device?";
	return device_strerror(err);
}

/* Return true on success, and false for the errno @expected, which may be 0. */
bool device_call(struct device dev, unsigned long cmd, void *arg, int expected)
{
	if (!ioctl(dev.fd, cmd, arg))
		return true;
	if (errno != expected)
		die(dev.name, "%s", explain(cmd, errno));
	return false;
}

/* Likewise, for a call whose argument is the table's name. */
bool device_call_by_name(struct device dev, unsigned long cmd, int expected)
{
	struct chtable_ioc_name arg = {};

	memcpy(arg.name, dev.name, strlen(dev.name));
	return device_call(dev, cmd, &arg, expected);
}

struct chtable_ioc_item device_item(const char *key, size_t key_len, const char *value,
				    size_t value_len)
{
	return (struct chtable_ioc_item){
		.key = (uintptr_t)key,
		.key_len = key_len,
		.value = (uintptr_t)value,
		.value_len = value_len,
	};
}

/* Return 0, or an errno for explain_failed_put(). */
int device_put(struct device dev, struct chtable_ioc_item item)
{
	item.flags = put_flags;
	if (!ioctl(dev.fd, CHTABLE_IOC_PUT, &item))
		return 0;
	if (errno != EINVAL || !put_flags)
		return errno;
	put_flags = 0;
	return device_put(dev, item);
}

__u64 half_of_memory(void)
{
	return (__u64)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 2;
}

/* The limit that all tables share, or 0 if it cannot be read. */
static unsigned long long shared_limit(void)
{
	FILE *file = fopen(LIMIT_PATH, "r");
	unsigned long long limit = 0;

	if (!file)
		return 0;
	if (fscanf(file, "%llu", &limit) == 1 && !limit)
		limit = half_of_memory();
	fclose(file);
	return limit;
}

const char *explain_failed_put(struct device dev, int err)
{
	struct chtable_ioc_stats stats = {};
	unsigned long long shared;
	static char message[256];

	if (err == EDQUOT) {
		device_call(dev, CHTABLE_IOC_STATS, &stats, 0);
		snprintf(message, sizeof(message),
			 "the table's own memory limit of %llu bytes is reached",
			 (unsigned long long)stats.max_bytes);
		return message;
	}
	if (err != ENOSPC)
		return device_strerror(err);
	if (!put_flags)
		return "the table's own memory limit or device_max_bytes is reached";

	shared = shared_limit();
	if (!shared)
		return "the memory limit that all tables share, device_max_bytes, is reached";
	snprintf(message, sizeof(message),
		 "the memory limit of %llu bytes that all tables share is reached; raise it in %s",
		 shared, LIMIT_PATH);
	return message;
}

void device_batch(struct device dev, __u32 op, struct chtable_ioc_item *items, __u32 nr)
{
	struct chtable_ioc_batch batch = {
		.items = (uintptr_t)items,
		.item_size = sizeof(*items),
		.nr = nr,
		.op = op,
	};

	device_call(dev, CHTABLE_IOC_BATCH, &batch, 0);
}

/* @name has passed check_name(), or is NULL. @mode is O_RDONLY or O_RDWR. */
struct device device_open(const char *name, int mode)
{
	struct device dev = { .fd = open(DEVICE_PATH, mode | O_CLOEXEC), .name = name };
	int err = errno;

	if (dev.fd >= 0)
		return dev;
	if (err == ENOENT || err == ENODEV || err == ENXIO)
		die(DEVICE_PATH, "%s; %s", strerror(err),
		    access(MODULE_PATH, F_OK) ? "load the module with: sudo modprobe chtable" :
		    "the module is loaded, but has no device here; was it built without one?");
	die(DEVICE_PATH, "%s%s", strerror(err), err == EACCES ? "; are you root?" : "");
}

struct device device_attach(const char *name, int mode)
{
	struct device dev = device_open(name, mode);

	device_call_by_name(dev, CHTABLE_IOC_ATTACH, 0);
	return dev;
}

/* Attach for reading. Return false if the device is out of reach, or has no such table. */
bool device_find(const char *name, struct device *dev)
{
	dev->name = name;
	dev->fd = name_is_valid(name) ? open(DEVICE_PATH, O_RDONLY | O_CLOEXEC) : -1;
	if (dev->fd < 0)
		return false;
	if (device_call_by_name(*dev, CHTABLE_IOC_ATTACH, ENOENT))
		return true;
	close(dev->fd);
	return false;
}

struct device device_create(const char *name, bool may_exist)
{
	struct device dev = device_open(name, O_RDWR);
	struct chtable_ioc_create create = {};

	memcpy(create.name, name, strlen(name));
	/* Another process may create or drop the table between the two calls. */
	do {
		if (may_exist && device_call_by_name(dev, CHTABLE_IOC_ATTACH, ENOENT))
			break;
	} while (!device_call(dev, CHTABLE_IOC_CREATE, &create, may_exist ? EEXIST : 0));
	return dev;
}
