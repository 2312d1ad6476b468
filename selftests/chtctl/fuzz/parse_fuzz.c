// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for chtctl's parser. Each input is used twice: as a file,
 * and as the bytes of one key and value. Whatever pairs result must come back
 * from their dump unchanged.
 */
#undef NDEBUG
#include <assert.h>
#include <linux/chtable.h>
#include <stdint.h>
#include <string.h>

#include "field.h"
#include "parse.h"
#include "utf8.h"

/* Small enough that an input of many short lines exceeds it. */
#define MAX_BYTES	1024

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

	/* An error is the last word. */
	assert(!reports->errors && line_nr && *message);
	check_printable(message, strlen(message), "");
	if (level == PARSE_ERROR)
		reports->errors++;
	else
		reports->warnings++;
}

static struct reports parse(const void *text, size_t len, size_t max_bytes, struct pairs *pairs)
{
	struct reports reports = {};
	const struct parse_options options = {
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
	assert(reports.warnings < NR_FIELD_KINDS);
	for (; (pair = pairs_next(pairs, pair)); nr++) {
		assert(pair->line_nr > line_nr && pair->line_nr <= len);
		line_nr = pair->line_nr;
	}
	assert(nr == pairs->nr);
	return reports;
}

static void check_round_trip(const struct pairs *pairs)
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
		pair_print(out, pair->key, pair->key_len, pair->value_len);
	fclose(out);
	check_printable(dump, len, "\t\n");

	/* A dump quotes all that would draw a warning, but for an empty first value. */
	reports = parse(dump, len, SIZE_MAX, &again);
	assert(!reports.errors);
	assert(reports.warnings <= (pairs->nr && !pairs_next(pairs, NULL)->value_len));
	assert(again.nr == pairs->nr);
	while ((pair = pairs_next(pairs, pair))) {
		twin = pairs_next(&again, twin);
		assert(twin->key_len == pair->key_len && twin->value_len == pair->value_len);
		assert(!memcmp(twin->key, pair->key, pair->key_len + pair->value_len));
	}
	pairs_free(&again);
	free(dump);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *bytes = (const char *)data;
	struct pairs pairs;
	size_t key_len;

	parse(data, size, MAX_BYTES, &pairs);
	check_round_trip(&pairs);
	pairs_free(&pairs);

	/* The last byte says where the key ends. */
	if (!size-- || size > CHTABLE_VALUE_MAX)
		return 0;
	key_len = data[size] % (size + 1);
	if (!pairs_add(&pairs, 1, bytes, key_len, bytes + key_len, size - key_len))
		abort();
	check_round_trip(&pairs);
	pairs_free(&pairs);
	return 0;
}
