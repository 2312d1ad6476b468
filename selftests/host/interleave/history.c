// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The results of an execution's calls, and whether a sequential map explains them.
 *
 * Without a stale load, a call precedes each that begins after its return. With
 * one there is no common clock: it precedes only later calls of its own thread,
 * and those that follow a "sync" after its return.
 */
#include "events.h"
#include "explore.h"
#include "history.h"
#include "report.h"
#include "services.h"

#define MAX_KEY_CLAIMS	64

struct claim {
	struct span span;
	enum { SAW, SAW_OTHER, CHANGED, WALKED, UNWALKED, COUNTED } kind;
	u32 key;
	/* The key's object before and after. */
	const void *old, *obj;
	/* The count, or the number of the walk's first call. */
	long number;
};

static struct claim claims[512];
static unsigned int nr_claims;
static u8 returned[MAX_THREADS + 1], synced[MAX_THREADS + 1][MAX_THREADS + 1];

static const struct keys *keys;
static const void *initial[MAX_KEYS];

void history_reset(void)
{
	nr_claims = 0;
	memset(returned, 0, sizeof(returned));
	memset(synced, 0, sizeof(synced));
}

void history_clear(const struct keys *all_keys)
{
	keys = all_keys;
	memset(initial, 0, sizeof(initial));
	history_reset();
}

/* Make the outcome of the setup the start of each execution. */
void history_settle(void)
{
	const struct claim *claim;
	unsigned int i;

	history_check();
	for (i = 0; i < keys->nr; i++) {
		for (claim = claims; claim < claims + nr_claims; claim++) {
			if (claim->kind == CHANGED && claim->key == keys->keys[i])
				initial[i] = claim->obj;
		}
	}
}

static void note_returned(void)
{
	u64 packed = 0;

	memcpy(&packed, returned, sizeof(returned));
	scheduler_note(packed);
}

void history_sync(void)
{
	note_returned();
	model_receive(CHANNEL_CALLS);
	memcpy(synced[self], returned, sizeof(returned));
}

struct span history_begin(enum verb verb, u32 key)
{
	struct span span = { self, returned[self] };

	scheduler_begin_call(verb == VERB_LOOKUP || verb == VERB_BATCH ||
			     (verb >= VERB_WALK && verb <= VERB_COUNT));
	record(STEP_CALL, &verbs[verb], NULL, key);
	note_returned();
	memcpy(span.returned, returned, sizeof(returned));
	memcpy(span.synced, self == MAIN_THREAD ? returned : synced[self], sizeof(returned));
	span.synced[self] = returned[self];
	return span;
}

void history_end(const void *result)
{
	record(STEP_RETURN, NULL, NULL, (uintptr_t)result);
	assert_unlocked();
	if (scheduler_reads_only() && others_hold_locks())
		events_seen |= EVENT_FROZEN;
	model_send(CHANNEL_CALLS);
	assert(returned[self] < UINT8_MAX);
	returned[self]++;
}

static void add(struct claim claim)
{
	assert(nr_claims < ARRAY_SIZE(claims));
	claims[nr_claims++] = claim;
}

void history_saw(struct span span, u32 key, const void *obj)
{
	add((struct claim){ span, SAW, key, obj, obj });
}

void history_saw_other(struct span span, u32 key, const void *obj)
{
	add((struct claim){ span, SAW_OTHER, key, obj, obj });
}

void history_changed(struct span span, u32 key, const void *old, const void *obj)
{
	add((struct claim){ span, CHANGED, key, old, obj });
}

void history_counted(struct span span, long count)
{
	add((struct claim){ span, COUNTED, NO_KEY, .number = count });
}

static bool walk_returned(const struct claim *claim, unsigned int thread, long walk, u32 key)
{
	return claim->kind == WALKED && claim->span.thread == thread && claim->number == walk &&
	       claim->key == key;
}

/* At its end, a walk claims that each key it left out was absent at some time. */
void history_walked(struct span walk, struct span step, u32 key, const void *obj)
{
	const struct claim *claim, *end = claims + nr_claims;
	long first = walk.last;
	unsigned int i;

	if (obj)
		return add((struct claim){ step, WALKED, key, obj, obj, first });

	walk.last = step.last;
	for (i = 0; i < keys->nr; i++) {
		for (claim = claims; claim < end; claim++) {
			if (walk_returned(claim, self, first, keys->keys[i]))
				break;
		}
		if (claim == end)
			add((struct claim){ walk, UNWALKED, keys->keys[i] });
	}
}

static bool precedes(const struct claim *a, const struct claim *b)
{
	const u8 *before = sequentially_consistent() ? b->span.returned : b->span.synced;

	return a->span.last < before[a->span.thread];
}

/* The claims on one key. */
struct order_search {
	unsigned int nr;
	const struct claim *claims[MAX_KEY_CLAIMS];
	u64 predecessors[MAX_KEY_CLAIMS];
};

static bool can_be_next(const struct order_search *search, unsigned int i, u64 left,
			const void *obj)
{
	const struct claim *claim = search->claims[i];

	return left & BIT_ULL(i) && !(left & search->predecessors[i]) &&
	       (claim->old == obj) != (claim->kind == SAW_OTHER);
}

/* True if the claims that are @left have an order that starts with @obj in the table. */
static bool can_order(const struct order_search *search, u64 left, const void *obj)
{
	unsigned int i;

	/* A read that fits now loses nothing by going first. */
	for (i = 0; i < search->nr; i++) {
		if (search->claims[i]->kind != CHANGED && can_be_next(search, i, left, obj))
			return can_order(search, left & ~BIT_ULL(i), obj);
	}
	for (i = 0; i < search->nr; i++) {
		if (can_be_next(search, i, left, obj) &&
		    can_order(search, left & ~BIT_ULL(i), search->claims[i]->obj))
			return true;
	}
	return !left;
}

static void check_key(u32 key, const void *obj)
{
	u64 all = 0, walks = 0;
	struct order_search search;
	const struct claim *claim;
	unsigned int i, j;

	search.nr = 0;
	for (claim = claims; claim < claims + nr_claims; claim++) {
		if (claim->key != key)
			continue;
		assert(search.nr < MAX_KEY_CLAIMS);
		all |= BIT_ULL(search.nr);
		if (claim->kind == WALKED || claim->kind == UNWALKED)
			walks |= BIT_ULL(search.nr);
		search.claims[search.nr++] = claim;
	}
	for (i = 0; i < search.nr; i++) {
		search.predecessors[i] = 0;
		for (j = 0; j < search.nr; j++) {
			if (precedes(search.claims[j], search.claims[i]))
				search.predecessors[i] |= BIT_ULL(j);
		}
	}

	if (can_order(&search, all, obj))
		return;
	if (can_order(&search, all & ~walks, obj))
		fail("walk", "key %s was missed, or returned while absent", key_name(key));
	fail("linearizability", "no order of the calls on key %s explains them", key_name(key));
}

static bool inserted_between(const struct claim *first, const struct claim *second)
{
	const struct claim *claim;

	for (claim = claims; claim < claims + nr_claims; claim++) {
		if (claim->kind == CHANGED && claim->key == first->key && !claim->old &&
		    !precedes(claim, first) && !precedes(second, claim))
			return true;
	}
	return false;
}

static void check_repeat(const struct claim *step)
{
	const struct claim *claim;

	for (claim = claims; claim < step; claim++) {
		if (walk_returned(claim, step->span.thread, step->number, step->key) &&
		    !inserted_between(claim, step))
			fail("walk", "key %s was returned twice", key_name(step->key));
	}
}

static void check_count(const struct claim *count)
{
	long low = 0, high, delta;
	const struct claim *claim;
	unsigned int i;

	for (i = 0; i < keys->nr; i++)
		low += !!initial[i];
	high = low;
	for (claim = claims; claim < claims + nr_claims; claim++) {
		if (claim->kind != CHANGED || precedes(count, claim))
			continue;
		delta = !!claim->obj - !!claim->old;
		if (delta < 0 || precedes(claim, count))
			low += delta;
		if (delta > 0 || precedes(claim, count))
			high += delta;
	}
	if (count->number < low || count->number > high)
		fail("count", "%ld is not within %ld to %ld", count->number, low, high);
}

/* Returns a hash of the results, whatever their order in time. */
u64 history_check(void)
{
	const struct claim *claim;
	u64 hash, outcome = 0;
	unsigned int i;

	for (i = 0; i < keys->nr; i++)
		check_key(keys->keys[i], initial[i]);
	for (claim = claims; claim < claims + nr_claims; claim++) {
		if (claim->kind == WALKED)
			check_repeat(claim);
		if (claim->kind == COUNTED)
			check_count(claim);

		hash = mix(mix(claim->span.thread, (u64)claim->span.last << 32), claim->key);
		hash = mix(mix(hash, claim->kind), claim->number);
		outcome += mix(mix(hash, (uintptr_t)claim->old), (uintptr_t)claim->obj);
	}
	return outcome;
}
