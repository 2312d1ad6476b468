// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Probes as counted, and as the closed forms predict.
 */
#include <math.h>

#include "probes.h"

/* Distinct and even, so that any odd key is absent. */
u64 *random_keys(size_t nr)
{
	u64 *keys = zeroed(nr, sizeof(*keys)), state = nr;

	while (nr--)
		keys[nr] = (u64)random_u32(&state) << 32 | 2 * nr;
	return keys;
}

/* In a table that holds the @nr @keys. */
struct probe_counts count_probes(const struct scheme *s, const u64 *keys, size_t nr)
{
	struct probe_counts counts = { };
	size_t i;

	for (i = 0; i < nr; i++) {
		probes = 0;
		require(s->lookup(keys[i]) == &keys[i]);
		counts.hit += (double)probes / nr;
		counts.longest = max(counts.longest, probes);
		probes = 0;
		require(!s->lookup(keys[i] + 1));
		counts.miss += (double)probes / nr;
	}
	return counts;
}

struct probe_counts probes_at_load(const struct scheme *s, size_t slots, double load)
{
	size_t i, size = prime_from(slots), nr = load * size;
	struct probe_counts counts;
	u64 *keys = random_keys(nr);

	s->create(s->variant, size);
	for (i = 0; i < nr; i++)
		require(s->insert(&keys[i]));
	counts = count_probes(s, keys, nr);
	s->destroy();
	free(keys);
	return counts;
}

#define is(other)	(!strcmp(s->name, other))
#define form(...)	((struct probe_counts){ __VA_ARGS__ })

/* For large tables and a random hash. */
struct probe_counts closed_form(const struct scheme *s, double a)
{
	double linear_hit = (1 + 1 / (1 - a)) / 2, chained = exp(2 * a) - 1 - 2 * a;

	if (is("chaining") || is("chaining-incremental"))
		return form(1 + a / 2, a);
	if (is("linear") || is("displaced"))
		return form(linear_hit, (1 + 1 / (1 - a) / (1 - a)) / 2);
	/* Secondary clustering, modelled as a random probe sequence for each home. */
	if (is("home-step") || is("quadratic"))
		return form(1 - log(1 - a) - a / 2, 1 / (1 - a) - a - log(1 - a),
			    .approximate = true);
	if (is("double"))
		return form(-log(1 - a) / a, 1 / (1 - a));
	if (is("coalesced-late"))
		return form(1 + chained / (8 * a) + a / 4, 1 + chained / 4);
	if (is("coalesced-early") || is("coalesced-varied"))
		return form((exp(a) - 1) / a, 1 + chained / 4);
	/* The same slots as linear probing fills, but a miss stops at a later cluster. */
	if (is("clustered-flat"))
		return form(linear_hit, 1 + a * linear_hit);
	return form(0, 0);
}
