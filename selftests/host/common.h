/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What the user-space tests share.
 */
#ifndef _HOST_COMMON_H
#define _HOST_COMMON_H

#include <stdio.h>
#include <stdlib.h>

#include "core/state.h"
#include "debugfs/check.h"

#define require(cond) ((cond) ? (void)0 : fail(__FILE__, __LINE__, #cond))

static inline void fail(const char *file, int line, const char *what)
{
	fflush(stdout);
	fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
	abort();
}

#define require_sound(table)				\
({							\
	const char *__fault = chtable_check(table);	\
	if (__fault)					\
		fail(__FILE__, __LINE__, __fault);	\
})

/* What loading the module does. */
static inline void start_module(void)
{
	require(!chtable_background_init());
	run_work(&chtable_background.shared.work);
}

/* Run all that does not wait for the timer. False if nothing was pending. */
static inline bool run_ready_workers(void)
{
	struct chtable_background *bg = &chtable_background;
	bool ran = run_work(&bg->shared.work);

	ran |= run_work(&bg->hire);
	while (!list_empty(&bg->helpers))
		ran |= run_work(&container_of(bg->helpers.next, struct chtable_worker, list)->work);
	return ran;
}

/* The same before and after the timer. */
static inline bool run_workers(void)
{
	bool ran = run_ready_workers();

	ran |= run_work(&chtable_background.timer.work);
	return run_ready_workers() || ran;
}

/* A 64-bit generator with the multiplier from Knuth's MMIX; the top half is used. */
static inline u32 random_u32(u64 *state)
{
	*state = *state * 6364136223846793005ULL + 1;
	return *state >> 32;
}

/* Objects that begin with their key. The second kind shares hashes in groups of four. */
static const struct chtable_params plain_params = { .key_len = sizeof(u64) };

static inline u64 colliding_hash(const void *key, const siphash_key_t *seed)
{
	return *(const u64 *)key / 4;
}

static const struct chtable_params colliding_params = {
	.key_len = sizeof(u64),
	.hash = colliding_hash,
};

static inline void *find(const struct chtable *table, u64 key)
{
	return chtable_find(table, &key, table->params);
}

/* An array of objects that are nothing but the keys 0, 1, 2 and so on. */
static inline u64 *new_keys(size_t nr)
{
	u64 *keys = malloc(nr * sizeof(*keys));

	require(keys);
	while (nr--)
		keys[nr] = nr;
	return keys;
}

static inline struct chtable_stats stats_of(const struct chtable *table)
{
	struct chtable_stats stats;

	chtable_get_stats(table, &stats);
	return stats;
}

#endif /* _HOST_COMMON_H */
