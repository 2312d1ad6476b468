/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Actors in every context read, write and walk a few tables, while a wave
 * makes each table grow and shrink. A record for each key says what they
 * must find.
 */
#ifndef _CHTABLE_TORTURE_H
#define _CHTABLE_TORTURE_H

#include <linux/chtable.h>
#include <linux/kernel.h>
#include <linux/prandom.h>

struct seq_file;

enum torture_context {
	TORTURE_TASK,
	TORTURE_RAW_LOCK,
	TORTURE_SOFTIRQ,
	TORTURE_HARDIRQ,
	TORTURE_NMI,
	TORTURE_CONTEXTS
};

enum torture_event {
	/* Lookups whose result the record dictated. */
	TORTURE_HIT,
	TORTURE_MISS,
	TORTURE_BATCH,
	TORTURE_PREFETCH,
	/* Samples that returned an object. */
	TORTURE_SAMPLE,
	TORTURE_WALK,
	TORTURE_NEXT_BATCH,
	/* An NMI that came during a write call on its CPU. */
	TORTURE_AMID_WRITE,
	/* Writes that changed the table. */
	TORTURE_INSERT,
	TORTURE_GET_OR_INSERT,
	TORTURE_INSERT_OR_REPLACE,
	TORTURE_REPLACE,
	TORTURE_REMOVE,
	TORTURE_REMOVE_KEY,
	TORTURE_REMOVE_IF,
	TORTURE_PREPARE,
	TORTURE_COMMIT,
	TORTURE_CANCEL,
	/* Slots that were used or given back after their segment had split or merged. */
	TORTURE_OUTLASTED,
	/* Commits and cancels that rightly found no slot. */
	TORTURE_NO_SLOT,
	/* Writes that rightly did not: for the key's state, or for want of room. */
	TORTURE_DECLINED,
	TORTURE_NO_ROOM,
	/* Inserts that may not sleep, and that ended while the worker was asked to grow early. */
	TORTURE_AHEAD,
	/* Writes without a claim, by whether another write came after their lookup. */
	TORTURE_UNCLAIMED,
	TORTURE_OUTRUN,
	/* Beside objects that get another key at once. */
	TORTURE_REUSED_HIT,
	TORTURE_EVICT,
	TORTURE_EVENTS
};

enum torture_fault {
	TORTURE_MISSED,
	TORTURE_STALE,
	TORTURE_BAD_OBJECT,
	TORTURE_BAD_WALK,
	TORTURE_BAD_RESULT,
	TORTURE_BAD_RACE,
	TORTURE_BAD_SLOTS,
	TORTURE_BAD_CONTEXT,
	TORTURE_STUCK,
	TORTURE_FAULTS
};

/* A key goes round these, so its epoch modulo TORTURE_PHASES is its phase. */
enum torture_phase {
	TORTURE_ABSENT,
	TORTURE_COMING,
	TORTURE_PRESENT,
	TORTURE_GOING,
	TORTURE_PHASES
};

struct torture_object {
	u64 key;
	unsigned long version;
	/* For race.c: a bit that is set when the object has left the table. */
	unsigned long left;
	/* NULL once freed, for kernels without KASAN. */
	struct torture_table *table;
	struct rcu_head rcu;
};

struct torture_record {
	/* A bit lock that nobody spins on. Its holder alone writes the key. */
	unsigned long claimed;
	unsigned long epoch;
	/* Objects of a lower version have left the table. */
	unsigned long version;
	struct torture_object *obj;
	/* The slots that are prepared for the key, and its segment's depth at the latest. */
	u8 slots, depth;
	/* No other key has its hash, and so none shares its slots. */
	bool alone;
};

/* One key in so many has slots prepared, and at most so many at a time. */
#define TORTURE_SLOT_STRIDE	3
#define TORTURE_MAX_SLOTS	2

struct torture_table {
	const char *name;
	const struct chtable_params *params;
	void *(*lookup)(const struct chtable *table, const u64 *key);
	unsigned int (*lookup_batch)(const struct chtable *table, const void *const *keys,
				     void **objs, unsigned int nr);
	void (*prefetch)(const struct chtable *table, const u64 *key);
	/* Optional. Runs once the table has its seed. */
	void (*prepare)(const struct chtable *table);
	bool equal_hashes;
	unsigned int nr_keys;
	/* The first keys are replaced, but never removed. */
	unsigned int nr_residents;
	/* What a wave reserves, and the depths that it must pass. */
	unsigned long crest_reserve, ebb_reserve;
	unsigned int crest_depth, ebb_depth;

	struct chtable table;
	struct torture_record *records;
	/* Keys from here on are out of the table, and only the wave adds them. */
	unsigned int level;
	unsigned long waves, last_wave;
	struct task_struct *wave;
};

struct torture_walk {
	/* NULL between walks. */
	struct torture_table *table;
	struct chtable_cursor cursor;
	/* Turns to sit out. */
	unsigned int pause;
	/* For each key: its epoch at the start, and how often it came up. */
	unsigned long *epochs;
	unsigned int *seen;
};

#define TORTURE_STOCK	32

/* One thread of control, in one context. */
struct torture_actor {
	enum torture_context context;
	struct rnd_state random;
	bool writing;
	/* Objects allocated ahead, since most contexts cannot. */
	unsigned int nr_stock;
	struct torture_object *stock[TORTURE_STOCK];
	struct torture_walk walk;
};

static inline u32 torture_random(struct torture_actor *actor, u32 bound)
{
	return reciprocal_scale(prandom_u32_state(&actor->random), bound);
}

/* main.c */
void torture_actor_init(struct torture_actor *actor, enum torture_context context);

/* tables.c */
extern struct torture_table torture_tables[];
extern unsigned int torture_nr_tables;

#define torture_for_each_table(t) \
	for ((t) = torture_tables; (t) < torture_tables + torture_nr_tables; (t)++)

int torture_tables_init(bool large);
void torture_tables_audit(void);
void torture_tables_exit(void);

/* object.c */
int torture_objects_init(void);
void torture_objects_exit(void);
void torture_restock(struct torture_actor *actor);
void torture_unstock(struct torture_actor *actor);
void torture_retire(struct torture_object *obj);
void torture_free(struct torture_object *obj);
bool torture_object_valid(struct torture_table *t, const struct torture_object *obj);

/* read.c */
void torture_read(struct torture_actor *actor, struct torture_table *t, unsigned int nr);

/* write.c */
void torture_write(struct torture_actor *actor, struct torture_table *t, unsigned int nr);
void torture_set(struct torture_actor *actor, struct torture_table *t, u64 key, bool present);
void torture_expire(struct torture_actor *actor, struct torture_table *t);

/* race.c */
int torture_race_init(void);
void torture_race_exit(void);
void torture_race(struct torture_actor *actor, unsigned int nr);
void torture_race_expire(struct torture_actor *actor);

/* reuse.c */
int torture_reuse_init(void);
void torture_reuse_exit(void);
void torture_reuse(struct torture_actor *actor, unsigned int nr);
void torture_reuse_resize(bool grow);

/* walk.c */
int torture_walk_init(struct torture_walk *walk);
void torture_walk_exit(struct torture_walk *walk);
void torture_walk_tend(struct torture_actor *actor);
void torture_walk(struct torture_actor *actor, unsigned int steps);

/* wave.c */
int torture_waves_start(void);
void torture_waves_stop(void);

/* context.c */
int torture_contexts_start(void);
void torture_contexts_stop(void);

/* report.c */
void torture_count(struct torture_actor *actor, enum torture_event event);
__printf(2, 3) void torture_fail(enum torture_fault fault, const char *fmt, ...);
bool torture_failed(void);
bool torture_covered(void);
int torture_report_show(struct seq_file *m, void *unused);

#endif /* _CHTABLE_TORTURE_H */
