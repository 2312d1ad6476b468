/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Hashing and comparing keys. Include <linux/chtable.h> instead.
 */
#ifndef _LINUX_CHTABLE_HASH_H
#define _LINUX_CHTABLE_HASH_H

#include <linux/chtable-types.h>
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/unaligned/packed_struct.h>

/* 2^64 over the golden ratio. */
#define CHTABLE_FIBONACCI	0x9e3779b97f4a7c15ULL

/* Both halves of the 128-bit product: each bit then depends on every input bit. */
static __always_inline u64 __chtable_fold(u64 a, u64 b)
{
#if defined(CONFIG_X86_64)
	u64 high;

	/* With a 128-bit type, gcc would realign the stack of each function that hashes. */
	asm("mulq %2" : "+a"(a), "=d"(high) : "r"(b) : "cc");
	return a ^ high;
#elif defined(__SIZEOF_INT128__) && defined(CONFIG_ARCH_SUPPORTS_INT128)
	__uint128_t product = (__uint128_t)a * b;

	return (u64)product ^ (u64)(product >> 64);
#else
	return (a * b) ^ mul_u64_u64_shr(a, b, 64);
#endif
}

/* Keys of different lengths can hash alike here. */
static __always_inline u64 __chtable_hash_fixed(const void *data, size_t len,
						const siphash_key_t *seed)
{
	const u8 *p = data, *end = p + len;
	u64 a = 0, b = 0, state = seed->key[1];

	/* The last two loads overlap rather than pad. */
	if (unlikely(len > 16)) {
		for (; end - p > 16; p += 16)
			state += __chtable_fold(__get_unaligned_cpu64(p) ^ seed->key[0],
						__get_unaligned_cpu64(p + 8) ^ state);
		a = __get_unaligned_cpu64(end - 16);
		b = __get_unaligned_cpu64(end - 8);
	} else if (likely(len >= 8)) {
		a = __get_unaligned_cpu64(p);
		b = __get_unaligned_cpu64(end - 8);
	} else if (len >= 4) {
		a = __get_unaligned_cpu32(p);
		b = __get_unaligned_cpu32(end - 4);
	} else if (len) {
		a = p[0] | p[len / 2] << 8 | end[-1] << 16;
		b = a;
	}
	return __chtable_fold(a ^ seed->key[0], b ^ state);
}

/**
 * chtable_hash_bytes() - The default hash, for use in a hash callback.
 * @data: The bytes, at any alignment.
 * @len: How many.
 * @seed: The seed that the callback was given.
 *
 * Fast and keyed, but not cryptographic: use siphash() on keys that an outsider
 * chooses. The values may differ between machines and releases.
 *
 * Context: Any context.
 * Return: The hash.
 */
static __always_inline u64 chtable_hash_bytes(const void *data, size_t len,
					      const siphash_key_t *seed)
{
	/* The length comes last, where no choice of bytes can cancel it. */
	return __chtable_hash_fixed(data, len, seed) + len * CHTABLE_FIBONACCI;
}

/* The same value as siphash(), which would not use its variants for these lengths. */
static __always_inline u64 __chtable_siphash(const void *key, size_t len,
					     const siphash_key_t *seed)
{
	if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__)
		return siphash(key, len, seed);
	if (len == 4)
		return siphash_1u32(__get_unaligned_cpu32(key), seed);
	if (len == 8)
		return siphash_1u64(__get_unaligned_cpu64(key), seed);
	if (len == 16)
		return siphash_2u64(__get_unaligned_cpu64(key), __get_unaligned_cpu64(key + 8),
				    seed);
	return siphash(key, len, seed);
}

/* A callback's result is mixed again, so that a weak or unkeyed one still spreads. */
static __always_inline u64 __chtable_mix(u64 wide, const siphash_key_t *seed)
{
	return __chtable_fold(wide ^ seed->key[0], wide ^ seed->key[1]);
}

/* The hash that a slot stores, with a tag of at least @least. */
static __always_inline u32 __chtable_narrow_from(u64 wide, u8 least)
{
	/* Only the top bits of the product depend on all of @wide. */
	u32 hash = (wide * CHTABLE_FIBONACCI) >> 32;

	if (unlikely((u8)hash < least)) {
		hash += least;
		/* Keeps this a branch, off the path of every other hash. */
		OPTIMIZER_HIDE_VAR(hash);
	}
	return hash;
}

/* A tag of zero marks an empty slot. */
static __always_inline u32 __chtable_narrow(u64 wide)
{
	return __chtable_narrow_from(wide, 1);
}

static __always_inline u32 __chtable_hash(const struct chtable *table, const void *key,
					  const struct chtable_params *params)
{
	const siphash_key_t *seed = &table->seed;
	u64 wide;

	if (unlikely(params->hash))
		wide = __chtable_mix(params->hash(key, seed), seed);
	else if (unlikely(params->flags & CHTABLE_SIPHASH))
		wide = __chtable_siphash(key, params->key_len, seed);
	else
		wide = __chtable_hash_fixed(key, params->key_len, seed);
	return __chtable_narrow(wide);
}

/* The most words that are compared inline. */
#define CHTABLE_INLINE_WORDS	8

/* Not left to memcmp(): for most lengths, or on UML for all, that is a call. */
static __always_inline bool __chtable_equal_bytes(const void *key, const void *obj,
						  unsigned int len)
{
	unsigned int at;
	u64 diff;

	if (len == sizeof(u32))
		return __get_unaligned_cpu32(key) == __get_unaligned_cpu32(obj);
	if (len < sizeof(u64) || len > CHTABLE_INLINE_WORDS * sizeof(u64))
		return !memcmp(key, obj, len);

	/* The last load may overlap the one before. */
	len -= sizeof(u64);
	diff = __get_unaligned_cpu64(key + len) ^ __get_unaligned_cpu64(obj + len);
	for (at = 0; at < len; at += sizeof(u64))
		diff |= __get_unaligned_cpu64(key + at) ^ __get_unaligned_cpu64(obj + at);
	return !diff;
}

static __always_inline bool __chtable_equal(const void *key, const void *obj,
					    const struct chtable_params *params)
{
	if (params->equal)
		return params->equal(key, obj);
	/* A reader may hold an object that is getting another key. */
	return data_race(__chtable_equal_bytes(key, obj + params->key_offset, params->key_len));
}

#endif /* _LINUX_CHTABLE_HASH_H */
