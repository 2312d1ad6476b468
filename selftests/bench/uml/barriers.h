/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * UML makes every barrier a fence instruction. An x86 processor reorders only a
 * store with a later load, so a real kernel pays for smp_mb() alone.
 *
 * correct.sh includes this in arch/x86/um/asm/barrier.h.
 */
#define __smp_mb()			({ asm volatile("lock orl $0, -4(%%rsp)" ::: "memory"); })
#define __smp_rmb()			barrier()
#define __smp_wmb()			barrier()
#define __smp_mb__before_atomic()	barrier()
#define __smp_mb__after_atomic()	barrier()
#define __smp_store_release(p, v)	({ barrier(); WRITE_ONCE(*(p), v); })
#define __smp_load_acquire(p)		({ typeof(*(p)) __v = READ_ONCE(*(p)); barrier(); __v; })
