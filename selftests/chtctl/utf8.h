/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CHTCTL_UTF8_H
#define CHTCTL_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_MAX	4

static inline bool unicode_valid(uint32_t c)
{
	return c < 0xd800 || (c > 0xdfff && c <= 0x10ffff);
}

size_t utf8_decode(const char *s, size_t len, uint32_t *c);
size_t utf8_encode(char *s, uint32_t c);

#endif
