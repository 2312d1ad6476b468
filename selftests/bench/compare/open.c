// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Open addressing in a prime number of slots, rebuilt when 80% are not empty.
 * Linear probing removes by a backward shift; the others leave tombstones.
 */
#include "scheme.h"

enum { LINEAR, DISPLACED, HOME_STEP, QUADRATIC, DOUBLE };

static u64 tombstone;

static struct {
	int variant;
	bool fixed;
	u32 size, count, tombstones;
	struct entry *slots;
} t;

static u32 wrap(u32 slot)
{
	return slot < t.size ? slot : slot - t.size;
}

/* For the quadratic residues, this is the first square. */
static u32 step_of(u32 hash, u32 home)
{
	switch (t.variant) {
	case DISPLACED:
		return 4;
	case HOME_STEP:
		return wrap(home + 4) ?: 1;
	case DOUBLE:
		return hash / t.size % t.size ?: 1;
	default:
		return 1;
	}
}

/* The slot with @key, or else the first one that could take it. */
static struct entry *probe(u64 key)
{
	u32 hash = hash_of(key), home = hash % t.size, step = step_of(hash, home), at = home, i;
	struct entry *slot, *vacant = NULL;

	for (i = 1; i <= t.size; i++) {
		slot = &t.slots[at];
		tally(probes, 1);
		if (!slot->obj)
			return vacant ?: slot;
		if (slot->obj == &tombstone)
			vacant = vacant ?: slot;
		else if (slot->key == key)
			return slot;

		if (t.variant != QUADRATIC) {
			at = wrap(at + step);
		} else if (i % 2) {
			at = wrap(home + step);
		} else {
			at = wrap(home + t.size - step);
			step = wrap(step + i + 1);
		}
	}
	require(vacant);
	return vacant;
}

static bool used(const struct entry *slot)
{
	return slot->obj && slot->obj != &tombstone;
}

static void rebuild(u32 size)
{
	struct entry *old = t.slots, *end = old + t.size, *slot;

	t.slots = zeroed(size, sizeof(*t.slots));
	t.size = size;
	t.tombstones = 0;
	for (slot = old; slot < end; slot++) {
		if (used(slot))
			*probe(slot->key) = *slot;
	}
	tally(moved, t.count);
	free(old);
}

static void create(int variant, size_t slots)
{
	t = (typeof(t)){ .variant = variant, .fixed = slots, .size = slots ?: 7 };
	t.slots = zeroed(t.size, sizeof(*t.slots));
}

static bool insert(u64 *obj)
{
	struct entry *slot = probe(*obj);

	if (used(slot))
		return false;
	t.tombstones -= !!slot->obj;
	*slot = (struct entry){ *obj, obj };
	if (5UL * (++t.count + t.tombstones) > 4UL * t.size && !t.fixed)
		rebuild(t.count > t.tombstones ? prime_from(2 * t.size) : t.size);
	return true;
}

static u64 *lookup(u64 key)
{
	struct entry *slot = probe(key);

	return used(slot) ? slot->obj : NULL;
}

/* Fill the hole with each later entry whose home is not after it. */
static void shift_back(u32 hole)
{
	u32 at, home;

	for (at = wrap(hole + 1); t.slots[at].obj; at = wrap(at + 1)) {
		home = hash_of(t.slots[at].key) % t.size;
		if (wrap(at + t.size - home) >= wrap(at + t.size - hole)) {
			t.slots[hole] = t.slots[at];
			hole = at;
			tally(moved, 1);
		}
	}
	t.slots[hole].obj = NULL;
}

static u64 *remove_key(u64 key)
{
	struct entry *slot = probe(key);
	u64 *obj = slot->obj;

	if (!used(slot))
		return NULL;
	t.count--;
	if (t.variant == LINEAR) {
		shift_back(slot - t.slots);
	} else {
		slot->obj = &tombstone;
		t.tombstones++;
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

const struct scheme open_addressing[] = {
	{ "linear", LINEAR, false, OPERATIONS },
	{ "displaced", DISPLACED, false, OPERATIONS },
	{ "home-step", HOME_STEP, false, OPERATIONS },
	{ "quadratic", QUADRATIC, false, OPERATIONS },
	{ "double", DOUBLE, false, OPERATIONS },
	{ }
};
