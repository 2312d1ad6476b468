/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_SCRIPT_H
#define _INTERLEAVE_SCRIPT_H

#define MAX_KEYS	24
#define MAX_BATCH	4

/*
 * A key is the top byte of its hash, and a letter that tells equals apart. Keys share
 * a tag if their second digits are equal and not zero. Of the others, 20 shares only
 * its filter bit with 12.
 */
#define KEY(top, letter)	((top) << 8 | (letter))
#define KEY_TOP(key)		((key) >> 8)
#define NO_KEY			U32_MAX

static inline u8 key_tag(u32 top)
{
	return top % 16 ?: 16 + top / 16;
}

enum verb {
	/* Once for each key that follows. */
	VERB_GROW,	/* One step of what a worker does for the segment of a hash. */
	VERB_SHRINK,
	VERB_INSERT,
	VERB_NOALLOC,	/* With CHTABLE_NOALLOC; for chains, an insert without memory. */
	VERB_GET,	/* chtable_get_or_insert() */
	VERB_PUT,	/* chtable_insert_or_replace() */
	VERB_EVICT,	/* chtable_insert_or_evict() of the lowest key. */
	VERB_REUSE,	/* A put, whose old object at once goes in again under the key 90z. */
	VERB_PREPARE,
	VERB_COMMIT,	/* These two must find a prepared slot. */
	VERB_CANCEL,
	VERB_REMOVE,	/* chtable_remove_key() */
	VERB_UNLINK,	/* A lookup, and chtable_remove() of what it finds. */
	VERB_REPLACE,	/* A lookup, and chtable_replace() of what it finds. */
	VERB_MOVE,	/* With chains: an unlink, and at once an insert under the key 90z. */
	VERB_LOOKUP,
	/* With all that follow. */
	VERB_BATCH,
	/* With a number in hexadecimal. */
	VERB_RESERVE,
	/* Alone. */
	VERB_WALK,
	VERB_STEPS,	/* A walk in batches of three. */
	VERB_SAMPLE,
	VERB_COUNT,
	VERB_CHECK,
	VERB_WORK,	/* Run the pending work items. For one thread only. */
	VERB_ITERATE,	/* With chains: a walk, which may take locks. */
	VERB_RESUME,	/* The same, with a pause after each step. */
	VERB_ROAM,	/* The same, where an object may come twice. */
	VERB_SYNC,	/* Synchronise with each call that has returned. */
	VERB_ENTER,	/* "(": one read section until ")", not one for each call. */
	VERB_LEAVE,
	NR_VERBS
};

struct command {
	enum verb verb;
	unsigned int nr_keys;
	u32 keys[MAX_BATCH];
};

struct script {
	unsigned int length;
	struct command commands[48];
};

/* Every key that the scripts name. */
struct keys {
	unsigned int nr;
	u32 keys[MAX_KEYS];
};

extern const struct site verbs[NR_VERBS];

void script_parse(struct script *script, const char *text, struct keys *keys);
const char *key_name(u32 key);

#endif /* _INTERLEAVE_SCRIPT_H */
