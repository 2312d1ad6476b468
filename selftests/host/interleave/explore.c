// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The choices of an execution: which thread runs, and which store a load sees.
 * They are made at random, or depth first by running again from the start.
 */
#include "explore.h"
#include "report.h"

/* A slot holds the top of a state's hash, and the bounds that were left there. */
#define SEEN_SLOTS	BIT(21)
#define BOUND_BITS	4
#define BOUND_MASK	(BIT(BOUND_BITS) - 1)

static struct choice {
	u16 taken;
	u16 nr;
} path[2 * MAX_STEPS];

static unsigned int depth, replayed;
static u64 seen[SEEN_SLOTS];
static struct bounds left;
static bool pruning, went_stale;

/* One in this many steps switches, and one in this many loads is stale. */
static unsigned int switch_odds, stale_odds;
static bool at_random;
static u64 dice;

unsigned int random_below(u64 *state, unsigned int limit)
{
	*state += 0x632be59bd9b4e019;
	return (mix(mix(*state, 0), 0) >> 32) * limit >> 32;
}

static unsigned int choose(unsigned int nr)
{
	assert(depth < ARRAY_SIZE(path));
	if (depth >= replayed)
		path[depth] = (struct choice){ 0, nr };
	/* Or something outside the snapshot has changed the execution. */
	assert(path[depth].nr == nr);
	return path[depth++].taken;
}

bool may_preempt(void)
{
	return at_random ? !random_below(&dice, switch_odds) : left.preemptions;
}

unsigned int choose_thread(unsigned int nr, bool preempts)
{
	unsigned int choice;

	if (at_random)
		return preempts + random_below(&dice, nr - preempts);
	choice = choose(nr);
	left.preemptions -= preempts && choice;
	return choice;
}

unsigned int choose_store(unsigned int nr)
{
	unsigned int choice = 0;

	if (!at_random && left.stale_loads) {
		choice = choose(nr);
		left.stale_loads -= !!choice;
	} else if (at_random && stale_odds && !random_below(&dice, stale_odds)) {
		choice = 1 + random_below(&dice, nr - 1);
	}
	went_stale |= choice;
	return choice;
}

bool sequentially_consistent(void)
{
	return !went_stale;
}

/* True if this state was reached before, with at least as much of each bound left. */
bool explored_before(u64 state)
{
	u64 *slot = &seen[state % SEEN_SLOTS], tag = state >> 2 * BOUND_BITS;

	if (!pruning || depth < replayed)
		return false;
	if (*slot >> 2 * BOUND_BITS == tag &&
	    (*slot >> BOUND_BITS & BOUND_MASK) >= left.preemptions &&
	    (*slot & BOUND_MASK) >= left.stale_loads)
		return true;
	*slot = (tag << BOUND_BITS | left.preemptions) << BOUND_BITS | left.stale_loads;
	return false;
}

unsigned long explore_all(void (*execute)(void), struct bounds bounds, bool prune)
{
	unsigned long nr = 0;

	assert(bounds.preemptions <= BOUND_MASK && bounds.stale_loads <= BOUND_MASK);
	memset(seen, 0, sizeof(seen));
	at_random = false;
	pruning = prune;
	replayed = 0;
	do {
		left = bounds;
		went_stale = false;
		depth = 0;
		execute();
		nr++;

		while (depth && ++path[depth - 1].taken == path[depth - 1].nr)
			depth--;
		replayed = depth;
	} while (replayed);
	return nr;
}

unsigned long explore_randomly(void (*execute)(void), unsigned long nr, u64 seed)
{
	unsigned long i;

	at_random = true;
	pruning = false;
	dice = seed;
	for (i = 0; i < nr; i++) {
		/* Some faults need a long run of one thread, and some a fine weave. */
		switch_odds = 2 << random_below(&dice, 6);
		stale_odds = i % 2 ? 2 << random_below(&dice, 3) : 0;
		went_stale = false;
		execute();
	}
	return nr;
}
