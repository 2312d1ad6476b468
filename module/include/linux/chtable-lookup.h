/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The read path, and as much of the layout as it needs. Private to chtable:
 * it is in a header only so that lookups can be inlined.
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
	/* A part of the directory that was retired together with the segment. */
	void *companion;
	struct rcu_head rcu;
	/*
	 * A load can wait for an earlier store at the same offset in another page. Large
	 * segments start a page, as tables and their parameters often do. This padding moves
	 * the fields that writers change to the end of the line. A debug lock needs the room.
	 */
	u8 unused[CHTABLE_LINE_BYTES == 64 && sizeof(raw_spinlock_t) <= 4 ? 28 : 0];
	/* Guards the lines, and the directory's references to this segment. */
	raw_spinlock_t lock;
	/* The move counter; see chtable_count_move(). */
	u32 moves;
	u16 count;
	/* Replaced in the directory, and never written again. */
	bool retired;
	/* A split found too many entries in one half for the medium size. */
	bool lopsided;
	struct chtable_line lines[];
};

#define CHTABLE_HEADER_BYTES	sizeof(struct chtable_segment)

/**
 * struct chtable_shape - The dimensions of a segment.
 * @mask: The hash bits that vary within the segment.
 * @scale: Lines, times 2^@depth.
 * @bytes: The size of the allocation.
 * @limit: The number of entries at which the segment should grow.
 * @lines: Lines.
 * @sparse: With fewer entries than this, the segment may shrink.
 * @depth: Top bits that all hashes in the segment share.
 * @size: An &enum chtable_size.
 */
struct chtable_shape {
	u32 mask;
	u32 scale;
	u16 bytes;
	u16 limit;
	u8 lines;
	u8 sparse;
	u8 depth;
	u8 size;
};

/*
 * Every lookup refers to this. With any change to the hash or the layout, raise its
 * number and that of the namespace, so that a module built before fails to load.
 */
#define chtable_shapes	chtable_shapes_v2
extern const struct chtable_shape chtable_shapes[];

#ifdef MODULE
#include <linux/module.h>
MODULE_INFO(import_ns, "CHTABLE_2");
#endif

/*
 * A reference in the directory points to a node, or to a segment with the index
 * of its shape in the low bits. A lookup thus finds the bucket without reading
 * the segment's header.
 */
#define CHTABLE_SHAPE_MASK	63UL
#define CHTABLE_TWO_LEVELS	(CHTABLE_ROOT_BITS + CHTABLE_NODE_BITS)
#define CHTABLE_THREE_LEVELS	(CHTABLE_TWO_LEVELS + CHTABLE_DEEP_BITS)
#define CHTABLE_MAX_DEPTH	(CHTABLE_THREE_LEVELS + CHTABLE_DEEP_BITS)

/*
 * An entry is the object's address with a rank in the low bits. The rank tells
 * entries of equal hash apart for as long as they stay, which a walk needs.
 */
#define CHTABLE_RANK_MASK	(sizeof(long) - 1UL)

/* A cursor is 32 bits of hash and 3 of rank. */
#define CHTABLE_CURSOR_END	BIT_ULL(35)

/* Lookups that a batch keeps in flight: about what a core has buffers for. */
#define CHTABLE_BATCH		16

/* A reference to a segment, decoded. */
struct chtable_view {
	struct chtable_segment *seg;
	const struct chtable_shape *shape;
};

static __always_inline bool __chtable_is_node(const void *ref)
{
	return !((unsigned long)ref & CHTABLE_SHAPE_MASK);
}

static __always_inline struct chtable_view __chtable_view(void *ref)
{
	unsigned long index = (unsigned long)ref & CHTABLE_SHAPE_MASK;

	return (struct chtable_view){ ref - index, &chtable_shapes[index] };
}

static __always_inline void *__chtable_object(const void *entry)
{
	return (void *)((unsigned long)entry & ~CHTABLE_RANK_MASK);
}

static __always_inline unsigned long __chtable_bucket(const struct chtable_shape *shape, u32 hash)
{
	return mul_u32_u32(hash & shape->mask, shape->scale) >> 32;
}

/* The reference for @hash in a node of 2^@bits that ends at @depth. */
static __always_inline void __rcu **__chtable_child(void *node, u32 hash,
						    unsigned int depth, unsigned int bits)
{
	return (void __rcu **)node + ((hash >> (32 - depth)) & (BIT(bits) - 1));
}

/* NULL for a table without segments, whose seed may not be set yet. */
static __always_inline void *__chtable_root(const struct chtable *table)
{
	/* Pairs with chtable_directory_start(), which follows the seed's write. */
	return (void __force *)smp_load_acquire(&table->root);
}

static __always_inline void *__chtable_follow(void *node, u32 hash, unsigned int depth,
					      unsigned int bits)
{
	/* Pairs with chtable_publish(). */
	return rcu_dereference_raw(*__chtable_child(node, hash, depth, bits));
}

static __always_inline struct chtable_view __chtable_descend(void *ref, u32 hash)
{
	if (!__chtable_is_node(ref))
		return __chtable_view(ref);
	ref = __chtable_follow(ref, hash, CHTABLE_ROOT_BITS, CHTABLE_ROOT_BITS);
	if (!__chtable_is_node(ref))
		return __chtable_view(ref);
	ref = __chtable_follow(ref, hash, CHTABLE_TWO_LEVELS, CHTABLE_NODE_BITS);
	if (likely(!__chtable_is_node(ref)))
		return __chtable_view(ref);
	ref = __chtable_follow(ref, hash, CHTABLE_THREE_LEVELS, CHTABLE_DEEP_BITS);
	if (__chtable_is_node(ref))
		ref = __chtable_follow(ref, hash, CHTABLE_MAX_DEPTH, CHTABLE_DEEP_BITS);
	return __chtable_view(ref);
}

static __always_inline struct chtable_line *__chtable_home(struct chtable_view view, u32 hash)
{
	return &view.seg->lines[__chtable_bucket(view.shape, hash)];
}

static __always_inline struct chtable_line *__chtable_after(struct chtable_view view,
							    struct chtable_line *line)
{
	return ++line == &view.seg->lines[view.shape->lines] ? view.seg->lines : line;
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
	unsigned long offset = (__ffs(matches) - 7) / (8 / sizeof(void *));
	void __rcu **entry;

	/*
	 * The address depends on the control word, so the entry is no older than that.
	 * Pairs with chtable_count_move(). The compiler must not guess the slot.
	 */
	OPTIMIZER_HIDE_VAR(offset);
	entry = (void __rcu **)((char *)line->entries + offset);
	/* After a hit, no later read misses the tag or a filter. Pairs with chtable_fill(). */
	return __chtable_object((void __force *)smp_load_acquire(entry));
}

void *__chtable_search_all(struct chtable_view view, u32 hash, const void *key,
			   const struct chtable_params *params);

/*
 * A hit proves itself by its key. A miss is final if the bucket has neither the tag
 * nor the filter bit, since a key that is present always has one of the two. All
 * other searches start over, out of line.
 */
static __always_inline void *__chtable_search(struct chtable_view view, u32 hash, const void *key,
					      const struct chtable_params *params)
{
	struct chtable_line *line = __chtable_home(view, hash);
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
	return __chtable_search_all(view, hash, key, params);
}

/* A pass for each kind of cache miss, so that the misses overlap. */
static __always_inline unsigned int
__chtable_search_batch(const struct chtable *table, void *root, const void *const *keys,
		       void **objs, unsigned int nr, const struct chtable_params *params)
{
	unsigned long i, control, matches, absent = 0, spilled = 0;
	struct chtable_line *lines[CHTABLE_BATCH];
	u32 hashes[CHTABLE_BATCH];
	unsigned int found = nr;

	for (i = 0; i < nr; i++) {
		hashes[i] = __chtable_hash(table, keys[i], params);
		lines[i] = __chtable_home(__chtable_descend(root, hashes[i]), hashes[i]);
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
			objs[i] = __chtable_search_all(__chtable_descend(root, hashes[i]),
						       hashes[i], keys[i], params);
		found -= !objs[i];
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
