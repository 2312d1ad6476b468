/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_ENCODING_H
#define CHTCTL_ENCODING_H

#include <iconv.h>

#include "buffer.h"

/* Converts to UTF-8. If both members are NULL, it passes the bytes through. */
struct decoder {
	const struct encoding *built_in;
	iconv_t iconv;
};

bool decoder_open(struct decoder *d, const char *name);
size_t decoder_follow_mark(struct decoder *d, const char *s, size_t len);
const char *decoder_run(struct decoder *d, char **in, size_t *left, bool last, struct buffer *out);
void decoder_close(struct decoder *d);

#endif
