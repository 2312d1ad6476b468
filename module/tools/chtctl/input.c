// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The FILE of a command: opens it, parses it and prints what the parser says. */
#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "input.h"
#include "output.h"

const char *input_name(const char *file)
{
	return strcmp(file, "-") ? file : "standard input";
}

static void print_report(void *name, enum parse_level level, size_t line_nr, const char *message)
{
	const char *kind = level == PARSE_WARNING ? "warning: " : "";

	if (line_nr)
		complain(name, "line %zu: %s%s", line_nr, kind, message);
	else
		complain(name, "%s%s", kind, message);
}

static void print_progress(void *name __always_unused, size_t nr)
{
	progress("reading", nr, 0);
}

/* Endless input should meet a message before it meets the OOM killer. */
static size_t memory_limit(void)
{
	__u64 half = (__u64)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 2;

	return half < SIZE_MAX / 4 ? half : SIZE_MAX / 4;
}

static bool is_named_csv(const char *file)
{
	const char *dot = strrchr(file, '.');

	return dot && !strcasecmp(dot, ".csv");
}

/* Read all of @file, or die. */
void input_read(const char *file, struct format format, struct pairs *pairs)
{
	struct parse_options options = {
		.format = format,
		.max_bytes = memory_limit(),
		.report = print_report,
		.progress = print_progress,
		.arg = (void *)input_name(file),
	};
	FILE *in = strcmp(file, "-") ? fopen(file, "r") : stdin;

	if (!in)
		die(file, "%s", strerror(errno));
	options.format.named_csv = is_named_csv(file);
	if (!parse_pairs(in, &options, pairs))
		exit(EXIT_TROUBLE);
	progress_clear();
	if (in != stdin)
		fclose(in);
}
