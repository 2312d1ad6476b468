/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_EXPLORE_H
#define _INTERLEAVE_EXPLORE_H

#define MAX_BOUND	15

/* The most that one execution may have of each. */
struct bounds {
	unsigned int preemptions;
	unsigned int stale_loads;
};

static inline u64 mix(u64 state, u64 word)
{
	state = (state ^ word) * 0x9e3779b97f4a7c15 + 1;
	return state ^ state >> 29;
}

unsigned int random_below(u64 *state, unsigned int limit);

/* Both call @execute once for each execution, and return how many there were. */
unsigned long explore_all(void (*execute)(void), struct bounds bounds, bool prune);
unsigned long explore_randomly(void (*execute)(void), unsigned long nr, u64 seed);

/* Choice 0 is free: the running thread, if it can go on, and the newest store. */
unsigned int choose_thread(unsigned int nr, bool preempts);
unsigned int choose_store(unsigned int nr);

bool may_preempt(void);
bool explored_before(u64 state);
bool sequentially_consistent(void);

#endif /* _INTERLEAVE_EXPLORE_H */
