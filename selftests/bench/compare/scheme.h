/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The interface of all schemes: a map from 64-bit keys to objects. One table of
 * each family exists at a time.
 */
#ifndef _COMPARE_SCHEME_H
#define _COMPARE_SCHEME_H

#include "../../host/common.h"

/* An object is its key. An entry is empty if it has none. */
struct entry {
	u64 key;
	u64 *obj;
};

/**
 * struct scheme - One way to resolve collisions.
 * @name: Its name in the results. %NULL ends a family.
 * @variant: Which one of its family it is.
 * @self_sizing: It sets its own load, and cannot be held at a number of slots.
 * @create: Make it empty: with so many slots for good, or with 0 to let it grow.
 * @insert: Add an object. False if its key is taken.
 * @lookup: Find the object with a key.
 * @remove: Remove the object with a key, and return it.
 * @bytes: Its memory, without the objects and the allocator's overhead.
 * @destroy: Free it.
 */
struct scheme {
	const char *name;
	int variant;
	bool self_sizing;
	void (*create)(int variant, size_t slots);
	bool (*insert)(u64 *obj);
	u64 *(*lookup)(u64 key);
	u64 *(*remove)(u64 key);
	size_t (*bytes)(void);
	void (*destroy)(void);
};

#define OPERATIONS	.create = create, .insert = insert, .lookup = lookup, \
			.remove = remove_key, .bytes = bytes, .destroy = destroy

extern const struct scheme chaining[], open_addressing[], coalesced[], linear_hashing[],
	extendible[], clustered[], our_table[];

/* Slots or nodes examined, and entries that changed place. */
extern unsigned long probes, moved;

/* The program that takes times is built with this set, and counts nothing. */
#ifndef TIMING
#define TIMING	0
#endif

static inline void __tally(unsigned long *counter, unsigned long nr)
{
	if (!TIMING)
		*counter += nr;
}

#define tally(counter, nr)	__tally(&(counter), nr)

/* Makes a key its own hash, for the worked examples. */
extern bool identity;
extern siphash_key_t seed;

static inline u32 hash_of(u64 key)
{
	if (!TIMING && identity)
		return key;
	return (chtable_hash_bytes(&key, sizeof(key), &seed) * CHTABLE_FIBONACCI) >> 32;
}

void *zeroed(size_t nr, size_t size);
void *resized(void *block, size_t old_nr, size_t nr, size_t size);
size_t prime_from(size_t least);
const struct scheme *next_scheme(const struct scheme *s);
const struct scheme *scheme_named(const char *name);

/* The keys in a bucket of the linear hashing table, and its split pointer. */
size_t linear_hashing_bucket(size_t bucket, u64 *keys);
size_t linear_hashing_split(void);

#endif /* _COMPARE_SCHEME_H */
