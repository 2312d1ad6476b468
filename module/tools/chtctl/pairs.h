/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_PAIRS_H
#define CHTCTL_PAIRS_H

#include <linux/types.h>
#include <stdio.h>

#include "buffer.h"

struct pair {
	size_t line_nr;
	__u32 key_len;
	__u32 value_len;
	char key[];		/* and then the value */
};

/* The pairs of a file, packed in its order. All zero is empty. */
struct pairs {
	struct buffer buf;
	size_t nr;
};

static inline const char *pair_value(const struct pair *pair)
{
	return pair->key + pair->key_len;
}

bool pairs_add(struct pairs *pairs, size_t line_nr, const char *key, size_t key_len,
	       const char *value, size_t value_len);
const struct pair *pairs_next(const struct pairs *pairs, const struct pair *prev);
void pairs_free(struct pairs *pairs);
void pair_print(FILE *out, const char *key, size_t key_len, size_t value_len);

#endif
