/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CHTCTL_READER_H
#define CHTCTL_READER_H

#include <stdio.h>

#include "buffer.h"
#include "utf8.h"

struct pending {
	char bytes[UTF8_MAX];
	size_t pos;
	size_t len;
};

struct reader {
	struct buffer line;	/* the last line read, without its end */
	size_t line_nr;		/* its number, from 1 */
	const char *error;	/* why reader_next() failed */

	/* Private. */
	FILE *in;
	struct pending head;	/* read from @in to look for a byte-order mark */
	struct pending utf8;	/* the character being transcoded */
	unsigned int width;	/* bytes in a code unit */
	bool big_endian;
	int line_end;		/* '\n' or '\r', once a line has ended */
	int held;		/* the byte that followed a run of CRs */
	size_t nr_crs;		/* the length of that run */
};

void reader_init(struct reader *r, FILE *in);
bool reader_next(struct reader *r);
void reader_free(struct reader *r);

#endif
