// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include "scheme.h"

static const struct scheme *const families[] = {
	chaining, open_addressing, coalesced, linear_hashing, extendible, clustered, our_table,
	NULL
};

unsigned long probes, moved;
bool identity;
siphash_key_t seed = { { 0x243f6a8885a308d3, 0x13198a2e03707344 } };

void *zeroed(size_t nr, size_t size)
{
	void *block = calloc(nr, size);

	require(block);
	return block;
}

/* Grow an array, in place if the allocator can, and zero the new part. */
void *resized(void *block, size_t old_nr, size_t nr, size_t size)
{
	block = reallocarray(block, nr, size);
	require(block);
	memset(block + old_nr * size, 0, (nr - old_nr) * size);
	return block;
}

/* A prime of the form 4k + 3, in which the quadratic residues reach every slot. */
size_t prime_from(size_t least)
{
	size_t prime = least | 3, divisor = 3;

	while (divisor * divisor <= prime) {
		if (prime % divisor) {
			divisor += 2;
		} else {
			prime += 4;
			divisor = 3;
		}
	}
	return prime;
}

/* The first scheme for NULL, and NULL after the last. */
const struct scheme *next_scheme(const struct scheme *s)
{
	const struct scheme *const *family = families;

	if (!s)
		return *family;
	if (s[1].name)
		return s + 1;
	/* The schemes of a family share their functions. */
	while ((*family)->create != s->create)
		family++;
	return family[1];
}

const struct scheme *scheme_named(const char *name)
{
	const struct scheme *s;

	for (s = next_scheme(NULL); s; s = next_scheme(s)) {
		if (!strcmp(s->name, name))
			return s;
	}
	abort();
}
