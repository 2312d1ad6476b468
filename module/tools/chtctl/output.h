/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_OUTPUT_H
#define CHTCTL_OUTPUT_H

#include <stdlib.h>

#include "compiler.h"

/* Exit statuses besides zero, as grep has them. */
#define EXIT_MISMATCH	1
#define EXIT_TROUBLE	2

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
void *xcalloc(size_t nr, size_t size);

#endif
