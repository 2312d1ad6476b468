/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The types of chtable, for headers that embed a table and call nothing.
 */
#ifndef _LINUX_CHTABLE_TYPES_H
#define _LINUX_CHTABLE_TYPES_H

#include <linux/atomic.h>
#include <linux/bits.h>
#include <linux/irq_work.h>
#include <linux/mutex.h>
#include <linux/siphash.h>
#include <linux/spinlock.h>
#include <linux/types.h>
#include <linux/workqueue.h>

/* For chtable_params.flags: hash fixed-length keys with siphash. */
#define CHTABLE_SIPHASH		BIT(0)

/* Bytes that chtable_params.obj_key may use to put a key together. */
#define CHTABLE_KEY_BUF_SIZE	64

/**
 * struct chtable_params - How a table finds, hashes and compares keys.
 * @key_offset: Where the key starts in an object. Zero with @obj_key.
 * @key_len: Bytes in a key, padding included. Zero if both @hash and @equal
 *	are given.
 * @flags: %CHTABLE_SIPHASH for keys that an outsider chooses, or zero. Zero
 *	with @hash, which can call siphash() itself.
 * @max_entries: The most entries that the table accepts, or zero. Writers of
 *	a table with a limit share a counter.
 * @hash: Optional. Hashes a key with the table's seed; see
 *	chtable_hash_bytes(). The table mixes the result, so it need only
 *	differ between keys, but it must have at least 32 useful bits.
 * @equal: Optional, and needs @hash. True if the object has this key.
 * @obj_key: Optional, and needs @equal. Returns the key of an object, for keys
 *	that lie behind a pointer or in several fields. It may build the key in
 *	the %CHTABLE_KEY_BUF_SIZE bytes at its second argument, which are
 *	aligned for a u64.
 *
 * Define the parameters ``static const``: the table keeps a pointer to them,
 * and the compiler folds them into each lookup. The callbacks run in the
 * context of any call on the table, and all but @hash also under a raw
 * spinlock. They must not sleep, take a lock or use the table.
 */
struct chtable_params {
	unsigned int key_offset;
	unsigned int key_len;
	unsigned int flags;
	unsigned long max_entries;
	u64 (*hash)(const void *key, const siphash_key_t *seed);
	bool (*equal)(const void *key, const void *obj);
	const void *(*obj_key)(const void *obj, void *buf);
};

/**
 * struct chtable_cursor - The place that a walk has reached.
 * @pos: Zero at the start, otherwise opaque. It is no address, and any value
 *	is safe to use, so it may pass through user space. It reveals the
 *	hash of a key, so do not show it to outsiders who can also choose keys.
 *
 * A cursor is a plain value: copy it, keep it or forget it.
 */
struct chtable_cursor {
	u64 pos;
};

/**
 * struct chtable_stats - What chtable_get_stats() reports.
 * @entries: Entries in the table.
 * @segments: Segments that hold them.
 * @slots: Slots in those segments; the load is @entries over this.
 * @depth: Hash bits that select the deepest segment.
 * @bytes: Memory in segments, their successors and the directory. It leaves out
 *	the objects, &struct chtable and @retired_bytes.
 * @splits: Times that one segment became two.
 * @merges: Times that two segments became one.
 * @failures: Inserts refused with -ENOMEM, -ENOBUFS, -E2BIG or -EOVERFLOW.
 * @retired_bytes: Memory that resizing has replaced, and that awaits a grace period.
 *	An expedited one takes it out of this figure too, although RCU frees it only
 *	after a normal one.
 */
struct chtable_stats {
	unsigned long entries;
	unsigned long segments;
	unsigned long slots;
	unsigned long depth;
	unsigned long bytes;
	unsigned long splits;
	unsigned long merges;
	unsigned long failures;
	unsigned long retired_bytes;
};

/* The value of chtable_health.fullest for a segment without a free slot. */
#define CHTABLE_FULL		1000

/**
 * struct chtable_health - What chtable_get_health() reports.
 * @id: The table's number in debugfs and in trace events. It is never zero, and
 *	stays until the table is destroyed.
 * @fullest: The share of its slots that the fullest segment uses, from 0 to
 *	%CHTABLE_FULL, at which that segment refuses a %CHTABLE_NOALLOC insert.
 *	Zero for a table without segments, which refuses one too.
 * @reserved: Entries that chtable_reserve() has set memory aside for, or zero.
 * @max_entries: The most entries that the table accepts, or zero for no limit.
 * @starved: Segments at or above their threshold whose last attempt to get memory failed.
 *	A worker keeps trying, and this is zero once it has nothing left to grow.
 * @resizing: Resizes that have started and not ended.
 * @refused_nomem: Inserts refused with -ENOMEM.
 * @refused_nobufs: Inserts refused with -ENOBUFS.
 * @refused_limit: Inserts refused with -E2BIG.
 * @refused_collisions: Inserts refused with -EOVERFLOW.
 * @evictions: Entries that were removed to make room for an insert.
 * @prepared: Slots that chtable_prepare() has set aside, and that are not used up yet.
 */
struct chtable_health {
	u32 id;
	unsigned int fullest;
	unsigned long reserved;
	unsigned long max_entries;
	unsigned long starved;
	unsigned long resizing;
	unsigned long refused_nomem;
	unsigned long refused_nobufs;
	unsigned long refused_limit;
	unsigned long refused_collisions;
	unsigned long evictions;
	unsigned long prepared;
};

struct chtable_counter;
struct dentry;
struct mem_cgroup;

/* Private: memory that is free once the grace period of its cookie has ended, older first. */
struct chtable_retired {
	unsigned long cookies[2];
	/* In longs, so that 32 bits can count all segments of the largest table. */
	u32 longs[2];
};

/* Private: one kind of background work on a table. */
struct chtable_chore {
	/* The zones of hash space that writers have marked for the next sweep. */
	atomic_long_t marks;
	/* The zones that are left of this sweep, and the hash that it has reached. */
	unsigned long zones;
	u32 hash;
	/* This sweep grows ahead of time; and the zones that are left of one that had to wait. */
	bool ahead;
	u8 postponed;
	/* The lock of the queues guards the rest. */
	u8 motive;
	u8 state;
	struct list_head list;
};

/**
 * struct chtable - A hash table. All members are private.
 */
struct chtable {
	/* private: all that most calls read, and seldom written */
	void __rcu *root;
	siphash_key_t seed;
	struct chtable_counter __rcu *counters;
	u32 reserved;
	/* Copied from the parameters with the seed. The length is 0 unless the hash is ours. */
	u32 key_offset;
	u32 max_entries;
	u8 plain_key_len;
	/* The least shape that segments should have, counted from CHTABLE_NO_SHAPE. */
	u8 floor;
	/* The NUMA node for all allocations, counted from NUMA_NO_NODE. */
	u16 numa_node;
	const struct chtable_params *params;
	unsigned long flags;

	struct chtable_chore chores[2];

	/* The placeholders of chtable_prepare(), which all other counts include. */
	atomic_t prepared;
	/* Guards the seed, the floor, the root while it is NULL, and all up to @retired. */
	raw_spinlock_t lock;
	/* Who pays for what the workers allocate. */
	struct mem_cgroup *memcg;
	struct chtable_retired retired;

	struct dentry *debugfs;
	/* Zero until chtable_id() is first asked. */
	u32 id;
	atomic_t limited_entries;
	atomic_long_t splits;
	atomic_long_t merges;
	atomic_long_t refused_nomem;
	atomic_long_t refused_nobufs;
	atomic_long_t refused_limit;
	atomic_long_t refused_collisions;
	atomic_long_t evictions;
};

/**
 * struct chtable_multi - A hash table with several objects per key.
 * @keys: The table of each key's newest object. Use it to look up, walk,
 *	reserve, count keys and register in debugfs; never to write or destroy.
 */
struct chtable_multi {
	struct chtable keys;
	/* private: */
	unsigned int node_offset;
};

/**
 * struct chtable_node - What an object of a &struct chtable_multi embeds.
 *
 * Zero it before the first insert. All members are private.
 */
struct chtable_node {
	/* private: the next older and the next newer object of the key */
	void __rcu *next;
	void *prev;
	/* NULL while the object is in no table. */
	struct chtable_multi *owner;
};

#endif /* _LINUX_CHTABLE_TYPES_H */
