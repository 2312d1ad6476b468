/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_FIXTURE_H
#define _CHTABLE_FIXTURE_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "core/state.h"
#include "debugfs/check.h"

#define THRESHOLD	chtable_shape_threshold(CHTABLE_LARGE)
#define FIRST_BYTES	__chtable_shape_bytes(CHTABLE_FIRST_SHAPE)

/* Only a hang makes a wait this long. KUnit's own timeout cannot end a case that hangs. */
#define PATIENCE	(120 * HZ)

struct item {
	unsigned long seen;
	u64 key;
};

/* The key as it is; and keys that share a hash in runs as long as allowed. */
extern const struct chtable_params item_params, colliding_params;

/* Both last until the end of the test. Items have the keys 0, 1, 2 and so on. */
struct item *new_items(struct kunit *test, unsigned long nr);
struct chtable *new_table(struct kunit *test, const struct chtable_params *params);
/* With a fixed seed, so that a failure can be repeated. */
struct chtable *new_seeded_table(struct kunit *test, const struct chtable_params *params, u64 seed);
/* The same for any table that is still empty. */
void seed_table(struct chtable *table, u64 seed);

void insert_items(struct kunit *test, struct chtable *table, struct item *items, unsigned long nr);
/*
 * With CHTABLE_NOALLOC, and with interrupts off so that these inserts start no worker. After
 * settle(), none runs on another CPU either. Returns how many went in.
 */
unsigned long insert_locked(struct chtable *table, struct item *items, unsigned long nr, int *err);
void remove_items(struct kunit *test, struct chtable *table, struct item *items, unsigned long nr);
void assert_found(struct kunit *test, struct chtable *table, struct item *items, unsigned long nr);
void assert_sound(struct kunit *test, struct chtable *table);

/* Give the items keys whose hashes lie in @first to @last. */
void aim_items(struct chtable *table, struct item *items, unsigned long nr, u32 first, u32 last);
/* Wait for the background work that has been asked for. The case ends if that work does not. */
void settle(void);
/* The pause lasts until the end of the test at most. */
void pause_worker(struct kunit *test);
void resume_worker(struct kunit *test);
/* Let a paused worker do all that it was asked for. */
void run_worker(struct kunit *test);
/* True if a write since interrupts went off has woken the worker. The wakeup is delivered. */
bool take_kick(void);

/*
 * Take an empty table to the start of its first split, or of its last merge. The worker
 * must be paused. These return how many of the items they have inserted.
 */
unsigned long start_split(struct kunit *test, struct chtable *table, struct item *items);
unsigned long start_merge(struct kunit *test, struct chtable *table, struct item *items);

static inline void *find(struct chtable *table, const void *key)
{
	return chtable_find(table, key, table->params);
}

static inline struct item *find_item(struct chtable *table, u64 key)
{
	return find(table, &key);
}

/* The tests free no object while a table has it, so it outlasts the RCU section. */
static inline void *step(struct chtable *table, struct chtable_cursor *cursor)
{
	guard(rcu)();
	return chtable_next(table, cursor);
}

static inline struct chtable_stats stats_of(struct chtable *table)
{
	struct chtable_stats stats;

	chtable_get_stats(table, &stats);
	return stats;
}

static inline struct chtable_health health_of(struct chtable *table)
{
	struct chtable_health health;

	chtable_get_health(table, &health);
	return health;
}

/* The worker must be idle or paused, or it could free the segment. */
static inline struct chtable_view view_of(struct chtable *table, u32 hash)
{
	return __chtable_descend(__chtable_root(table), hash);
}

#endif /* _CHTABLE_FIXTURE_H */
