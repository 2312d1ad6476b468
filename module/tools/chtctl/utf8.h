/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CHTCTL_UTF8_H
#define CHTCTL_UTF8_H

#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>

#define UTF8_MAX	4

static inline bool unicode_valid(__u32 c)
{
	return c < 0xd800 || (c > 0xdfff && c <= 0x10ffff);
}

size_t utf8_decode(const char *s, size_t len, __u32 *c);
size_t utf8_encode(char *s, __u32 c);

#endif
