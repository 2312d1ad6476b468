// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Every scheme against a model, the worked examples and the closed forms. Prints TAP.
 */
#include <math.h>

#include "probes.h"

#define KEYS	3000

static unsigned int nr_tests;
static bool failed;

static void report(bool ok, const char *what, const char *name)
{
	printf("%sok %u %s %s\n", ok ? "" : "not ", ++nr_tests, what, name);
	failed |= !ok;
}

/* Waves that fill the table to nine tenths of the keys, and empty it to one tenth. */
static bool follows_model(const struct scheme *s, size_t slots)
{
	u64 *keys = random_keys(KEYS), *model[KEYS] = { }, state = 1;
	unsigned int op, i;
	bool ok = true;

	s->create(s->variant, slots);
	for (op = 0; ok && op < 40 * KEYS; op++) {
		i = random_u32(&state) % KEYS;
		if (random_u32(&state) % 10 < (op / (5 * KEYS) % 2 ? 1 : 9)) {
			ok = s->insert(&keys[i]) == !model[i];
			model[i] = &keys[i];
		} else {
			ok = s->remove(keys[i]) == model[i];
			model[i] = NULL;
		}
		i = random_u32(&state) % KEYS;
		ok &= s->lookup(keys[i]) == model[i];
		for (i = 0; op % 1000 == 0 && i < KEYS; i++)
			ok &= s->lookup(keys[i]) == model[i];
	}
	s->destroy();
	free(keys);
	return ok;
}

/* 18 keys in 23 slots: the probes to find them all, and then to insert one more. */
static void known_answer(const char *name, unsigned long to_find, unsigned long to_insert)
{
	static u64 keys[] = { 19, 392, 179, 359, 663, 262, 639, 321, 97, 468, 814, 720, 260, 802,
			      364, 976, 774, 566 }, next = 582;
	const struct scheme *s = scheme_named(name);
	bool ok = true;
	unsigned int i;

	s->create(s->variant, 23);
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		ok &= s->insert(&keys[i]);
	for (probes = 0, i = 0; i < ARRAY_SIZE(keys); i++)
		ok &= s->lookup(keys[i]) == &keys[i];
	ok &= probes == to_find;
	probes = 0;
	ok &= s->insert(&next) && (!to_insert || probes == to_insert);
	s->destroy();
	report(ok, "known answer", name);
}

static void known_buckets(void)
{
	static const u64 buckets[6][2] = { { 8 }, { 1, 5 }, { 2, 14 }, { 3, 15 }, { 4, 12 } };
	static u64 keys[] = { 2, 1, 3, 4, 5, 14, 15, 8, 12 };
	const struct scheme *s = linear_hashing;
	bool ok = true;
	unsigned int i;

	s->create(s->variant, 0);
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		ok &= s->insert(&keys[i]);
	for (i = 0; i < ARRAY_SIZE(buckets); i++) {
		u64 seen[ARRAY_SIZE(keys)] = { };

		ok &= linear_hashing_bucket(i, seen) <= 2;
		ok &= !memcmp(seen, buckets[i], sizeof(buckets[i]));
	}
	report(ok && linear_hashing_split() == 1, "known answer", s->name);
	s->destroy();
}

static bool near(double seen, double predicted, bool approximate)
{
	if (fabs(seen / predicted - 1) <= (approximate ? 0.1 : 0.05))
		return true;
	printf("# counted %.3f, predicted %.3f\n", seen, predicted);
	return false;
}

static bool follows_closed_form(const struct scheme *s)
{
	struct probe_counts seen, predicted;
	unsigned int tenths;
	bool ok = true;

	for (tenths = 5; tenths <= 8; tenths++) {
		seen = probes_at_load(s, 250000, tenths / 10.0);
		predicted = closed_form(s, tenths / 10.0);
		ok &= near(seen.hit, predicted.hit, predicted.approximate) &&
		      near(seen.miss, predicted.miss, predicted.approximate);
	}
	return ok;
}

int main(void)
{
	const struct scheme *s;

	runtime_begin();
	puts("TAP version 13");
	for (s = next_scheme(NULL); s; s = next_scheme(s)) {
		report(follows_model(s, 0) &&
		       (s->self_sizing || follows_model(s, prime_from(KEYS))), "model", s->name);
		if (closed_form(s, 0.5).hit)
			report(follows_closed_form(s), "closed form", s->name);
	}

	identity = true;
	known_answer("linear", 40, 7);
	known_answer("displaced", 36, 9);
	known_answer("home-step", 31, 6);
	known_answer("quadratic", 31, 5);
	known_answer("double", 29, 4);
	known_answer("chaining", 25, 0);
	known_answer("coalesced-late", 31, 0);
	known_buckets();

	printf("1..%u\n", nr_tests);
	runtime_end();
	return failed;
}
