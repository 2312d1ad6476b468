// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Separate chaining. At one entry per bucket it doubles: at once, or over two
 * tables, two buckets at each insert.
 */
#include "scheme.h"

enum { AT_ONCE, INCREMENTAL };

struct node {
	struct entry entry;
	struct node *next;
};

static struct {
	int variant;
	bool fixed;
	u32 size, count;
	struct node **heads;
	/* The table of half the size, whose first @left buckets are still in use. */
	struct node **old;
	u32 left;
} t;

static struct node **head_of(u64 key)
{
	u32 hash = hash_of(key);

	if (t.left && hash % (t.size / 2) < t.left)
		return &t.old[hash % (t.size / 2)];
	return &t.heads[hash % t.size];
}

static struct node **link_to(u64 key)
{
	struct node **link = head_of(key);

	while (*link && (tally(probes, 1), (*link)->entry.key != key))
		link = &(*link)->next;
	return link;
}

static void rehash(u32 buckets)
{
	struct node *node, *next, **head;

	while (t.left && buckets--) {
		for (node = t.old[--t.left]; node; node = next, tally(moved, 1)) {
			next = node->next;
			head = head_of(node->entry.key);
			node->next = *head;
			*head = node;
		}
	}
	if (!t.left) {
		free(t.old);
		t.old = NULL;
	}
}

static void create(int variant, size_t slots)
{
	t = (typeof(t)){ .variant = variant, .fixed = slots, .size = slots ?: 8 };
	t.heads = zeroed(t.size, sizeof(*t.heads));
}

static bool insert(u64 *obj)
{
	struct node **link = link_to(*obj);

	if (*link)
		return false;
	*link = zeroed(1, sizeof(**link));
	(*link)->entry = (struct entry){ *obj, obj };

	if (++t.count > t.size && !t.fixed) {
		t.old = t.heads;
		t.left = t.size;
		t.size *= 2;
		t.heads = zeroed(t.size, sizeof(*t.heads));
	}
	if (t.old)
		rehash(t.variant == INCREMENTAL ? 2 : t.left);
	return true;
}

static u64 *lookup(u64 key)
{
	struct node *node = *link_to(key);

	return node ? node->entry.obj : NULL;
}

static u64 *remove_key(u64 key)
{
	struct node **link = link_to(key), *node = *link;
	u64 *obj;

	if (!node)
		return NULL;
	obj = node->entry.obj;
	*link = node->next;
	free(node);
	t.count--;
	return obj;
}

static size_t bytes(void)
{
	return (t.size + (t.old ? t.size / 2 : 0)) * sizeof(*t.heads) +
	       t.count * sizeof(struct node);
}

static void destroy(void)
{
	struct node *node, *next;

	rehash(t.left);
	while (t.size--) {
		for (node = t.heads[t.size]; node; node = next) {
			next = node->next;
			free(node);
		}
	}
	free(t.heads);
}

const struct scheme chaining[] = {
	{ "chaining", AT_ONCE, false, OPERATIONS },
	{ "chaining-incremental", INCREMENTAL, false, OPERATIONS },
	{ }
};
