// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Coalesced hashing, rebuilt at twice the size when 90% full. A colliding entry
 * takes the highest free slot, and is linked in at the end of its chain (late),
 * after its home (early), or after the chain's part in the cellar (varied).
 */
#include "scheme.h"

enum { LATE, EARLY, VARIED, ORDER = 3, CELLAR = 4 };

#define NONE	U32_MAX

struct slot {
	struct entry entry;
	u32 next;
	bool stacked;
};

static struct {
	int variant;
	bool fixed;
	/* Slots from @homes on are the cellar. */
	u32 size, homes, count;
	struct slot *slots;
	/* Every free slot from @frontier on is in @stack. */
	u32 frontier, depth, *stack;
} t;

/* The slot with @key, or NONE. *@last is the one before it, or ends the chain. */
static u32 search(u64 key, u32 home, u32 *last)
{
	u32 at = home;

	*last = NONE;
	do {
		tally(probes, 1);
		if (!t.slots[at].entry.obj)
			return NONE;
		if (t.slots[at].entry.key == key)
			return at;
		*last = at;
		at = t.slots[at].next;
	} while (at != NONE);
	return NONE;
}

static u32 take_free(void)
{
	u32 at;

	do {
		require(t.depth || t.frontier);
		at = t.depth ? t.stack[--t.depth] : --t.frontier;
		t.slots[at].stacked = false;
	} while (t.slots[at].entry.obj);
	return at;
}

static void vacate(u32 at)
{
	t.slots[at].entry.obj = NULL;
	if (at >= t.frontier && !t.slots[at].stacked) {
		t.slots[at].stacked = true;
		t.stack[t.depth++] = at;
	}
}

static bool place(struct entry entry)
{
	u32 at, after, home = hash_of(entry.key) % t.homes, next = NONE;

	if (search(entry.key, home, &after) != NONE)
		return false;
	at = home;
	if (after != NONE) {
		if ((t.variant & ORDER) != LATE)
			after = home;
		while ((t.variant & ORDER) == VARIED && t.slots[after].next != NONE &&
		       t.slots[after].next >= t.homes)
			after = t.slots[after].next;
		at = take_free();
		next = t.slots[after].next;
		t.slots[after].next = at;
	}
	t.slots[at].entry = entry;
	t.slots[at].next = next;
	return true;
}

static void allocate(u32 size)
{
	t.size = size;
	t.homes = t.variant & CELLAR ? size * 86UL / 100 : size;
	t.slots = zeroed(size, sizeof(*t.slots));
	t.stack = zeroed(size, sizeof(*t.stack));
	t.frontier = size;
	t.depth = 0;
}

static void create(int variant, size_t slots)
{
	t = (typeof(t)){ .variant = variant, .fixed = slots };
	allocate(slots ?: 10);
}

static bool insert(u64 *obj)
{
	struct slot *old = t.slots, *end = old + t.size, *slot;

	if (!place((struct entry){ *obj, obj }))
		return false;
	if (10UL * ++t.count <= 9UL * t.size || t.fixed)
		return true;

	free(t.stack);
	allocate(2 * t.size);
	for (slot = old; slot < end; slot++)
		tally(moved, slot->entry.obj && place(slot->entry));
	free(old);
	return true;
}

static u64 *lookup(u64 key)
{
	u32 last, at = search(key, hash_of(key) % t.homes, &last);

	return at == NONE ? NULL : t.slots[at].entry.obj;
}

/* Empty the chain from @at on, and only then insert its entries again. */
static void reinsert(u32 at)
{
	struct entry entry;

	if (at == NONE)
		return;
	entry = t.slots[at].entry;
	vacate(at);
	reinsert(t.slots[at].next);
	tally(moved, place(entry));
}

/* An entry at its home starts its chain, so the search sees any predecessor. */
static u64 *remove_key(u64 key)
{
	u32 before, at = search(key, hash_of(key) % t.homes, &before);
	u64 *obj;

	if (at == NONE)
		return NULL;
	obj = t.slots[at].entry.obj;
	if (before != NONE)
		t.slots[before].next = NONE;
	vacate(at);
	reinsert(t.slots[at].next);
	t.count--;
	return obj;
}

/* Without the stack, which only speeds up removes. */
static size_t bytes(void)
{
	return t.size * sizeof(*t.slots);
}

static void destroy(void)
{
	free(t.slots);
	free(t.stack);
}

const struct scheme coalesced[] = {
	{ "coalesced-late", LATE, false, OPERATIONS },
	{ "coalesced-early", EARLY, false, OPERATIONS },
	{ "coalesced-varied", VARIED, false, OPERATIONS },
	{ "cellar-late", LATE | CELLAR, false, OPERATIONS },
	{ "cellar-early", EARLY | CELLAR, false, OPERATIONS },
	{ "cellar-varied", VARIED | CELLAR, false, OPERATIONS },
	{ }
};
