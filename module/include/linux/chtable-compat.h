/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between kernel versions and architectures. Private to chtable.
 */
#ifndef _LINUX_CHTABLE_COMPAT_H
#define _LINUX_CHTABLE_COMPAT_H

#if __has_include(<linux/unaligned.h>)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* UML on x86-64 has the wide multiply, but does not say so. */
#if defined(__SIZEOF_INT128__) && \
	(defined(CONFIG_ARCH_SUPPORTS_INT128) || defined(CONFIG_X86_64))
#define CHTABLE_HAVE_INT128
#endif

#endif /* _LINUX_CHTABLE_COMPAT_H */
