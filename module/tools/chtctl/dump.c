// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Prints all the pairs of a table, as a dump or as CSV. */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <unistd.h>

#include "commands.h"
#include "device.h"
#include "output.h"

#define DUMP_BUF_LEN	(256 * 1024)

struct dump {
	struct device dev;
	bool to_terminal;
	size_t nr_formulas;
	char *formula_key;	/* of the first such entry, as messages show it */
};

/* Call @visit for each entry. The value follows the key in memory. */
static void walk(struct dump *dump, void (*visit)(struct dump *dump, const char *key,
						  size_t key_len, size_t value_len))
{
	struct chtable_ioc_next next = { .buf_len = DUMP_BUF_LEN };
	char *at, *buf = xcalloc(next.buf_len, 1);

	for (;;) {
		next.buf = (uintptr_t)buf;
		if (!device_try(dump->dev, CHTABLE_IOC_NEXT, &next, ERANGE)) {
			free(buf);
			next.buf_len = next.len;
			buf = xcalloc(next.buf_len, 1);
			continue;
		}
		if (!next.nr)
			break;
		for (at = buf; at < buf + next.len;) {
			const struct chtable_ioc_record *record = (const void *)at;

			visit(dump, at + sizeof(*record), record->key_len, record->value_len);
			check_stdout();
			at += CHTABLE_RECORD_SIZE(record->key_len, record->value_len);
		}
	}
	free(buf);
}

static void print_plain(struct dump *dump __always_unused, const char *key, size_t key_len,
			size_t value_len)
{
	pair_print(stdout, key, key_len, value_len);
}

static char *show_key(const char *key, size_t len)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out)
		field_print_short(out, key, len);
	if (!out || fclose(out))
		die(NULL, "out of memory");
	return text;
}

static void check_csv(struct dump *dump, const char *key, size_t key_len, size_t value_len)
{
	if (!csv_can_hold(key, key_len) || !csv_can_hold(key + key_len, value_len))
		die(dump->dev.name,
		    "the entry with the key %s is not text, so CSV cannot hold it; chtctl dump without --csv writes any bytes",
		    show_key(key, key_len));
	if (dump->to_terminal && csv_hides_text(key, key_len + value_len))
		die(dump->dev.name,
		    "the entry with the key %s has a character that a terminal would hide; send the CSV to a file, or leave out --csv",
		    show_key(key, key_len));
}

static void print_csv(struct dump *dump, const char *key, size_t key_len, size_t value_len)
{
	/* The table may have changed since the first walk. */
	check_csv(dump, key, key_len, value_len);
	if ((csv_is_formula(key, key_len) || csv_is_formula(key + key_len, value_len)) &&
	    !dump->nr_formulas++)
		dump->formula_key = show_key(key, key_len);
	csv_print_pair(stdout, key, key_len, value_len);
}

int cmd_dump(const struct args *args)
{
	struct dump dump = {
		.dev = device_attach(args->name, O_RDONLY),
		.to_terminal = isatty(STDOUT_FILENO),
	};

	if (!args->format.csv) {
		walk(&dump, print_plain);
		return 0;
	}

	/* Check first, so that a refusal leaves no partial file that looks complete. */
	walk(&dump, check_csv);
	walk(&dump, print_csv);
	if (dump.nr_formulas)
		complain(args->name,
			 "warning: a spreadsheet would take a cell for a formula in %zu of the entries, first in the one with the key %s; import both columns as text",
			 dump.nr_formulas, dump.formula_key);
	free(dump.formula_key);
	return 0;
}
