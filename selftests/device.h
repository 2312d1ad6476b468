/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Calls on /dev/chtable for the tests. Each returns a negative errno on failure.
 */
#ifndef SELFTESTS_DEVICE_H
#define SELFTESTS_DEVICE_H

#include <errno.h>
#include <fcntl.h>
#include <linux/chtable.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define DEVICE	"/dev/chtable"
#define KIB	1024U
#define MIB	(1024 * KIB)

static inline int call(int fd, unsigned long cmd, void *arg)
{
	return ioctl(fd, cmd, arg) ? -errno : 0;
}

/* The size of the first version of a command's struct, which is the least that it takes. */
static inline size_t first_size(unsigned long cmd)
{
	return cmd == CHTABLE_IOC_STATS ? 80 : _IOC_SIZE(cmd);
}

/* Return a new descriptor, attached by @cmd. */
static inline int open_with(int mode, unsigned long cmd, void *arg)
{
	int fd = open(DEVICE, mode);
	int err = fd < 0 ? -errno : call(fd, cmd, arg);

	if (err && fd >= 0)
		close(fd);
	return err ?: fd;
}

/* A name that is too long fills the field, and has no NUL. */
static inline void set_name(char *field, const char *name)
{
	memset(field, 0, CHTABLE_NAME_SIZE);
	memcpy(field, name, strnlen(name, CHTABLE_NAME_SIZE));
}

/* A NULL name makes a private table. */
static inline int create(const char *name, uint64_t max_bytes)
{
	struct chtable_ioc_create arg = { .max_bytes = max_bytes };

	if (name)
		set_name(arg.name, name);
	else
		arg.flags = CHTABLE_CREATE_PRIVATE;
	return open_with(O_RDWR, CHTABLE_IOC_CREATE, &arg);
}

static inline int attach(const char *name, int mode)
{
	struct chtable_ioc_name arg = {};

	set_name(arg.name, name);
	return open_with(mode, CHTABLE_IOC_ATTACH, &arg);
}

static inline int drop(const char *name)
{
	struct chtable_ioc_name arg = {};
	int fd;

	set_name(arg.name, name);
	fd = open_with(O_RDWR, CHTABLE_IOC_DROP, &arg);
	return fd < 0 ? fd : close(fd);
}

static inline int seal(int fd)
{
	struct chtable_ioc_seal arg = {};

	return call(fd, CHTABLE_IOC_SEAL, &arg);
}

static inline struct chtable_ioc_item make_item(const void *key, uint32_t key_len,
						const void *value, uint32_t value_len)
{
	return (struct chtable_ioc_item){
		.key = (uintptr_t)key,
		.key_len = key_len,
		.value = (uintptr_t)value,
		.value_len = value_len,
	};
}

static inline int put(int fd, const void *key, uint32_t key_len, const void *value,
		      uint32_t value_len)
{
	struct chtable_ioc_item item = make_item(key, key_len, value, value_len);

	return call(fd, CHTABLE_IOC_PUT, &item);
}

/* Return the length of the value. */
static inline int get(int fd, const void *key, uint32_t key_len, void *buf, uint32_t buf_len)
{
	struct chtable_ioc_item item = make_item(key, key_len, buf, buf_len);

	return call(fd, CHTABLE_IOC_GET, &item) ?: (int)item.value_len;
}

static inline int del(int fd, const void *key, uint32_t key_len)
{
	struct chtable_ioc_item item = make_item(key, key_len, NULL, 0);

	return call(fd, CHTABLE_IOC_DELETE, &item);
}

static inline struct chtable_ioc_batch make_batch(uint32_t op, void *items, uint32_t nr)
{
	return (struct chtable_ioc_batch){
		.items = (uintptr_t)items,
		.item_size = sizeof(struct chtable_ioc_item),
		.nr = nr,
		.op = op,
	};
}

/* Return how many items failed. */
static inline int batch(int fd, uint32_t op, struct chtable_ioc_item *items, uint32_t nr)
{
	struct chtable_ioc_batch arg = make_batch(op, items, nr);

	return call(fd, CHTABLE_IOC_BATCH, &arg) ?: (int)arg.failed;
}

/*
 * Apply @op to @nr keys from @first on. A key is four bytes, and its own value.
 * Return how many failed.
 */
static inline int batch_range(int fd, uint32_t op, uint32_t first, uint32_t nr)
{
	struct chtable_ioc_item items[512];
	uint32_t keys[512], done, i;
	int ret, failed = 0;

	for (done = 0; done < nr; done += i) {
		for (i = 0; i < 512 && done + i < nr; i++) {
			keys[i] = first + done + i;
			items[i] = make_item(&keys[i], 4, &keys[i], 4);
		}
		ret = batch(fd, op, items, i);
		if (ret < 0)
			return ret;
		failed += ret;
	}
	return failed;
}

/* On failure, every figure is one that no test expects. */
static inline struct chtable_ioc_stats stats(int fd)
{
	struct chtable_ioc_stats arg;

	if (call(fd, CHTABLE_IOC_STATS, &arg))
		memset(&arg, 0xff, sizeof(arg));
	return arg;
}

/* A table changes after its last write, when the worker finishes the resizes that were left. */
static inline bool changed_since(int fd, struct chtable_ioc_stats then)
{
	struct chtable_ioc_stats now = stats(fd);

	return memcmp(&now, &then, sizeof(now));
}

static inline void *record_key(struct chtable_ioc_record *record)
{
	return record + 1;
}

static inline void *record_value(struct chtable_ioc_record *record)
{
	return record_key(record) + record->key_len;
}

static inline struct chtable_ioc_record *record_after(struct chtable_ioc_record *record)
{
	return (void *)record + CHTABLE_RECORD_SIZE(record->key_len, record->value_len);
}

/*
 * Take one step of a walk over four-byte keys, and count in @seen those below
 * @limit. Return the number of records.
 */
static inline int walk_step(int fd, uint64_t *cursor, uint32_t buf_len, uint8_t *seen,
			    uint32_t limit)
{
	uint64_t buf[buf_len / 8];
	struct chtable_ioc_record *record = (void *)buf;
	struct chtable_ioc_next arg = {
		.cursor = *cursor,
		.buf = (uintptr_t)buf,
		.buf_len = sizeof(buf),
	};
	int err = call(fd, CHTABLE_IOC_NEXT, &arg);
	uint32_t i, key;

	for (i = 0; !err && i < arg.nr; i++, record = record_after(record)) {
		memcpy(&key, record_key(record), 4);
		if (key < limit)
			seen[key]++;
	}
	*cursor = arg.cursor;
	return err ?: (int)arg.nr;
}

/* How many of the keys below @limit a walk saw other than once. */
static inline int not_seen_once(const uint8_t *seen, uint32_t limit)
{
	int wrong = 0;

	while (limit--)
		wrong += seen[limit] != 1;
	return wrong;
}

#endif /* SELFTESTS_DEVICE_H */
