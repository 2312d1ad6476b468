// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Seeded scenarios, longer than an exhaustive search can take: two writers, a
 * reader, and a thread for the work items and reservations.
 */
#include <stdio.h>

#include "scenarios.h"

#define NR_KEYS		12
#define TEXT_BYTES	512

static u32 keys[NR_KEYS];
static u64 dice;

static unsigned int roll(unsigned int limit)
{
	return random_below(&dice, limit);
}

static void say(char *text, const char *word)
{
	size_t len = strlen(text);

	assert(len + strlen(word) + 1 < TEXT_BYTES);
	sprintf(text + len, "%s%s", len ? " " : "", word);
}

/* Close together, so that they share segments and often whole hashes. */
static void pick_keys(void)
{
	unsigned int i, mask = 0xff >> roll(6), base = roll(256) & ~mask;

	for (i = 0; i < NR_KEYS; i++) {
		keys[i] = KEY(base | roll(mask + 1), 'g' + i);
		if (i && !roll(5))
			keys[i] = KEY(KEY_TOP(keys[i - 1]), 'g' + i);
	}
}

/* Few keys, so that calls meet on one. */
static void say_commands(char *text, const enum verb *choices, unsigned int nr_choices,
			 unsigned int nr_keys)
{
	unsigned int i, nr = 3 + roll(5);
	enum verb verb;

	while (nr--) {
		verb = choices[roll(nr_choices)];
		say(text, verbs[verb].text);
		if (verb == VERB_RESERVE)
			say(text, key_name(KEY(8 * roll(3), 0)));
		for (i = verb < VERB_BATCH ? 1 : verb == VERB_BATCH ? 2 : 0; i; i--)
			say(text, key_name(keys[roll(nr_keys)]));
	}
}

static void say_setup(char *text)
{
	unsigned int i, inserted = roll(NR_KEYS + 1), removed = roll(2) ? roll(inserted + 1) : 0;

	if (!roll(8))
		say(text, "reserve 08");
	for (i = 0; i < inserted + removed; i++) {
		say(text, i < inserted ? "insert" : "remove");
		say(text, key_name(keys[NR_KEYS - 1 - i % inserted]));
	}
}

const struct scenario *generate_scenario(u64 seed)
{
	static const enum verb writer[] = {
		VERB_INSERT, VERB_INSERT, VERB_NOALLOC, VERB_GET, VERB_PUT, VERB_PUT, VERB_EVICT,
		VERB_REMOVE, VERB_REMOVE, VERB_REMOVE, VERB_UNLINK, VERB_REPLACE, VERB_SYNC,
	};
	static const enum verb reader[] = {
		VERB_LOOKUP, VERB_LOOKUP, VERB_LOOKUP, VERB_BATCH, VERB_BATCH, VERB_WALK,
		VERB_STEPS, VERB_COUNT, VERB_SYNC,
	};
	static const enum verb worker[] = {
		VERB_WORK, VERB_WORK, VERB_WORK, VERB_WORK, VERB_LOOKUP, VERB_REMOVE, VERB_SYNC,
		VERB_GROW, VERB_SHRINK, VERB_SHRINK, VERB_RESERVE,
	};
	static char texts[MAX_THREADS + 1][TEXT_BYTES];
	static struct scenario scenario = {
		.name = "generated",
		.setup = texts[MAIN_THREAD],
		.threads = { texts[0], texts[1], texts[2], texts[3] },
	};
	unsigned int nr_keys;
	bool one_section;

	memset(texts, 0, sizeof(texts));
	dice = seed;
	pick_keys();
	nr_keys = 2 + roll(NR_KEYS - 1);
	one_section = roll(2);

	say_setup(texts[MAIN_THREAD]);
	say_commands(texts[0], writer, ARRAY_SIZE(writer), nr_keys);
	say_commands(texts[1], writer, ARRAY_SIZE(writer), nr_keys);
	if (one_section)
		say(texts[2], "(");
	say_commands(texts[2], reader, ARRAY_SIZE(reader), nr_keys);
	if (one_section)
		say(texts[2], ")");
	say_commands(texts[3], worker, ARRAY_SIZE(worker) - !!roll(4), nr_keys);
	return &scenario;
}
