/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The read path, and as much of the layout as it needs. Private to chtable:
 * it is in a header only so that lookups can be inlined. layout/segment.h has the protocol.
 */
#ifndef _LINUX_CHTABLE_LOOKUP_H
#define _LINUX_CHTABLE_LOOKUP_H

#include <linux/bitops.h>
#include <linux/chtable-geometry.h>
#include <linux/chtable-hash.h>
#include <linux/minmax.h>
#include <linux/rcupdate.h>

/*
 * A line holds a few entries, in no order, and their hashes. On a 64-bit machine:
 *
 *   control word                   other hash bits     entries
 *   | 5 tags | away | filter |     | high | middle |   | * | * | * | * | * |
 *    0        40     48       64
 *
 * A tag is the low byte of a hash, which is never zero. Zero marks an empty slot.
 * The line that a hash belongs in is its bucket. If that is full, the entry spills
 * into a later line, where its slot has the away bit. Each line that it passed has
 * the bit for its hash in the filter. A filter is cleared when no entry passes.
 */
struct chtable_line {
	unsigned long control;
	u16 high[CHTABLE_SLOTS];
	u8 middle[CHTABLE_SLOTS];
	void __rcu *entries[CHTABLE_SLOTS];
} __aligned(CHTABLE_LINE_BYTES);

/* A one in each tag. */
#define CHTABLE_ONES		(~0UL / 0xff >> (BITS_PER_LONG - 8 * CHTABLE_SLOTS))
#define CHTABLE_AWAY_SHIFT	(8 * CHTABLE_SLOTS)
#define CHTABLE_FILTER_SHIFT	(BITS_PER_LONG - CHTABLE_FILTER_BITS)

/* A segment holds the entries of one aligned range of hashes, in a ring of lines. */
struct chtable_segment {
	/* A part of the directory that is freed with the segment. */
	void *companion;
	struct rcu_head rcu;
	/* References to what will replace the two halves of the range. They may be equal. */
	void *successors[2];
	/* The successors have the entries of all lower hashes. */
	u64 copied;
	/*
	 * Guards the segment, its successors and the directory's references to it. What
	 * writers change comes last, since a load can wait for an earlier store at the same
	 * offset in another page, and tables and their parameters often start a page.
	 */
	raw_spinlock_t lock;
	/* The move counter; see the protocol in layout/segment.h. */
	u32 moves;
	u16 count;
	u8 shape;
	/* The shape of the successors. */
	u8 goal;
	/* Writes copy no slice, up to and including the first that ends at the threshold. */
	bool rests;
	/* The directory no longer leads here, so the segment is never written again. */
	bool retired;
	/* This successor had no slot for an entry, so it must be given up. */
	bool incomplete;
	/* The last attempt to allocate a successor failed. */
	bool starved;
	struct chtable_line lines[];
};

#define CHTABLE_HEADER_BYTES	sizeof(struct chtable_segment)
#define CHTABLE_LINES(bytes)	(((bytes) - CHTABLE_HEADER_BYTES) / sizeof(struct chtable_line))
#define CHTABLE_LARGE_LINES	CHTABLE_LINES(CHTABLE_LARGE_BYTES)

/*
 * Every lookup refers to one of these. With any change to the hash or the layout, raise
 * their number and that of the namespace, so that a module built before fails to load.
 */
#define __chtable_search_all	__chtable_search_all_v4
#define __chtable_rht_search	__chtable_rht_search_v4

#ifdef MODULE
#include <linux/module.h>
/* Each source file adds a line to modinfo, and chtable.ko needs none for its own symbols. */
#ifndef __CHTABLE_ITSELF
MODULE_INFO(import_ns, "CHTABLE_4");
#endif
#endif

/*
 * A shape is a segment's size and depth, as one number that rises as a table grows:
 *
 *	26		no segment
 *	27 to 31	small, of depth 0
 *	32 + depth	large
 *
 * A reference points to a branch of the directory, or to a segment with its shape in the
 * low bits. A lookup thus finds the bucket without reading the segment's header.
 */
#define CHTABLE_SHAPE_MASK	63UL
#define CHTABLE_LARGE		32U
#define CHTABLE_FIRST_SHAPE	(CHTABLE_LARGE - CHTABLE_SMALL_SIZES)
#define CHTABLE_NO_SHAPE	(CHTABLE_FIRST_SHAPE - 1)

#define CHTABLE_TWO_LEVELS	(CHTABLE_ROOT_BITS + CHTABLE_BRANCH_BITS)
#define CHTABLE_THREE_LEVELS	(CHTABLE_TWO_LEVELS + CHTABLE_DEEP_BITS)
#define CHTABLE_MAX_DEPTH	(CHTABLE_THREE_LEVELS + CHTABLE_DEEP_BITS)

/*
 * An entry is the object's address with a rank in the low bits. The rank tells
 * entries of equal hash apart for as long as they stay, which a walk needs.
 */
#define CHTABLE_RANK_MASK	(sizeof(long) - 1UL)

/* A cursor is 32 bits of hash, 3 of rank and 5 of depth. */
#define CHTABLE_CURSOR_END	BIT_ULL(40)

/* Lookups that a batch keeps in flight: about what a core has buffers for. */
#define CHTABLE_BATCH		16

/* A reference to a segment, decoded. All its hashes share their top @depth bits. */
struct chtable_view {
	struct chtable_segment *seg;
	u32 depth;
	u32 lines;
};

static __always_inline bool __chtable_is_branch(const void *ref)
{
	return !((unsigned long)ref & CHTABLE_SHAPE_MASK);
}

static __always_inline unsigned int __chtable_shape_bytes(unsigned int shape)
{
	return shape < CHTABLE_LARGE ? CHTABLE_SMALL_BYTES(shape - CHTABLE_FIRST_SHAPE) :
				       CHTABLE_LARGE_BYTES;
}

static __always_inline bool __chtable_is_large(const void *ref)
{
	return (unsigned long)ref & CHTABLE_LARGE;
}

static __always_inline struct chtable_segment *__chtable_segment(void *ref)
{
	return (void *)((unsigned long)ref & ~CHTABLE_SHAPE_MASK);
}

/* The lines of a table's only segment. @shape may have any bits above its lowest three. */
static __always_inline unsigned int __chtable_lone_lines(unsigned long shape)
{
	unsigned int each;
	u64 bytes = 0;

	/* This is a constant, with one byte for each shape. */
#pragma GCC unroll 8
	for (each = CHTABLE_FIRST_SHAPE; each <= CHTABLE_LARGE; each++)
		bytes |= (u64)CHTABLE_LINES(__chtable_shape_bytes(each)) << each * 8 % 64;
	return (u8)(bytes >> shape * 8 % 64);
}

static __always_inline struct chtable_view __chtable_lone_view(void *ref)
{
	return (struct chtable_view){
		.seg = __chtable_segment(ref),
		.lines = __chtable_lone_lines((unsigned long)ref),
	};
}

static __always_inline struct chtable_view __chtable_large_view(void *ref)
{
	return (struct chtable_view){
		.seg = __chtable_segment(ref),
		.depth = (unsigned long)ref % CHTABLE_LARGE,
		.lines = CHTABLE_LARGE_LINES,
	};
}

static __always_inline struct chtable_view __chtable_view(void *ref)
{
	return __chtable_is_large(ref) ? __chtable_large_view(ref) : __chtable_lone_view(ref);
}

static __always_inline void *__chtable_object(const void *entry)
{
	return (void *)((unsigned long)entry & ~CHTABLE_RANK_MASK);
}

static __always_inline unsigned long __chtable_bucket(struct chtable_view view, u32 hash)
{
	return (u64)(hash << view.depth) * view.lines >> 32;
}

/* The reference for @hash in a branch of 2^@bits that ends at @depth. */
static __always_inline void __rcu **__chtable_child(void *branch, u32 hash,
						    unsigned int depth, unsigned int bits)
{
	return (void __rcu **)branch + ((hash >> (32 - depth)) & (BIT(bits) - 1));
}

/* NULL for a table without segments, whose seed may not be set yet. */
static __always_inline void *__chtable_root(const struct chtable *table)
{
	/* Pairs with chtable_publish(), whose first call follows the seed's write. */
	return (void __force *)smp_load_acquire(&table->root);
}

static __always_inline void *__chtable_follow(void *branch, u32 hash, unsigned int depth,
					      unsigned int bits)
{
	/* Pairs with chtable_publish(). */
	return rcu_dereference_raw(*__chtable_child(branch, hash, depth, bits));
}

/* From the root branch to the reference of a segment, which is large. */
static __always_inline void *__chtable_below_root(void *root, u32 hash)
{
	void *ref = __chtable_follow(root, hash, CHTABLE_ROOT_BITS, CHTABLE_ROOT_BITS);

	if (__chtable_is_large(ref))
		return ref;
	ref = __chtable_follow(ref, hash, CHTABLE_TWO_LEVELS, CHTABLE_BRANCH_BITS);
	if (likely(__chtable_is_large(ref)))
		return ref;
	ref = __chtable_follow(ref, hash, CHTABLE_THREE_LEVELS, CHTABLE_DEEP_BITS);
	if (__chtable_is_large(ref))
		return ref;
	return __chtable_follow(ref, hash, CHTABLE_MAX_DEPTH, CHTABLE_DEEP_BITS);
}

static __always_inline struct chtable_view __chtable_descend(void *root, u32 hash)
{
	if (unlikely(!__chtable_is_branch(root)))
		return __chtable_lone_view(root);
	return __chtable_large_view(__chtable_below_root(root, hash));
}

static __always_inline struct chtable_line *__chtable_home(struct chtable_view view, u32 hash)
{
	return &view.seg->lines[__chtable_bucket(view, hash)];
}

/*
 * Move *@ref from the root to the segment of @hash, and return the bucket. The two cases
 * stay apart, so that in a table with a directory the number of lines is a constant.
 */
static __always_inline struct chtable_line *__chtable_locate(void **ref, u32 hash)
{
	unsigned long at, bytes = CHTABLE_LARGE_LINES * CHTABLE_LINE_BYTES;

	if (unlikely(!__chtable_is_branch(*ref)))
		return __chtable_home(__chtable_lone_view(*ref), hash);
	*ref = __chtable_below_root(*ref, hash);
	/* As __chtable_home(). The compiler would spend five more instructions on the product. */
	asm volatile("" : "+r"(bytes));
	at = (u64)(hash << __chtable_large_view(*ref).depth) * bytes >> 32 & -CHTABLE_LINE_BYTES;
	return (void *)__chtable_segment(*ref)->lines + at;
}

static __always_inline struct chtable_line *__chtable_after(struct chtable_view view,
							    struct chtable_line *line)
{
	return ++line == &view.seg->lines[view.lines] ? view.seg->lines : line;
}

/* The top bit of each tag that equals @tag. Above the lowest, some may be false. */
static __always_inline unsigned long __chtable_match(unsigned long control, u8 tag)
{
	control ^= tag * CHTABLE_ONES;
	return (control - CHTABLE_ONES) & ~control & CHTABLE_ONES << 7;
}

static __always_inline unsigned int __chtable_filter_bit(u32 hash)
{
	return (hash | CHTABLE_FILTER_SHIFT) % BITS_PER_LONG;
}

/* False if no entry with @hash has passed the line. */
static __always_inline bool __chtable_spilled(unsigned long control, u32 hash)
{
	return control >> __chtable_filter_bit(hash) & 1;
}

/* The object in the slot of the lowest of @matches, or NULL if that slot is changing. */
static __always_inline void *__chtable_candidate(struct chtable_line *line, unsigned long matches)
{
	unsigned long bit = __ffs(matches);
	void __rcu **entry;
	void *obj;

	/*
	 * The address depends on the control word, so the entry is no older than that. Pairs with
	 * chtable_count_move() and chtable_vacate(). The compiler must not guess the slot.
	 */
	OPTIMIZER_HIDE_VAR(bit);
	entry = (void __rcu **)((char *)line->entries + (bit - 7) / (8 / sizeof(void *)));
	/*
	 * After a hit, no later read misses the tag or a filter. Pairs with chtable_fill() and
	 * chtable_segment_replace().
	 */
	obj = __chtable_object((void __force *)smp_load_acquire(entry));
	/* The compiler would keep a copy of the entry, to test that in place of the object. */
	asm("" : "+r"(obj));
	return obj;
}

/*
 * The first try of a search, for a caller with a slow path of its own. False for a certain
 * miss. Otherwise *@obj is the likeliest object, or NULL.
 */
static __always_inline bool __chtable_glance(void *ref, u32 hash, void **obj)
{
	struct chtable_line *line = __chtable_locate(&ref, hash);
	unsigned long control = READ_ONCE(line->control);
	unsigned long matches = __chtable_match(control, hash);

	*obj = matches ? __chtable_candidate(line, matches) : NULL;
	return matches || unlikely(__chtable_spilled(control, hash));
}

void *__chtable_search_all(const struct chtable *table, u32 hash, const void *key,
			   const struct chtable_params *params);

/* A hit at the first try and a miss of one load end here. The rest starts over, out of line. */
static __always_inline void *__chtable_search(const struct chtable *table, void *ref, u32 hash,
					      const void *key, const struct chtable_params *params)
{
	struct chtable_line *line = __chtable_locate(&ref, hash);
	unsigned long control = READ_ONCE(line->control);
	unsigned long matches = __chtable_match(control, hash);
	void *obj;

	if (matches) {
		obj = __chtable_candidate(line, matches);
		if (likely(obj) && likely(__chtable_equal(key, obj, params)))
			return obj;
	} else if (likely(!__chtable_spilled(control, hash))) {
		return NULL;
	}
	return __chtable_search_all(table, hash, key, params);
}

/* One loop for each kind of cache miss, so that the misses overlap. */
static __always_inline unsigned int
__chtable_search_batch(const struct chtable *table, void *root, const void *const *keys,
		       void **objs, unsigned int nr, const struct chtable_params *params)
{
	unsigned long i, control, matches, absent = 0, spilled = 0;
	struct chtable_line *lines[CHTABLE_BATCH];
	u32 hashes[CHTABLE_BATCH];
	unsigned int found = nr;

	for (i = 0; i < nr; i++) {
		void *ref = root;

		hashes[i] = __chtable_hash(table, keys[i], params);
		lines[i] = __chtable_locate(&ref, hashes[i]);
		/* Not prefetch(): on x86 that is non-temporal, and evicts a small table. */
		__builtin_prefetch(lines[i]);
	}
	for (i = 0; i < nr; i++) {
		control = READ_ONCE(lines[i]->control);
		matches = __chtable_match(control, hashes[i]);
		objs[i] = NULL;
		if (matches) {
			objs[i] = __chtable_candidate(lines[i], matches);
			__builtin_prefetch(objs[i] + params->key_offset);
		} else if (__chtable_spilled(control, hashes[i])) {
			spilled |= BIT(i);
			__builtin_prefetch(lines[i] + 1);
		} else {
			absent |= BIT(i);
		}
	}
	/* A filter bit may be that of a later key; pairs with chtable_vacate(). */
	smp_rmb();
	for (; spilled; spilled &= spilled - 1) {
		struct chtable_view view;

		i = __ffs(spilled);
		view = __chtable_descend(root, hashes[i]);
		lines[i] = __chtable_after(view, __chtable_home(view, hashes[i]));
		matches = __chtable_match(READ_ONCE(lines[i]->control), hashes[i]);
		if (matches) {
			objs[i] = __chtable_candidate(lines[i], matches);
			__builtin_prefetch(objs[i] + params->key_offset);
		}
	}
	for (i = 0; i < nr; i++) {
		if (likely(objs[i] && __chtable_equal(keys[i], objs[i], params)))
			continue;
		if (!(absent & BIT(i)))
			objs[i] = __chtable_search_all(table, hashes[i], keys[i], params);
		if (!objs[i])
			found--;
	}
	return found;
}

/* All that a write of @hash is likely to touch. */
static __always_inline void __chtable_prefetch(struct chtable_view view, u32 hash)
{
	struct chtable_line *line = __chtable_home(view, hash);

	__builtin_prefetch(line);
	__builtin_prefetch(line + 1);
	__builtin_prefetch(view.seg);
}

static __always_inline void __chtable_assert_reader(void)
{
	RCU_LOCKDEP_WARN(!rcu_read_lock_any_held(), "chtable read outside an RCU read section");
}

static __always_inline void __chtable_assert_lookup(const struct chtable *table,
						    const struct chtable_params *params)
{
	__chtable_assert_reader();
	RCU_LOCKDEP_WARN(params->key_offset != table->params->key_offset ||
			 params->key_len != table->params->key_len ||
			 params->flags != table->params->flags,
			 "chtable lookup with another table's parameters");
}

#endif /* _LINUX_CHTABLE_LOOKUP_H */
