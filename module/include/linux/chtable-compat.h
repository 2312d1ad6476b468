/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * All that differs between the kernel versions that chtable supports. The code
 * is written for the newest kernel, and this header gives older ones its names.
 *
 * <linux/chtable.h> does not include it, so these names cannot clash with the
 * compatibility code of a module that uses chtable.
 */
#ifndef _LINUX_CHTABLE_COMPAT_H
#define _LINUX_CHTABLE_COMPAT_H

#include <linux/gfp.h>
#include <linux/hrtimer.h>
#include <linux/rcupdate.h>
#include <linux/version.h>
#include <linux/workqueue.h>

/* SLOB, which was removed in 6.4, does not align objects as the table needs. */
#ifdef CONFIG_SLOB
#error "chtable does not work with CONFIG_SLOB"
#endif

/* Only later releases of 6.1 have this, and a variable works without it. */
#ifndef __uninitialized
#define __uninitialized
#endif

/* Before 6.2 no callback is lazy. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define call_rcu_hurry	call_rcu
#endif

/* The namespace of our symbols, which only a module built for this layout imports. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define CHTABLE_NAMESPACE	CHTABLE_4
#else
#define CHTABLE_NAMESPACE	"CHTABLE_4"
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
static inline void chtable_hrtimer_setup(struct hrtimer *timer,
					 enum hrtimer_restart (*function)(struct hrtimer *),
					 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

/* A macro, because a stable or vendor kernel may have gained the function. */
#define hrtimer_setup	chtable_hrtimer_setup
#endif

/* Our only format is "%s". */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#define debugfs_change_name(dir, fmt, name) ({						\
	struct dentry *__dir = (dir);							\
											\
	BUILD_BUG_ON(sizeof(fmt) != sizeof("%s"));					\
	PTR_ERR_OR_ZERO(debugfs_rename(__dir->d_parent, __dir, __dir->d_parent, name));	\
})
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define system_dfl_wq	system_unbound_wq
#endif

/*
 * The flag that makes vmalloc() fail rather than call the OOM killer. 6.19 and 7.0
 * warn about __GFP_RETRY_MAYFAIL and drop it, so there it gives up sooner.
 */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 19, 0) && LINUX_VERSION_CODE < KERNEL_VERSION(7, 1, 0)
#define CHTABLE_VMALLOC_MAYFAIL	__GFP_NORETRY
#else
#define CHTABLE_VMALLOC_MAYFAIL	__GFP_RETRY_MAYFAIL
#endif

/*
 * The newest kernels have rhashtable_params.insecure_elasticity, and stable ones may gain
 * it. It is the only member that has ever stood between these two.
 */
#define CHTABLE_INSECURE_AT	offsetofend(struct rhashtable_params, min_size)
#define chtable_wants_insecure_elasticity(params)					\
	(offsetof(struct rhashtable_params, automatic_shrinking) > CHTABLE_INSECURE_AT &&	\
	 ((const u8 *)(params))[CHTABLE_INSECURE_AT])

#endif /* _LINUX_CHTABLE_COMPAT_H */
