/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_INDEX_H
#define CHTCTL_INDEX_H

#include "format/format.h"

/* The last pair of each key in a file. */
struct index {
	const struct pair **slots;
	size_t mask;
	size_t nr;		/* distinct keys */
	/* The first line that repeats a key, and the line that had the key before. */
	size_t repeat_line, repeated_line;
};

void index_build(struct index *index, const struct pairs *pairs);
const struct pair *index_find(const struct index *index, const char *key, size_t len);
void index_free(struct index *index);

#endif
