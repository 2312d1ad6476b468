// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Extendible hashing: a flat directory on the low bits of the hash, which
 * doubles, and pages of unordered entries, which split.
 */
#include "scheme.h"

/* With 8, the fullest page alone would make the directory larger than the pages. */
#define CAPACITY	16

struct page {
	/* How many values the hash bits that all its entries share can take. */
	u32 span;
	u32 count;
	struct entry entries[CAPACITY];
};

static struct {
	u32 size, pages;
	struct page **directory;
} t;

static struct page *page_of(u64 key)
{
	return t.directory[hash_of(key) & (t.size - 1)];
}

static struct entry *search(struct page *page, u64 key)
{
	struct entry *e;

	for (e = page->entries; e < page->entries + page->count; e++) {
		tally(probes, 1);
		if (e->key == key)
			return e;
	}
	return NULL;
}

static void split(struct page *page, u32 hash)
{
	struct page old = *page, *upper = zeroed(1, sizeof(*upper)), *to;
	u32 i;

	if (old.span == t.size) {
		t.directory = resized(t.directory, 2 * t.size, 2 * t.size, sizeof(page));
		memcpy(t.directory + t.size, t.directory, t.size * sizeof(page));
		/* References, not entries; but this is the scheme's long step. */
		tally(moved, t.size);
		t.size *= 2;
	}
	*page = (struct page){ .span = 2 * old.span };
	upper->span = page->span;
	t.pages++;
	for (i = hash % old.span + old.span; i < t.size; i += page->span)
		t.directory[i] = upper;
	for (i = 0; i < old.count; i++, tally(moved, 1)) {
		to = page_of(old.entries[i].key);
		to->entries[to->count++] = old.entries[i];
	}
}

static void create(int variant, size_t slots)
{
	t = (typeof(t)){ 1, 1, zeroed(1, sizeof(*t.directory)) };
	t.directory[0] = zeroed(1, sizeof(struct page));
	t.directory[0]->span = 1;
}

static bool insert(u64 *obj)
{
	struct page *page = page_of(*obj);

	if (search(page, *obj))
		return false;
	for (; page->count == CAPACITY; page = page_of(*obj))
		split(page, hash_of(*obj));
	page->entries[page->count++] = (struct entry){ *obj, obj };
	return true;
}

static u64 *lookup(u64 key)
{
	struct entry *e = search(page_of(key), key);

	return e ? e->obj : NULL;
}

static u64 *remove_key(u64 key)
{
	struct page *page = page_of(key);
	struct entry *e = search(page, key);
	u64 *obj = e ? e->obj : NULL;

	if (e)
		*e = page->entries[--page->count];
	return obj;
}

static size_t bytes(void)
{
	return t.size * sizeof(*t.directory) + t.pages * sizeof(struct page);
}

/* Going down, a page's last reference is the one below its span. */
static void destroy(void)
{
	while (t.size--) {
		if (t.size < t.directory[t.size]->span)
			free(t.directory[t.size]);
	}
	free(t.directory);
}

const struct scheme extendible[] = { { "extendible", 0, true, OPERATIONS }, { } };
