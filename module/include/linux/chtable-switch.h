/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * In a kernel tree that has chtable, <linux/rhashtable.h> ends by including this. It
 * decides which implementation the file that is being compiled gets.
 */
#ifndef _LINUX_CHTABLE_SWITCH_H
#define _LINUX_CHTABLE_SWITCH_H

#include <linux/compiler_types.h>
#include <linux/kconfig.h>

/*
 * The users that keep the original, by their module names. Older kernels put "kmod_"
 * before those.
 */

/* The original itself, its test and bcachefs reach into buckets. */
#define CHTABLE_KEEPS_rhashtable		1
#define CHTABLE_KEEPS_kmod_rhashtable		1
#define CHTABLE_KEEPS_test_rhashtable		1
#define CHTABLE_KEEPS_kmod_test_rhashtable	1
#define CHTABLE_KEEPS_bcachefs			1
#define CHTABLE_KEEPS_kmod_bcachefs		1
/* BPF's maps are written in NMI and from tracing, and fprobe reads from the tracer itself. */
#define CHTABLE_KEEPS_hashtab			1
#define CHTABLE_KEEPS_kmod_hashtab		1
#define CHTABLE_KEEPS_fprobe			1
#define CHTABLE_KEEPS_kmod_fprobe		1
/* sched_ext needs inserts that are never refused. */
#define CHTABLE_KEEPS_build_policy		1
#define CHTABLE_KEEPS_kmod_build_policy		1
/* AppArmor destroys tables in an RCU callback. */
#define CHTABLE_KEEPS_apparmor			1
#define CHTABLE_KEEPS_kmod_apparmor		1

#if defined(CHTABLE_RHASHTABLE) || \
	(defined(CONFIG_CHTABLE_RHASHTABLE_ALL) && !defined(CHTABLE_KEEP_RHASHTABLE) && \
	 !__is_defined(__PASTE(CHTABLE_KEEPS_, __KBUILD_MODNAME)))
#include <linux/chtable-rhashtable.h>
#endif

#endif /* _LINUX_CHTABLE_SWITCH_H */
