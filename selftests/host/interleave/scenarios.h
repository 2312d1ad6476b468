/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_SCENARIOS_H
#define _INTERLEAVE_SCENARIOS_H

#include "explore.h"
#include "script.h"

struct scenario {
	const char *name;
	const char *setup;
	const char *threads[MAX_THREADS];
	/* The events that some execution must have. */
	const char *events;
	/* Of a full run: preemptions without stale loads, and both together. */
	unsigned int preemptions;
	struct bounds weak;
	/* The limit after the setup. */
	unsigned long max_entries;
	/* Makes 20 and 20b two objects of one key, for insert, unlink, lookup and walk. */
	bool multi;
	/* Objects change their key beside readers. */
	bool reuse;
	/* Through rhashtable's interface, and with @multi through rhltable's. */
	bool chains;
};

/* Ends with a NULL name. */
extern const struct scenario scenarios[];

/* Valid until the next call. */
const struct scenario *generate_scenario(u64 seed);

#endif /* _INTERLEAVE_SCENARIOS_H */
