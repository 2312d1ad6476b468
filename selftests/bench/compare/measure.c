// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Measures every scheme: held at each load, and growing to a million entries.
 * Prints rows of a kind, a scheme, and that kind's figures. Built with TIMING it
 * prints only the times, and without it only the counts.
 */
#include <time.h>

#include "probes.h"

#define ENTRIES	1000000
#define ROUNDS	3

enum { INSERT, HIT, MISS, REMOVE, NR_TIMES };

static void at_each_load(const struct scheme *s)
{
	static const double loads[] = { 0.5, 0.6, 0.7, 0.8, 0.9, 0.95 };
	struct probe_counts seen, predicted;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(loads); i++) {
		seen = probes_at_load(s, ENTRIES / 2, loads[i]);
		predicted = closed_form(s, loads[i]);
		printf("load %s %g %.3f %.3f %.3f %.3f %lu\n", s->name, loads[i], seen.hit,
		       predicted.hit, seen.miss, predicted.miss, seen.longest);
	}
}

/* Memory swings with the size, so take its mean and its peak over the last doubling. */
static void growing(const struct scheme *s, u64 *keys)
{
	double bytes, mean = 0, peak = 0;
	struct probe_counts seen;
	unsigned long most = 0;
	size_t nr;

	s->create(s->variant, 0);
	for (nr = 1; nr <= ENTRIES; nr++) {
		moved = 0;
		require(s->insert(&keys[nr - 1]));
		most = max(most, moved);
		if (nr > ENTRIES / 2 && nr % (ENTRIES / 200) == 0) {
			bytes = (double)s->bytes() / nr;
			mean += bytes / 100;
			peak = max(peak, bytes);
		}
	}
	seen = count_probes(s, keys, ENTRIES);
	s->destroy();
	printf("grown %s %.2f %.2f %lu %.1f %.1f %lu\n", s->name, seen.hit, seen.miss,
	       seen.longest, mean, peak, most);
}

static double lap(void)
{
	static double last;
	double before = last;
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	last = time.tv_sec * 1e9 + time.tv_nsec;
	return (last - before) / ENTRIES;
}

/* Keeps the least times in @best. A hit reads its object. */
static void time_once(const struct scheme *s, u64 *keys, const u64 *shuffled, double *best)
{
	size_t i;

	s->create(s->variant, 0);
	lap();
	for (i = 0; i < ENTRIES; i++)
		require(s->insert(&keys[i]));
	best[INSERT] = min(best[INSERT], lap());
	for (i = 0; i < ENTRIES; i++)
		require(*s->lookup(shuffled[i]) == shuffled[i]);
	best[HIT] = min(best[HIT], lap());
	for (i = 0; i < ENTRIES; i++)
		require(!s->lookup(shuffled[i] + 1));
	best[MISS] = min(best[MISS], lap());
	for (i = 0; i < ENTRIES; i++)
		require(s->remove(shuffled[i]));
	best[REMOVE] = min(best[REMOVE], lap());
	s->destroy();
}

int main(void)
{
	u64 *keys = random_keys(ENTRIES), *shuffled = zeroed(ENTRIES, sizeof(u64)), state = 1;
	const struct scheme *s;
	size_t i, other;

	runtime_begin();
	for (i = 0; i < ENTRIES; i++) {
		other = random_u32(&state) % (i + 1);
		shuffled[i] = shuffled[other];
		shuffled[other] = keys[i];
	}

	for (s = next_scheme(NULL); s; s = next_scheme(s)) {
		double best[NR_TIMES] = { 1e9, 1e9, 1e9, 1e9 };

		if (!TIMING) {
			if (!s->self_sizing)
				at_each_load(s);
			growing(s, keys);
			continue;
		}
		for (i = 0; i < ROUNDS; i++)
			time_once(s, keys, shuffled, best);
		printf("time %s %.0f %.0f %.0f %.0f\n", s->name, best[INSERT], best[HIT],
		       best[MISS], best[REMOVE]);
	}
	runtime_end();
	return 0;
}
