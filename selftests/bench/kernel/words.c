// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The word list, which UML reads from its host.
 */
#include <linux/kernel.h>
#include <linux/string.h>
#include <os.h>

#include "bench.h"

/* Read a file of the host, and return how many of its lines fit a key. */
size_t bench_read_words(const char *path)
{
	int fd = os_open_file(path, of_read(OPENFLAGS()), 0);
	unsigned long long size;
	char *text, *line;
	size_t nr = 0;

	require(fd >= 0 && !os_file_size(path, &size));
	text = bench_array(size + 1, 1);
	/* The host cannot fault these pages in. */
	memset(text, 0, size);
	require(os_read_file(fd, text, size) == size);
	os_close_file(fd);

	bench_words = bench_array(size / 2, sizeof(*bench_words));
	while ((line = strsep(&text, "\n"))) {
		if (*line && strlen(line) + 2 <= BENCH_LONG_KEY)
			bench_words[nr++] = line;
	}
	return nr;
}
