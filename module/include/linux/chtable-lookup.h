/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The read path, and as much of the layout as it needs. Private to chtable:
 * it is in a header only so that lookups can be inlined.
 */
#ifndef _LINUX_CHTABLE_LOOKUP_H
#define _LINUX_CHTABLE_LOOKUP_H

#include <linux/chtable-geometry.h>
#include <linux/chtable-hash.h>
#include <linux/minmax.h>
#include <linux/rcupdate.h>

/*
 * A segment holds the entries of one aligned range of hashes, in hash order:
 *
 *            bucket  0   1   2   3   4   5 | tail      | always empty
 *   header | hash   03  07  1c   -  42  45 | 58  -   - | -  -  -  -
 *          | entry   *   *   *   -   *   * |  *  -   - |
 *                    \___/   |       \___/    |
 *            cluster   0     1         4      5
 */
struct chtable_segment {
	/* Guards the slots, and the directory's references to this segment. */
	raw_spinlock_t lock;
	/* Raised before each write of a slot; see chtable_slot_write(). */
	u32 moves;
	u16 count;
	/* Replaced in the directory, and never written again. */
	bool retired;
	/* In a list of segments to grow ahead. */
	bool requested;
	union {
		/* Where that list goes on; see ahead.c. */
		u32 next_request;
		/* A part of the directory that was retired together with the segment. */
		void *companion;
	};
	struct rcu_head rcu;
	u32 hashes[];
};

#define CHTABLE_HEADER_BYTES	sizeof(struct chtable_segment)

/**
 * struct chtable_shape - The dimensions of a segment.
 * @mask: The hash bits that vary within the segment.
 * @scale: Buckets, times 2^@depth.
 * @entries_at: Offset of the entries in the segment.
 * @slots: Buckets and tail.
 * @limit: The most entries that the segment takes.
 * @depth: Top bits that all hashes in the segment share.
 * @size: The allocation, an &enum chtable_size.
 */
struct chtable_shape {
	u32 mask;
	u32 scale;
	u16 entries_at;
	u16 slots;
	u16 limit;
	u8 depth;
	u8 size;
};

/*
 * Every lookup refers to this. Raise its number with any change to the hash or
 * the layout, so that a module with the old ones inlined fails to load.
 */
#define chtable_shapes	chtable_shapes_v1
extern const struct chtable_shape chtable_shapes[];

/*
 * A reference in the directory points to a node, or to a segment with the index
 * of its shape in the low bits. A lookup thus finds the bucket without waiting
 * for the segment's header.
 */
#define CHTABLE_SHAPE_MASK	127UL
#define CHTABLE_MAX_DEPTH	(CHTABLE_ROOT_BITS + 2 * CHTABLE_NODE_BITS)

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

static __always_inline void __rcu **__chtable_entries(struct chtable_view view)
{
	return (void __rcu **)((char *)view.seg + view.shape->entries_at);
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
	ref = __chtable_follow(ref, hash, CHTABLE_ROOT_BITS + CHTABLE_NODE_BITS, CHTABLE_NODE_BITS);
	if (unlikely(__chtable_is_node(ref)))
		ref = __chtable_follow(ref, hash, CHTABLE_MAX_DEPTH, CHTABLE_NODE_BITS);
	return __chtable_view(ref);
}

/*
 * Advance @slot past up to seven hashes below @hash, which come first and without
 * a gap. There is no branch, since a wrong guess would keep the next lookup's
 * cache misses from overlapping with this one's.
 */
static __always_inline unsigned long __chtable_skip(const u32 *hashes, unsigned long slot, u32 hash)
{
	slot += CHTABLE_SCAN * (READ_ONCE(hashes[slot + CHTABLE_SCAN - 1]) < hash);
	hashes += slot;
	slot += READ_ONCE(hashes[0]) < hash;
	slot += READ_ONCE(hashes[1]) < hash;
	return slot + (READ_ONCE(hashes[2]) < hash);
}

static __always_inline u32 __chtable_read_begin(const struct chtable_segment *seg)
{
	u32 moves = READ_ONCE(seg->moves);

	/* See every slot filled before this count; pairs with (A) in chtable_slot_write(). */
	smp_rmb();
	return moves;
}

/* False if at most one slot changed under the reader, and that one held no sole copy. */
static __always_inline bool __chtable_read_retry(const struct chtable_segment *seg, u32 moves)
{
	/* See the count of every overwrite seen; pairs with (B) in chtable_slot_write(). */
	smp_rmb();
	return unlikely(READ_ONCE(seg->moves) != moves);
}

void *__chtable_search_all(struct chtable_view view, u32 hash, const void *key,
			   const struct chtable_params *params);

/*
 * A hit proves itself by its key. Only a miss needs the move counter. One slot
 * settles nearly every search; the rest start over, out of line.
 */
static __always_inline void *__chtable_search(struct chtable_view view, u32 hash, const void *key,
					      const struct chtable_params *params)
{
	unsigned long slot = __chtable_bucket(view.shape, hash);
	void __rcu **entries = __chtable_entries(view);
	u32 moves, found;
	void *obj;

	/* Not prefetch(): on x86 that is non-temporal, and evicts a small table. */
	__builtin_prefetch(&entries[slot + 1]);
	/* The scan starts further on, perhaps in the next line. */
	__builtin_prefetch(&view.seg->hashes[slot]);
	moves = __chtable_read_begin(view.seg);
	slot = __chtable_skip(view.seg->hashes, slot, hash);
	found = READ_ONCE(view.seg->hashes[slot]);
	if (found == hash) {
		/* Without a rank, an entry is the object's address. */
		obj = rcu_dereference_raw(entries[slot]);
		if (likely(obj) && likely(!((unsigned long)obj & CHTABLE_RANK_MASK)) &&
		    likely(__chtable_equal(key, obj, params)))
			return obj;
	} else if (likely(found > hash) && !__chtable_read_retry(view.seg, moves)) {
		return NULL;
	}
	return __chtable_search_all(view, hash, key, params);
}

/* Three passes, so that the cache misses of one kind overlap. */
static __always_inline unsigned int
__chtable_search_batch(const struct chtable *table, void *root, const void *const *keys,
		       void **objs, unsigned int nr, const struct chtable_params *params)
{
	/* For each key, where its bucket lies. */
	struct {
		const u32 *hashes[CHTABLE_BATCH];
		void __rcu **entries[CHTABLE_BATCH];
		u32 hash[CHTABLE_BATCH];
	} at;
	unsigned int found = nr;
	struct chtable_view view;
	unsigned long i, slot;

	for (i = 0; i < nr; i++) {
		at.hash[i] = __chtable_hash(table, keys[i], params);
		view = __chtable_descend(root, at.hash[i]);
		slot = __chtable_bucket(view.shape, at.hash[i]);
		at.hashes[i] = &view.seg->hashes[slot];
		at.entries[i] = &__chtable_entries(view)[slot];
		__builtin_prefetch(at.hashes[i]);
		__builtin_prefetch(at.hashes[i] + CHTABLE_SCAN - 1);
		__builtin_prefetch(at.entries[i] + 1);
	}
	/*
	 * As in __chtable_read_begin(): no hit here is older than an earlier one, and
	 * no later walk finds an older segment. Pairs with chtable_publish() and (D).
	 */
	smp_rmb();
	for (i = 0; i < nr; i++) {
		slot = __chtable_skip(at.hashes[i], 0, at.hash[i]);
		objs[i] = NULL;
		if (READ_ONCE(at.hashes[i][slot]) != at.hash[i])
			continue;
		objs[i] = __chtable_object(rcu_dereference_raw(at.entries[i][slot]));
		__builtin_prefetch(objs[i] + params->key_offset);
	}
	for (i = 0; i < nr; i++) {
		if (likely(objs[i] && __chtable_equal(keys[i], objs[i], params)))
			continue;
		view = __chtable_descend(root, at.hash[i]);
		objs[i] = __chtable_search(view, at.hash[i], keys[i], params);
		found -= !objs[i];
	}
	return found;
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
