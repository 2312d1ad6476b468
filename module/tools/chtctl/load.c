// SPDX-License-Identifier: GPL-2.0
/* Put or delete all the keys of a file, in batches. */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>

#include "commands.h"
#include "device.h"
#include "input.h"
#include "output.h"

/* Apply @op to each pair. Return how many succeeded, or die at a bad batch. */
static size_t apply(struct device dev, unsigned int op, const struct pairs *pairs,
		    const char *file)
{
	static struct chtable_ioc_item items[BATCH_SIZE];
	static size_t line_nrs[BATCH_SIZE];
	const struct pair *pair = pairs_next(pairs, NULL);
	bool put = op == CHTABLE_OP_PUT;
	size_t done = 0, succeeded = 0;
	unsigned int i, nr;

	for (; pair; done += nr) {
		progress(put ? "storing" : "deleting", done, pairs->nr);
		for (nr = 0; pair && nr < BATCH_SIZE; nr++, pair = pairs_next(pairs, pair)) {
			items[nr] = (struct chtable_ioc_item){
				.key = (uintptr_t)pair->key,
				.key_len = pair->key_len,
				.value = (uintptr_t)pair_value(pair),
				.value_len = pair->value_len,
			};
			line_nrs[nr] = pair->line_nr;
		}

		device_batch(dev, op, items, nr);
		for (i = 0; i < nr; i++) {
			if (!items[i].status)
				succeeded++;
			else if (put || items[i].status != -ENOENT)
				die(input_name(file),
				    "line %zu: %s; earlier lines were applied, and some later ones may be",
				    line_nrs[i], device_strerror(-items[i].status));
		}
	}
	progress_clear();
	return succeeded;
}

static void print_pairs(const struct pairs *pairs)
{
	const struct pair *pair = NULL;

	while ((pair = pairs_next(pairs, pair))) {
		pair_print(stdout, pair->key, pair->key_len, pair->value_len);
		check_stdout();
	}
}

int cmd_load(const struct args *args)
{
	struct pairs pairs;

	input_read(args->file, &pairs);
	if (args->option)
		print_pairs(&pairs);
	else
		printf("loaded %zu\n",
		       apply(device_create(args->name, true), CHTABLE_OP_PUT, &pairs, args->file));
	pairs_free(&pairs);
	return 0;
}

int cmd_unload(const struct args *args)
{
	struct device dev = device_attach(args->name, O_RDWR);
	struct pairs pairs;

	input_read(args->file, &pairs);
	printf("deleted %zu\n", apply(dev, CHTABLE_OP_DELETE, &pairs, args->file));
	pairs_free(&pairs);
	return 0;
}
