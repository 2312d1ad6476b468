/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_COMPILER_H
#define CHTCTL_COMPILER_H

/* As in the kernel. checkpatch takes the long keyword for a use of these. */
#define __always_unused		__attribute((unused))
#define __printf(fmt, first)	__attribute((format(printf, fmt, first)))

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

#endif
