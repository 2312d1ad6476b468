/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The kernel's types, annotations and arithmetic, for the shim.
 */
#ifndef _SHIM_COMPILER_H
#define _SHIM_COMPILER_H

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long long u64;
typedef unsigned int gfp_t;

#define __rcu
#define __force
#define __init
#define __ro_after_init
#define __must_check
#define __uninitialized
#define __printf(a, b)
/* Only KCSAN cares. */
#define data_race(expr)		(expr)
#define __acquires(x)
#define __releases(x)
#define __acquire(x)		((void)0)
#define __release(x)		((void)0)
#define __aligned(n)		__attribute((aligned(n)))
#define ____cacheline_aligned	__aligned(64)
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define prefetchw(p)		__builtin_prefetch(p, 1)
#define barrier()		asm volatile("" : : : "memory")
#define OPTIMIZER_HIDE_VAR(v)	asm("" : "+r"(v))
#define EXPORT_SYMBOL_NS_GPL(sym, ns)	extern typeof(sym) sym
#undef static_assert
#define static_assert(cond)	_Static_assert(cond, #cond)

#define IS_ENABLED(option)	0
#define CONFIG_ARCH_SUPPORTS_INT128
#define BITS_PER_LONG		(8 * __SIZEOF_LONG__)
#define PAGE_SIZE		4096UL
#define SZ_4K			4096
#define SZ_256K			262144
#define U64_MAX			UINT64_MAX
#define U8_MAX			UINT8_MAX
#define U32_MAX			UINT32_MAX

#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof(*(a)))
#define container_of(p, type, member)	((type *)((char *)(p) - offsetof(type, member)))
#define DIV_ROUND_UP(a, b)	(((a) + (b) - 1) / (b))
#define DIV_ROUND_UP_ULL	DIV_ROUND_UP
#define div64_ul(a, b)		((u64)(a) / (b))
#define __ffs(word)		((unsigned long)__builtin_ctzl(word))
#define ilog2(n)		(63 - __builtin_clzll(n))
#define hash_32(n, bits)	((u32)(n) * 0x61c88647U >> (32 - (bits)))
#define min(a, b)		({ __auto_type __a = (a); __auto_type __b = (b); \
				   __a < __b ? __a : __b; })
#define max(a, b)		({ __auto_type __c = (a); __auto_type __d = (b); \
				   __c > __d ? __c : __d; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define mul_u32_u32(a, b)	((u64)(u32)(a) * (u32)(b))
#define memzero_explicit(p, n)	explicit_bzero(p, n)

#define MAX_ERRNO		4095
#define ERR_PTR(err)		((void *)(long)(err))
#define PTR_ERR(p)		((long)(p))
#define IS_ERR(p)		unlikely((unsigned long)(p) >= (unsigned long)-MAX_ERRNO)
#define IS_ERR_OR_NULL(p)	(!(p) || IS_ERR(p))
#define PTR_ERR_OR_ZERO(p)	(IS_ERR(p) ? PTR_ERR(p) : 0)

#define __get_unaligned_cpu32(p)	({ u32 __v; memcpy(&__v, p, sizeof(__v)); __v; })
#define __get_unaligned_cpu64(p)	({ u64 __v; memcpy(&__v, p, sizeof(__v)); __v; })

#endif /* _SHIM_COMPILER_H */
