// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Prints all the pairs of a table, as a dump or as CSV. */
#include "chtctl.h"

#define DUMP_BUF_LEN	(256 * 1024)

/* What a walk does with each entry. */
enum pass {
	PRINT_PLAIN,
	CHECK_CSV,
	PRINT_CSV,
};

struct dump {
	struct device dev;
	bool to_terminal;
	size_t nr_formulas;
	char *formula_key;	/* of the first such entry, as messages show it */
};

/* The value follows the key in memory. */
static void visit(struct dump *dump, enum pass pass, const char *key, size_t key_len,
		  size_t value_len)
{
	if (pass == PRINT_PLAIN) {
		pair_print(stdout, key, key_len, value_len);
		return;
	}

	/* Check in both passes, since the table may change between them. */
	if (!csv_can_hold(key, key_len) || !csv_can_hold(key + key_len, value_len))
		die(dump->dev.name,
		    "the entry with the key %s is not text, so CSV cannot hold it; chtctl dump without --csv writes any bytes",
		    field_short(key, key_len));
	if (dump->to_terminal && csv_hides_text(key, key_len + value_len))
		die(dump->dev.name,
		    "the entry with the key %s has a character that a terminal would hide; send the CSV to a file, or leave out --csv",
		    field_short(key, key_len));
	if (pass == CHECK_CSV)
		return;

	if ((csv_is_formula(key, key_len) || csv_is_formula(key + key_len, value_len)) &&
	    !dump->nr_formulas++)
		dump->formula_key = check_alloc(strdup(field_short(key, key_len)));
	csv_print_pair(stdout, key, key_len, value_len);
}

static void walk(struct dump *dump, enum pass pass)
{
	struct chtable_ioc_next next = { .buf_len = DUMP_BUF_LEN };
	char *at, *buf = check_alloc(malloc(next.buf_len));

	for (;;) {
		next.buf = (uintptr_t)buf;
		if (!device_call(dump->dev, CHTABLE_IOC_NEXT, &next, ERANGE)) {
			next.buf_len = next.len;
			buf = check_alloc(realloc(buf, next.buf_len));
			continue;
		}
		if (!next.nr)
			break;
		for (at = buf; at < buf + next.len;) {
			const struct chtable_ioc_record *record = (const void *)at;

			visit(dump, pass, at + sizeof(*record), record->key_len, record->value_len);
			check_stdout();
			at += CHTABLE_RECORD_SIZE(record->key_len, record->value_len);
		}
	}
	free(buf);
}

int cmd_dump(const struct args *args)
{
	struct dump dump = {
		.dev = device_attach(args->name, O_RDONLY),
		.to_terminal = isatty(STDOUT_FILENO),
	};

	/* Check first, so that a refusal leaves no partial file that looks complete. */
	if (args->format.csv)
		walk(&dump, CHECK_CSV);
	walk(&dump, args->format.csv ? PRINT_CSV : PRINT_PLAIN);
	if (dump.nr_formulas)
		complain(args->name,
			 "warning: a spreadsheet would take a cell for a formula in %zu of the entries, first in the one with the key %s; import both columns as text",
			 dump.nr_formulas, dump.formula_key);
	free(dump.formula_key);
	return 0;
}
