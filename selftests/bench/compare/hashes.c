// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * hashes WORDS: strict avalanche and chi-squared of hash functions, on the 32
 * bits that a table would store. Prints rows as measure.c does.
 */
#include <math.h>

#include "scheme.h"

static u32 rol32(u32 word, unsigned int bits)
{
	return word << bits | word >> (32 - bits);
}

/* The kernel's own jhash, from its source tree, in place of the shim's. */
#undef jhash
#undef jhash2
#define fallthrough	__attribute((fallthrough))
#include JHASH_H

#define KEYS		262144
#define SEEDS		32
/* Ours gets more: a rare weak seed would be our fault. */
#define OUR_SEEDS	1024
#define BUCKET_BITS	16
#define SAMPLES		4096

struct key {
	u64 data[5];
	size_t len;
};

enum hash { DEFAULT, SIPHASH, JHASH, ONE_AT_A_TIME, FNV, FIBONACCI, IDENTITY, NR_HASHES };
enum family { RANDOM, SEQUENTIAL, PAGES, HIGH, SLAB, ZEROS, ONES, FLOWS, WORDS, NR_FAMILIES };

static const char *const hash_names[] = {
	"default", "siphash", "jhash", "one-at-a-time", "FNV-1a", "Fibonacci", "identity",
};

static const char *const family_names[] = {
	"random", "1,2,3", "×4096", "×2³²", "slab", "zeros", "ones", "flows", "words",
};

static struct key keys[KEYS];
static u64 state = 1;

static u64 random_u64(void)
{
	u64 high = random_u32(&state);

	return high << 32 | random_u32(&state);
}

static void reseed(void)
{
	seed.key[0] = random_u64();
	seed.key[1] = random_u64();
}

static u32 one_at_a_time(const u8 *p, size_t len, u32 hash)
{
	while (len--) {
		hash = (hash + *p++) * 1025;
		hash ^= hash >> 6;
	}
	hash *= 9;
	return (hash ^ hash >> 11) * 32769;
}

static u64 fnv(const u8 *p, size_t len, u64 hash)
{
	while (len--)
		hash = (hash ^ *p++) * 0x100000001b3;
	return hash;
}

/* All but the last get the table's Fibonacci step. The last two see only 8 bytes. */
static u32 stored_hash(enum hash hash, const struct key *key)
{
	u64 wide = key->data[0];

	if (hash == DEFAULT)
		wide = chtable_hash_bytes(key->data, key->len, &seed);
	else if (hash == SIPHASH)
		wide = siphash(key->data, key->len, &seed);
	else if (hash == JHASH)
		wide = jhash(key->data, key->len, seed.key[0]);
	else if (hash == ONE_AT_A_TIME)
		wide = one_at_a_time((const u8 *)key->data, key->len, seed.key[0]);
	else if (hash == FNV)
		wide = fnv((const u8 *)key->data, key->len, seed.key[0] ^ 0xcbf29ce484222325);
	return (hash == IDENTITY ? wide : wide * CHTABLE_FIBONACCI) >> 32;
}

/* The next higher number with as many bits set. */
static u64 next_pattern(u64 bits)
{
	u64 carried = bits + (bits & -bits);

	return carried | (carried ^ bits) >> (2 + __builtin_ctzll(bits));
}

static void make_keys(enum family family, FILE *words)
{
	/* No bit set, then all patterns of one bit, of two, and so on. */
	u64 i, sparse = 0;

	for (i = 0; i < KEYS; i++) {
		const u64 first[] = {
			random_u64(), i, i << 12, i << 32, 0xffff888004a00000 + 192 * i, sparse,
			~sparse, 0xb80d0120, 0
		};
		char *text = (char *)keys[i].data;

		keys[i] = (struct key){ { first[family] }, sizeof(u64) };
		/* 512 neighbouring IPv6 clients, each with 512 ports to one server. */
		if (family == FLOWS)
			keys[i] = (struct key){ { first[family], __builtin_bswap64(i / 512),
						  0x1b80d0120, 1, 443 << 16 | i % 512 }, 40 };
		while (family == WORDS && !*text) {
			require(fscanf(words, "%39s%*[^\n]", text) == 1);
			keys[i].len = strlen(text);
		}
		if (sparse + (sparse & -sparse))
			sparse = next_pattern(sparse);
		else
			sparse = (2ULL << __builtin_popcountll(sparse)) - 1;
	}
}

/*
 * The worst chi-squared over 2 to 65,536 buckets on the bits after the top @used, in
 * standard deviations above a random hash's mean (by the Wilson-Hilferty transformation).
 */
static double worst_deviation(const u32 *stored, unsigned int used)
{
	static u32 counts[BIT(BUCKET_BITS)];
	double chi, mean, variance, worst = -INFINITY;
	size_t i, buckets;

	memset(counts, 0, sizeof(counts));
	for (i = 0; i < KEYS; i++)
		counts[stored[i] << used >> (32 - BUCKET_BITS)]++;

	for (buckets = ARRAY_SIZE(counts); buckets >= 2; buckets /= 2) {
		mean = (double)KEYS / buckets;
		for (chi = 0, i = 0; i < buckets; i++)
			chi += (counts[i] - mean) * (counts[i] - mean) / mean;
		variance = 2.0 / 9 / (buckets - 1);
		worst = max(worst, (cbrt(chi / (buckets - 1)) - 1 + variance) / sqrt(variance));
		for (i = 0; i < buckets / 2; i++)
			counts[i] = counts[2 * i] + counts[2 * i + 1];
	}
	return worst;
}

static void chi_squared(enum hash hash, enum family family)
{
	unsigned int seeds = hash == DEFAULT ? OUR_SEEDS : hash < FIBONACCI ? SEEDS : 1;
	double worst = -INFINITY;
	static u32 stored[KEYS];
	unsigned int i, used;

	while (seeds--) {
		reseed();
		for (i = 0; i < KEYS; i++)
			stored[i] = stored_hash(hash, &keys[i]);
		/* The directory uses the top bits, and a segment's buckets those that follow. */
		for (used = 0; used <= 32 - BUCKET_BITS; used += 8)
			worst = max(worst, worst_deviation(stored, used));
	}
	printf("chi %s %s %.1f\n", hash_names[hash], family_names[family], worst);
}

/* For the seed with the most biased pair of bits: how often each flips the other. */
static void flip_bits(enum hash hash)
{
	int flips[64][32], worst[64][32], bias, most = -1;
	unsigned int i, sample, in, out;
	u32 before, change;

	for (i = 0; i < SEEDS; i++) {
		reseed();
		memset(flips, 0, sizeof(flips));
		for (sample = 0; sample < SAMPLES; sample++) {
			struct key key = { { random_u64() }, sizeof(u64) };

			before = stored_hash(hash, &key);
			for (in = 0; in < 64; in++) {
				key.data[0] ^= BIT_ULL(in);
				change = before ^ stored_hash(hash, &key);
				key.data[0] ^= BIT_ULL(in);
				for (out = 0; out < 32; out++)
					flips[in][out] += change >> out & 1;
			}
		}
		for (bias = 0, in = 0; in < 64 * 32; in++)
			bias = max(bias, abs(flips[in / 32][in % 32] - SAMPLES / 2));
		if (bias > most)
			memcpy(worst, flips, sizeof(worst));
		most = max(most, bias);
	}

	printf("avalanche %s", hash_names[hash]);
	for (in = 0; in < 64 * 32; in++)
		printf(" %.3f", (double)worst[in / 32][in % 32] / SAMPLES);
	putchar('\n');
}

int main(int argc, char **argv)
{
	FILE *words = argc == 2 ? fopen(argv[1], "r") : NULL;
	enum family family;
	enum hash hash;

	require(words);
	for (family = 0; family < NR_FAMILIES; family++) {
		make_keys(family, words);
		for (hash = 0; hash < NR_HASHES; hash++)
			chi_squared(hash, family);
	}
	for (hash = 0; hash < NR_HASHES; hash++)
		flip_bits(hash);
	return fclose(words);
}
