/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_UTF8_H
#define CHTCTL_UTF8_H

#include <linux/types.h>
#include <stdbool.h>
#include <string.h>

#define UTF8_MAX	4
#define UTF8_MARK_LEN	3

/* Does @s start with a byte-order mark? */
static inline bool utf8_has_mark(const char *s, size_t len)
{
	return len >= UTF8_MARK_LEN && !memcmp(s, "\xef\xbb\xbf", UTF8_MARK_LEN);
}

static inline bool unicode_is_control(__u32 c)
{
	return c < 0x20 || (c >= 0x7f && c < 0xa0);
}

static inline bool unicode_valid(__u32 c)
{
	return c < 0xd800 || (c > 0xdfff && c <= 0x10ffff);
}

size_t utf8_decode(const char *s, size_t len, __u32 *c);
size_t utf8_encode(char *s, __u32 c);

#endif
