/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_COMMANDS_H
#define CHTCTL_COMMANDS_H

#include "format/format.h"

/* What followed the command's word. */
struct args {
	const char *name;	/* has passed check_name(), unless the command takes any name */
	union {
		const char *key;
		const char *file;
	};
	const char *value;
	struct format format;
	bool all;
	bool dry_run;
	bool json;
};

/* Each returns the exit status, or dies. */

/* tables.c */
int cmd_create(const struct args *args);
int cmd_drop(const struct args *args);
int cmd_list(const struct args *args);

/* health.c */
int cmd_stats(const struct args *args);
int cmd_check(const struct args *args);

/* dump.c */
int cmd_dump(const struct args *args);

/* keys.c */
int cmd_put(const struct args *args);
int cmd_get(const struct args *args);
int cmd_del(const struct args *args);

/* load.c */
int cmd_load(const struct args *args);
int cmd_unload(const struct args *args);

/* verify.c */
int cmd_verify(const struct args *args);

#endif
