// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A libFuzzer target for chtctl's parser. Each input is used twice: as a file, whose
 * last three bytes choose the options, and as the bytes of one key and value. Whatever
 * pairs result must come back unchanged from their dump and, if they are text, from CSV.
 */
#undef NDEBUG
#include <assert.h>
#include <linux/chtable.h>
#include <stdint.h>
#include <string.h>

#include "format/internal.h"

/* Small enough that an input of many short lines exceeds it. */
#define MAX_BYTES	1024

/* Each kind of warning comes once at most, and there are fewer kinds than this. */
#define WARNINGS_MAX	16

struct reports {
	unsigned int warnings;
	unsigned int errors;
};

/* Messages and dumps go to terminals: they are UTF-8, with no controls but @allowed. */
static void check_printable(const char *text, size_t len, const char *allowed)
{
	size_t i, n;
	__u32 c;

	for (i = 0; i < len; i += n) {
		n = utf8_decode(text + i, len - i, &c);
		assert(n && c);
		assert((c >= 0x20 && c < 0x7f) || c >= 0xa0 || strchr(allowed, c));
	}
}

static void count_report(void *arg, enum parse_level level, size_t line_nr, const char *message)
{
	struct reports *reports = arg;

	/* An error is the last word, and only a bad option has no line. */
	assert(!reports->errors && *message);
	assert(line_nr || (level == PARSE_ERROR && strstr(message, "--")));
	check_printable(message, strlen(message), "");
	if (level == PARSE_ERROR)
		reports->errors++;
	else
		reports->warnings++;
}

static struct reports parse(const void *text, size_t len, struct format format, size_t max_bytes,
			    struct pairs *pairs)
{
	struct reports reports = {};
	const struct parse_options options = {
		.format = format,
		.max_bytes = max_bytes,
		.report = count_report,
		.arg = &reports,
	};
	FILE *in = fmemopen((void *)text, len, "r");
	const struct pair *pair = NULL;
	size_t nr = 0, line_nr = 0;
	bool ok;

	assert(in);
	ok = parse_pairs(in, &options, pairs);
	fclose(in);

	assert(ok == !reports.errors);
	assert(ok || (!pairs->nr && !pairs->buf.data));
	assert(pairs->buf.len <= max_bytes);
	assert(reports.warnings < WARNINGS_MAX);
	for (; (pair = pairs_next(pairs, pair)); nr++) {
		assert(pair->line_nr > line_nr && pair->line_nr <= len);
		line_nr = pair->line_nr;
	}
	assert(nr == pairs->nr);
	return reports;
}

static bool is_text(const struct pairs *pairs)
{
	const struct pair *pair = NULL;

	while ((pair = pairs_next(pairs, pair)))
		if (!csv_can_hold(pair->key, pair->key_len) ||
		    !csv_can_hold(pair_value(pair), pair->value_len))
			return false;
	return true;
}

/* A first pair that looks like a title or a comment can draw a warning even in a dump. */
static unsigned int warnings_allowed(const struct pairs *pairs, struct format format)
{
	const struct pair *first = pairs_next(pairs, NULL);

	if (!first)
		return 0;
	return !first->value_len + format.named_csv +
	       (!format.csv && first->key_len && first->key[0] == '#');
}

static void check_round_trip(const struct pairs *pairs, struct format format)
{
	const struct pair *pair = NULL, *twin = NULL;
	struct reports reports;
	struct pairs again;
	char *dump;
	size_t len;
	FILE *out;

	out = open_memstream(&dump, &len);
	assert(out);
	while ((pair = pairs_next(pairs, pair)))
		(format.csv ? csv_print_pair : pair_print)(out, pair->key, pair->key_len,
							   pair->value_len);
	fclose(out);
	check_printable(dump, len, format.csv ? "\t\n\r" : "\t\n");

	reports = parse(dump, len, format, SIZE_MAX, &again);
	assert(!reports.errors);
	assert(reports.warnings <= warnings_allowed(pairs, format));
	assert(again.nr == pairs->nr);
	while ((pair = pairs_next(pairs, pair))) {
		twin = pairs_next(&again, twin);
		assert(twin->key_len == pair->key_len && twin->value_len == pair->value_len);
		assert(!memcmp(twin->key, pair->key, pair->key_len + pair->value_len));
	}
	pairs_free(&again);
	free(dump);
}

static void check_round_trips(struct pairs *pairs, bool variant)
{
	check_round_trip(pairs, (struct format){ .named_csv = variant });
	if (is_text(pairs))
		check_round_trip(pairs, (struct format){ .csv = true, .comments = variant });
	pairs_free(pairs);
}

/* Any format that the command line can give. The C library has ASCII and UCS-2 built in. */
static struct format pick_format(const uint8_t *bytes)
{
	static const char *const separators[] = { NULL, NULL, NULL, "\t", ",", " ", "#", "§" };
	static const char *const columns[] = { NULL, NULL, NULL, "1", "2", "3", "0", "a" };
	static const char *const encodings[] = {
		NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, "utf-8",
		"cp1252", "latin1", "utf-16le", "utf-32be", "ascii", "ucs-2le",
	};
	struct format format = {
		.csv = bytes[0] & 1,
		.named_csv = bytes[0] & 2,
		.header = bytes[0] & 4,
		.comments = bytes[0] & 8,
		.keys_only = bytes[0] & 16,
		.whitespace = (bytes[0] & 0x61) == 0x60,
		.key = columns[bytes[1] % ARRAY_SIZE(columns)],
		.value = columns[(bytes[1] >> 3) % ARRAY_SIZE(columns)],
		.encoding = encodings[bytes[2] % ARRAY_SIZE(encodings)],
	};

	if (!format.whitespace)
		format.separator = separators[(bytes[2] >> 4) % ARRAY_SIZE(separators)];
	return format;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *bytes = (const char *)data;
	struct pairs pairs;
	size_t key_len;
	bool variant;

	if (size < 3 || size > CHTABLE_KEY_MAX)
		return 0;
	size -= 3;
	variant = data[size] & 0x80;

	parse(data, size, pick_format(data + size), MAX_BYTES, &pairs);
	check_round_trips(&pairs, variant);

	key_len = data[size + 1] % (size + 1);
	if (!pairs_add(&pairs, 1, bytes, key_len, bytes + key_len, size - key_len))
		abort();
	check_round_trips(&pairs, variant);
	return 0;
}
