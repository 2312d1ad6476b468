// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * What a thread does, as words: "insert 40 40b lookup c0". A key is two
 * hexadecimal digits, the top of its hash; 40 and 40b have the same hash.
 */
#include <stdio.h>

#include "report.h"
#include "script.h"

const struct site verbs[NR_VERBS] = {
	[VERB_INSERT] = { "", "insert" },	[VERB_NOALLOC] = { "", "noalloc" },
	[VERB_GET] = { "", "get" },		[VERB_PUT] = { "", "put" },
	[VERB_REMOVE] = { "", "remove" },	[VERB_UNLINK] = { "", "unlink" },
	[VERB_REPLACE] = { "", "replace" },	[VERB_LOOKUP] = { "", "lookup" },
	[VERB_BATCH] = { "", "batch" },		[VERB_RESERVE] = { "", "reserve" },
	[VERB_WALK] = { "", "walk" },		[VERB_COUNT] = { "", "count" },
	[VERB_STEPS] = { "", "steps" },		[VERB_SAMPLE] = { "", "sample" },
	[VERB_WORK] = { "", "work" },		[VERB_SYNC] = { "", "sync" },
	[VERB_ITERATE] = { "", "iterate" },	[VERB_RESUME] = { "", "resume" },
	[VERB_GROW] = { "", "grow" },		[VERB_SHRINK] = { "", "shrink" },
	[VERB_EVICT] = { "", "evict" },		[VERB_REUSE] = { "", "reuse" },
	[VERB_MOVE] = { "", "move" },		[VERB_CHECK] = { "", "check" },
	[VERB_ROAM] = { "", "roam" },		[VERB_PREPARE] = { "", "prepare" },
	[VERB_COMMIT] = { "", "commit" },	[VERB_CANCEL] = { "", "cancel" },
	[VERB_ENTER] = { "", "(" },		[VERB_LEAVE] = { "", ")" },
};

/* Valid until the next call. */
const char *key_name(u32 key)
{
	static char name[16];

	snprintf(name, sizeof(name), "%02x%c", KEY_TOP(key), key & 0xff);
	return key == NO_KEY ? "" : name;
}

static struct command *add_command(struct script *script, enum verb verb)
{
	assert(script->length < ARRAY_SIZE(script->commands));
	script->commands[script->length] = (struct command){ verb, 0, { NO_KEY } };
	return &script->commands[script->length++];
}

static void add_key(struct keys *keys, u32 key)
{
	unsigned int i;

	for (i = 0; i < keys->nr; i++) {
		if (keys->keys[i] == key)
			return;
	}
	assert(keys->nr < MAX_KEYS);
	keys->keys[keys->nr++] = key;
}

void script_parse(struct script *script, const char *text, struct keys *keys)
{
	struct command *command = NULL;
	unsigned int verb, top;
	char word[16], letter;
	int len;

	for (script->length = 0; sscanf(text, "%15s%n", word, &len) == 1; text += len) {
		for (verb = 0; verb < NR_VERBS && strcmp(word, verbs[verb].text); verb++)
			;
		if (verb < NR_VERBS) {
			command = add_command(script, verb);
			continue;
		}

		letter = 0;
		if (!command || command->verb > VERB_RESERVE || strlen(word) > 3 ||
		    sscanf(word, "%2x%c", &top, &letter) < 1)
			fail("script", "'%s' is out of place", word);
		if (command->nr_keys && command->verb != VERB_BATCH)
			command = add_command(script, command->verb);
		assert(command->nr_keys < MAX_BATCH);
		command->keys[command->nr_keys++] = KEY(top, letter);
		if (command->verb != VERB_RESERVE)
			add_key(keys, KEY(top, letter));
	}
}
