// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Check a table against a file, with keys that must be there and keys that must not. */
#include "chtctl.h"

/* An absent key is the start of a real one, a NUL and a serial number. */
#define STEM_MAX	32
#define ABSENT_MAX	(STEM_MAX + 1 + sizeof(__u64))

#define REPORTS_MAX	10

struct verifier {
	struct device dev;
	const char *file;
	struct index index;
	__u64 serial;
	size_t present, missing, wrong, absent, unexpected;

	/* The batch. Its values fill at most @values. */
	const struct pair *pairs[BATCH_SIZE];
	struct chtable_ioc_item items[BATCH_SIZE];
	char absent_keys[BATCH_SIZE][ABSENT_MAX];
	char values[CHTABLE_VALUE_MAX];
};

/* Fill the batch with pairs from *@next on that no later line overrides. */
static unsigned int gather(struct verifier *v, const struct pairs *pairs, const struct pair **next)
{
	const struct pair *pair;
	unsigned int nr = 0;
	size_t used = 0;

	for (pair = *next; pair && nr < BATCH_SIZE; pair = pairs_next(pairs, pair)) {
		if (index_find(&v->index, pair->key, pair->key_len) != pair)
			continue;
		if (pair->value_len > sizeof(v->values) - used)
			break;
		v->pairs[nr] = pair;
		v->items[nr++] = device_item(pair->key, pair->key_len, v->values + used,
					     pair->value_len);
		used += pair->value_len;
	}
	*next = pair;
	return nr;
}

static bool found(const struct verifier *v, const struct chtable_ioc_item *item)
{
	if (item->status && item->status != -ERANGE && item->status != -ENOENT)
		die(v->dev.name, "%s", device_strerror(-item->status));
	return item->status != -ENOENT;
}

static void mismatch(struct verifier *v, size_t *count, const struct pair *pair, const char *what)
{
	if (v->missing + v->wrong < REPORTS_MAX)
		complain(v->file, "line %zu: %s", pair->line_nr, what);
	++*count;
}

static void check_present(struct verifier *v, unsigned int nr)
{
	unsigned int i;

	device_batch(v->dev, CHTABLE_OP_GET, v->items, nr);
	for (i = 0; i < nr; i++) {
		const struct chtable_ioc_item *item = &v->items[i];
		const struct pair *pair = v->pairs[i];

		if (!found(v, item))
			mismatch(v, &v->missing, pair, "the key is missing");
		else if (item->value_len != pair->value_len ||
			 memcmp((void *)(uintptr_t)item->value, pair_value(pair), pair->value_len))
			mismatch(v, &v->wrong, pair, "the key has another value");
		else
			v->present++;
	}
}

static struct chtable_ioc_item absent_item(struct verifier *v, const struct pair *like, char *key)
{
	size_t stem = like->key_len < STEM_MAX ? like->key_len : STEM_MAX;
	size_t len = stem + 1 + sizeof(v->serial);

	memcpy(key, like->key, stem);
	key[stem] = '\0';
	do {
		v->serial++;
		memcpy(key + stem + 1, &v->serial, sizeof(v->serial));
	} while (index_find(&v->index, key, len));
	return device_item(key, len, NULL, 0);
}

static void check_absent(struct verifier *v, unsigned int nr)
{
	unsigned int i;

	for (i = 0; i < nr; i++)
		v->items[i] = absent_item(v, v->pairs[i], v->absent_keys[i]);
	device_batch(v->dev, CHTABLE_OP_GET, v->items, nr);
	for (i = 0; i < nr; i++) {
		if (found(v, &v->items[i]))
			v->unexpected++;
		else
			v->absent++;
	}
}

int cmd_verify(const struct args *args)
{
	struct verifier *v = check_alloc(calloc(1, sizeof(*v)));
	const struct pair *next;
	struct pairs pairs;
	unsigned int nr;
	bool ok;

	v->dev = device_attach(args->name, O_RDONLY);
	v->file = input_name(args->file);
	pairs = input_read(args->file, args->format);
	v->index = index_build(&pairs);

	for (next = pairs_next(&pairs, NULL); next;) {
		progress("verifying", v->absent + v->unexpected, v->index.nr);
		nr = gather(v, &pairs, &next);
		check_present(v, nr);
		check_absent(v, nr);
	}
	progress_clear();

	printf("present %zu\nmissing %zu\nwrong %zu\nabsent %zu\nunexpected %zu\n",
	       v->present, v->missing, v->wrong, v->absent, v->unexpected);
	ok = v->present == v->index.nr && v->absent == v->index.nr;
	free(v->index.slots);
	free(v);
	pairs_free(&pairs);
	return ok ? 0 : EXIT_MISMATCH;
}
