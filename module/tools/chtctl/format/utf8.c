// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Strict UTF-8, whatever the locale. */
#include "utf8.h"

/* Return the length of the first character of @len > 0 bytes, or 0 if invalid. */
size_t utf8_decode(const char *s, size_t len, __u32 *c)
{
	static const __u32 least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	unsigned char lead = s[0];
	size_t i, n;

	*c = lead;
	if (lead < 0x80)
		return 1;

	n = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
	if (lead < 0xc0 || lead >= 0xf8 || n > len)
		return 0;

	*c &= 0x7f >> n;
	for (i = 1; i < n; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		*c = *c << 6 | (s[i] & 0x3f);
	}
	return *c >= least[n] && unicode_valid(*c) ? n : 0;
}

/* Write a valid character in at most UTF8_MAX bytes, and return how many. */
size_t utf8_encode(char *s, __u32 c)
{
	static const unsigned char lead[] = { [2] = 0xc0, [3] = 0xe0, [4] = 0xf0 };
	size_t n = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
	size_t i;

	for (i = n - 1; i; i--, c >>= 6)
		s[i] = 0x80 | (c & 0x3f);
	s[0] = lead[n] | c;
	return n;
}
