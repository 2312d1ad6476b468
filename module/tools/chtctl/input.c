// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* The FILE of a command: reads its pairs, and finds them by key. */
#include "chtctl.h"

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

static void print_progress(size_t nr)
{
	progress("reading", nr, 0);
}

/* Read all of @file, or die. */
struct pairs input_read(const char *file, struct format format)
{
	struct parse_options options = {
		.format = format,
		/* Endless input should meet a message before it meets the OOM killer. */
		.max_bytes = half_of_memory() < SIZE_MAX / 4 ? half_of_memory() : SIZE_MAX / 4,
		.report = print_report,
		.progress = print_progress,
		.arg = (void *)input_name(file),
	};
	FILE *in = strcmp(file, "-") ? fopen(file, "r") : stdin;
	struct pairs pairs;

	if (!in)
		die(file, "%s", strerror(errno));
	options.format.named_csv = !strcasecmp(strrchr(file, '.') ?: "", ".csv");
	if (!parse_pairs(in, &options, &pairs))
		exit(EXIT_TROUBLE);
	progress_clear();
	if (in != stdin)
		fclose(in);
	return pairs;
}

/*
 * The slot that holds @key, or the empty one where it belongs. This shares no code with the
 * module, so that verify can check that.
 */
static const struct pair **find_slot(const struct index *index, const char *key, size_t len)
{
	__u64 hash = 0xcbf29ce484222325;	/* FNV-1a */
	size_t i;

	for (i = 0; i < len; i++)
		hash = (hash ^ (unsigned char)key[i]) * 0x100000001b3;

	for (i = hash ^ hash >> 32; ; i++) {
		const struct pair **slot = &index->slots[i & index->mask];

		if (!*slot || ((*slot)->key_len == len && !memcmp((*slot)->key, key, len)))
			return slot;
	}
}

const struct pair *index_find(const struct index *index, const char *key, size_t len)
{
	return *find_slot(index, key, len);
}

struct index index_build(const struct pairs *pairs)
{
	const struct pair *pair = NULL, **slot;
	struct index index = {};

	while (index.mask + 1 < 2 * pairs->nr)
		index.mask = 2 * index.mask + 1;
	index.slots = check_alloc(calloc(index.mask + 1, sizeof(*slot)));

	while ((pair = pairs_next(pairs, pair))) {
		slot = find_slot(&index, pair->key, pair->key_len);
		if (!*slot) {
			index.nr++;
		} else if (!index.repeat_line) {
			index.repeat_line = pair->line_nr;
			index.repeated_line = (*slot)->line_nr;
		}
		*slot = pair;
	}
	return index;
}
