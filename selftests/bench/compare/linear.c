// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Linear hashing. A bucket is a page of two entries and a chain of overflow
 * pages. An insert that overflows any bucket splits the one at the split pointer.
 */
#include "scheme.h"

#define CAPACITY	2

struct page {
	struct entry entries[CAPACITY];
	struct page *next;
};

static struct {
	/* The buckets before @split, and from @base on, use one more bit of the hash. */
	u32 base, split;
	size_t overflows;
	/* Room for twice @base, of which only those in use are ever touched. */
	struct page *buckets;
} t;

static struct page *bucket_of(u64 key)
{
	u32 hash = hash_of(key), bucket = hash & (t.base - 1);

	return &t.buckets[bucket < t.split ? hash & (2 * t.base - 1) : bucket];
}

/* The used entry after @e in the chain of *@page, or the first for NULL. */
static struct entry *next_entry(struct page **page, struct entry *e)
{
	for (; *page; *page = (*page)->next, e = NULL) {
		for (e = e ? e + 1 : (*page)->entries; e < (*page)->entries + CAPACITY; e++) {
			if (e->obj)
				return e;
		}
	}
	return NULL;
}

static struct entry *search(u64 key)
{
	struct page *page = bucket_of(key);
	struct entry *e = NULL;

	while ((e = next_entry(&page, e)) && (tally(probes, 1), e->key != key))
		;
	return e;
}

/* True if the entry went to an overflow page. */
static bool place(struct entry entry)
{
	struct page *first = bucket_of(entry.key), *page;
	unsigned int i;

	for (page = first;; page = page->next) {
		for (i = 0; i < CAPACITY; i++) {
			if (!page->entries[i].obj) {
				page->entries[i] = entry;
				return page != first;
			}
		}
		if (!page->next) {
			page->next = zeroed(1, sizeof(*page));
			t.overflows++;
		}
	}
}

static void free_overflow(struct page *page)
{
	struct page *next;

	for (page = page->next; page; page = next, t.overflows--) {
		next = page->next;
		free(page);
	}
}

static void split(void)
{
	struct page old = t.buckets[t.split], *page = &old;
	struct entry *e = NULL;

	t.buckets[t.split] = (struct page){ };
	t.buckets[t.base + t.split++] = (struct page){ };
	for (; (e = next_entry(&page, e)); tally(moved, 1))
		place(*e);
	free_overflow(&old);

	if (t.split == t.base) {
		t.split = 0;
		t.base *= 2;
		t.buckets = resized(t.buckets, 2 * t.base, 2 * t.base, sizeof(*t.buckets));
	}
}

static void create(int variant, size_t slots)
{
	t = (typeof(t)){ .base = 2, .buckets = zeroed(4, sizeof(*t.buckets)) };
}

static bool insert(u64 *obj)
{
	if (search(*obj))
		return false;
	if (place((struct entry){ *obj, obj }))
		split();
	return true;
}

static u64 *lookup(u64 key)
{
	struct entry *e = search(key);

	return e ? e->obj : NULL;
}

static u64 *remove_key(u64 key)
{
	struct entry *e = search(key);
	u64 *obj = e ? e->obj : NULL;

	if (e)
		e->obj = NULL;
	return obj;
}

static size_t bytes(void)
{
	return (t.base + t.split + t.overflows) * sizeof(struct page);
}

static void destroy(void)
{
	u32 i;

	for (i = 0; i < t.base + t.split; i++)
		free_overflow(&t.buckets[i]);
	free(t.buckets);
}

size_t linear_hashing_bucket(size_t bucket, u64 *keys)
{
	struct page *page = bucket < t.base + t.split ? &t.buckets[bucket] : NULL;
	struct entry *e = NULL;
	size_t nr = 0;

	while ((e = next_entry(&page, e)))
		keys[nr++] = e->key;
	return nr;
}

size_t linear_hashing_split(void)
{
	return t.split;
}

const struct scheme linear_hashing[] = { { "linear-hashing", 0, true, OPERATIONS }, { } };
