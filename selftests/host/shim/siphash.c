// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * SipHash-2-4 on a little-endian host, in place of the kernel's.
 */
static u64 rol(u64 word, unsigned int bits)
{
	return word << bits | word >> (64 - bits);
}

static void rounds(u64 v[4], unsigned int nr)
{
	while (nr--) {
		v[0] += v[1];
		v[2] += v[3];
		v[1] = rol(v[1], 13) ^ v[0];
		v[3] = rol(v[3], 16) ^ v[2];
		v[0] = rol(v[0], 32) + v[3];
		v[2] += v[1];
		v[1] = rol(v[1], 17) ^ v[2];
		v[3] = rol(v[3], 21) ^ v[0];
		v[2] = rol(v[2], 32);
	}
}

u64 siphash(const void *data, size_t len, const siphash_key_t *key)
{
	u64 v[4] = {
		key->key[0] ^ 0x736f6d6570736575, key->key[1] ^ 0x646f72616e646f6d,
		key->key[0] ^ 0x6c7967656e657261, key->key[1] ^ 0x7465646279746573,
	};
	size_t at;
	u64 word;

	for (at = 0; at <= len; at += 8) {
		word = (u64)len << 56;
		memcpy(&word, data + at, min_t(size_t, len - at, 8));
		v[3] ^= word;
		rounds(v, 2);
		v[0] ^= word;
	}
	v[2] ^= 0xff;
	rounds(v, 4);
	return v[0] ^ v[1] ^ v[2] ^ v[3];
}
