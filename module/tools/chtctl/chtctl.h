/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_H
#define CHTCTL_H

#include <fcntl.h>
#include <stdint.h>
#include <unistd.h>

#include "format/format.h"

#define DEVICE_PATH	"/dev/chtable"
#define MODULE_PATH	"/sys/module/chtable"

/* Exit statuses besides zero, as grep has them. */
#define EXIT_MISMATCH	1
#define EXIT_TROUBLE	2

/* Enough to hide the cost of a call, few enough to keep progress moving. */
#define BATCH_SIZE	4096

/* What followed the command's word. */
struct args {
	const char *name;	/* has passed check_name(), unless the command takes any name */
	const char *key, *value;
	const char *file;
	struct format format;
	bool all, dry_run, json;
};

/* Each returns the exit status, or dies. */
int cmd_create(const struct args *args);
int cmd_drop(const struct args *args);
int cmd_put(const struct args *args);
int cmd_get(const struct args *args);
int cmd_del(const struct args *args);
int cmd_load(const struct args *args);
int cmd_unload(const struct args *args);
int cmd_verify(const struct args *args);
int cmd_dump(const struct args *args);
int cmd_list(const struct args *args);
int cmd_stats(const struct args *args);
int cmd_check(const struct args *args);

/* A descriptor of the device, and the table to name in messages. */
struct device {
	int fd;
	const char *name;
};

/* In debugfs, an escaped byte takes three. */
#define DEBUGFS_NAME_SIZE	(3 * (CHTABLE_NAME_SIZE - 1) + 1)

bool name_is_valid(const char *name);
bool name_suits_debugfs(const char *name);
void check_name(const char *name);
const char *device_strerror(int err);
bool device_call(struct device dev, unsigned long cmd, void *arg, int expected);
bool device_call_by_name(struct device dev, unsigned long cmd, int expected);
struct device device_open(const char *name, int mode);
struct device device_attach(const char *name, int mode);
bool device_find(const char *name, struct device *dev);
struct device device_create(const char *name, bool may_exist);
struct chtable_ioc_item device_item(const char *key, size_t key_len, const char *value,
				    size_t value_len);
int device_put(struct device dev, struct chtable_ioc_item item);
__u64 half_of_memory(void);
const char *explain_failed_put(struct device dev, int err);
void device_batch(struct device dev, __u32 op, struct chtable_ioc_item *items, __u32 nr);

/* The strings that debugfs gives last until it is asked again. @id may be NULL. */
typedef void figure_fn(void *arg, const char *name, const char *value);
typedef void table_fn(void *arg, const char *name, const char *id, bool switched);

bool debugfs_usable(void);
void debugfs_list(table_fn *visit, void *arg);
int debugfs_registered_stats(const char *name, figure_fn *visit, void *arg);
void debugfs_stats(const char *name, figure_fn *visit, void *arg);
const char *debugfs_check(const char *name);

/* The last pair of each key in a file. */
struct index {
	const struct pair **slots;	/* for the caller to free */
	size_t mask;
	size_t nr;		/* distinct keys */
	/* The first line that repeats a key, and the line that had the key before. */
	size_t repeat_line, repeated_line;
};

const char *input_name(const char *file);
struct pairs input_read(const char *file, struct format format);
struct index index_build(const struct pairs *pairs);
const struct pair *index_find(const struct index *index, const char *key, size_t len);

/* Print "chtctl: SUBJECT: message". Only @subject, if any, may be untrusted. */
__printf(2, 3)
void complain(const char *subject, const char *fmt, ...);

#define die(...) do {		\
	complain(__VA_ARGS__);	\
	exit(EXIT_TROUBLE);	\
} while (0)

void progress(const char *verb, size_t done, size_t total);
void progress_clear(void);
void check_stdout(void);
void *check_alloc(void *p);

#endif
