// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Puts or deletes all the keys of a file. */
#include "chtctl.h"

static struct chtable_ioc_item pair_item(const struct pair *pair)
{
	return device_item(pair->key, pair->key_len, pair_value(pair), pair->value_len);
}

/* A batch would go on after a put fails, and store some later lines but not others. */
static void store(struct device dev, const struct pairs *pairs, const char *file)
{
	const struct pair *pair = NULL;
	size_t done;
	int err;

	for (done = 0; (pair = pairs_next(pairs, pair)); done++) {
		if (!(done % BATCH_SIZE))
			progress("storing", done, pairs->nr);
		err = device_put(dev, pair_item(pair));
		if (err == EIDRM)
			die(dev.name, "%s", device_strerror(err));
		if (err)
			die(input_name(file),
			    "line %zu: %s; stored %zu of %zu pairs, which are those before this line",
			    pair->line_nr, explain_failed_put(dev, err), done, pairs->nr);
	}
	progress_clear();
}

/* Return how many of the keys were in the table. */
static size_t delete(struct device dev, const struct pairs *pairs, const char *file)
{
	static struct chtable_ioc_item items[BATCH_SIZE];
	static size_t line_nrs[BATCH_SIZE];
	const struct pair *pair = pairs_next(pairs, NULL);
	size_t done = 0, deleted = 0;
	unsigned int i, nr;

	for (; pair; done += nr) {
		progress("deleting", done, pairs->nr);
		for (nr = 0; pair && nr < BATCH_SIZE; nr++, pair = pairs_next(pairs, pair)) {
			items[nr] = pair_item(pair);
			line_nrs[nr] = pair->line_nr;
		}

		device_batch(dev, CHTABLE_OP_DELETE, items, nr);
		for (i = 0; i < nr; i++) {
			if (!items[i].status)
				deleted++;
			else if (items[i].status != -ENOENT)
				die(input_name(file),
				    "line %zu: %s; the keys before it are deleted, and some later ones may be",
				    line_nrs[i], device_strerror(-items[i].status));
		}
	}
	progress_clear();
	return deleted;
}

static void print_pairs(const struct pairs *pairs)
{
	const struct pair *pair = NULL;

	while ((pair = pairs_next(pairs, pair))) {
		pair_print(stdout, pair->key, pair->key_len, pair->value_len);
		check_stdout();
	}
}

static void warn_of_repeats(const struct pairs *pairs, const char *file)
{
	struct index index = index_build(pairs);

	if (index.repeat_line)
		complain(input_name(file),
			 "line %zu: warning: the key is also on line %zu; %zu of %zu lines repeated a key, and the last value wins; if the keys are in another column, choose it with --key",
			 index.repeat_line, index.repeated_line, pairs->nr - index.nr, pairs->nr);
	free(index.slots);
}

int cmd_load(const struct args *args)
{
	struct pairs pairs = input_read(args->file, args->format);

	warn_of_repeats(&pairs, args->file);
	if (args->dry_run) {
		print_pairs(&pairs);
	} else {
		store(device_create(args->name, true), &pairs, args->file);
		printf("loaded %zu\n", pairs.nr);
	}
	pairs_free(&pairs);
	return 0;
}

int cmd_unload(const struct args *args)
{
	struct device dev = device_attach(args->name, O_RDWR);
	struct pairs pairs = input_read(args->file, args->format);

	printf("deleted %zu\n", delete(dev, &pairs, args->file));
	pairs_free(&pairs);
	return 0;
}
