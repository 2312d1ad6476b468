// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Clustered hashing in one flat array. At 80% it doubles in place, and each
 * later insert remaps a few of the old buckets. A cluster has no order within,
 * so making room moves one entry for each cluster in the way.
 */
#include "scheme.h"

/* Buckets per insert. With fewer, those that wait fill up: 8 lets them reach 85%. */
#define REMAP	8
#define TAIL	16

struct slot {
	struct entry entry;
	u32 bucket;
};

static struct {
	bool fixed;
	/* The first @left buckets may still hold entries of the upper half. */
	u32 buckets, size, count, left;
	/* The last slot is always empty. */
	struct slot *slots;
} t;

static void extend(u32 size)
{
	t.slots = resized(t.slots, t.size, size, sizeof(*t.slots));
	t.size = size;
}

static bool before_end(const struct slot *slot, u32 bucket)
{
	return slot->entry.obj && slot->bucket <= bucket;
}

static struct slot *search_bucket(u64 key, u32 bucket)
{
	struct slot *slot;

	for (slot = &t.slots[bucket]; tally(probes, 1), before_end(slot, bucket); slot++) {
		if (slot->entry.key == key)
			return slot;
	}
	return NULL;
}

static struct slot *search(u64 key)
{
	u32 bucket = hash_of(key) % t.buckets, old = bucket - t.buckets / 2;

	return search_bucket(key, bucket) ?: old < t.left ? search_bucket(key, old) : NULL;
}

/* Take the first slot after the cluster; what was there goes after its own. */
static void place(struct entry entry)
{
	struct slot carried = { entry, hash_of(entry.key) % t.buckets }, evicted;
	u32 at = carried.bucket;

	for (;; carried = evicted, tally(moved, 1)) {
		while (before_end(&t.slots[at], carried.bucket))
			at++;
		evicted = t.slots[at];
		t.slots[at] = carried;
		if (!evicted.entry.obj)
			break;
	}
	if (at == t.size - 1)
		extend(t.size + TAIL);
}

/* Fill the hole with the last entry of the next cluster, if that is displaced. */
static void take(struct slot *hole)
{
	struct slot *last;

	for (; before_end(hole + 1, hole - t.slots); hole = last, tally(moved, 1)) {
		for (last = hole + 1; before_end(last + 1, hole[1].bucket); last++)
			;
		*hole = *last;
	}
	hole->entry.obj = NULL;
}

static void remap(u32 bucket)
{
	struct entry entry;
	u32 at = bucket;

	while (before_end(&t.slots[at], bucket)) {
		entry = t.slots[at].entry;
		if (t.slots[at].bucket < bucket || hash_of(entry.key) % t.buckets == bucket) {
			at++;
		} else {
			take(&t.slots[at]);
			place(entry);
			tally(moved, 1);
		}
	}
}

static void create(int variant, size_t slots)
{
	t = (typeof(t)){ .fixed = slots, .buckets = slots ?: 8 };
	extend(t.buckets + TAIL);
}

static bool insert(u64 *obj)
{
	unsigned int i;

	if (search(*obj))
		return false;
	place((struct entry){ *obj, obj });
	if (5UL * ++t.count > 4UL * t.buckets && !t.fixed) {
		extend(t.size + t.buckets);
		t.left = t.buckets;
		t.buckets *= 2;
	}
	for (i = 0; i < REMAP && t.left; i++)
		remap(--t.left);
	return true;
}

static u64 *lookup(u64 key)
{
	struct slot *slot = search(key);

	return slot ? slot->entry.obj : NULL;
}

static u64 *remove_key(u64 key)
{
	struct slot *slot = search(key);
	u64 *obj = slot ? slot->entry.obj : NULL;

	if (slot) {
		take(slot);
		t.count--;
	}
	return obj;
}

static size_t bytes(void)
{
	return t.size * sizeof(*t.slots);
}

static void destroy(void)
{
	free(t.slots);
}

const struct scheme clustered[] = { { "clustered-flat", 0, false, OPERATIONS }, { } };
