// SPDX-License-Identifier: GPL-2.0
/*
 * Growth, one step at a time: the first segment, a larger one, or a split.
 */
#include <linux/slab.h>

#include "resize.h"
#include "trace.h"

/* The memory for one step. Pointers are cleared as the table takes them over. */
struct chtable_parts {
	unsigned int size;
	struct chtable_segment *segs[2];
	void *node;
	struct chtable_counter *counters;
};

static bool chtable_must_split(const struct chtable_shape *shape)
{
	return shape->size >= CHTABLE_LARGE;
}

static int chtable_parts_alloc(struct chtable_parts *parts, const struct chtable_shape *shape,
			       gfp_t gfp)
{
	parts->segs[0] = chtable_segment_alloc(parts->size, gfp);
	if (!parts->segs[0])
		return -ENOMEM;
	if (!chtable_must_split(shape))
		return 0;

	parts->segs[1] = chtable_segment_alloc(parts->size, gfp);
	if (!parts->segs[1])
		return -ENOMEM;
	if (!chtable_needs_node(shape->depth))
		return 0;

	parts->node = kmalloc(chtable_node_bytes(shape->depth), gfp);
	if (!parts->node)
		return -ENOMEM;
	if (shape->depth)
		return 0;

	parts->counters = kcalloc(chtable_nr_counters(), sizeof(*parts->counters), gfp);
	return parts->counters ? 0 : -ENOMEM;
}

static void chtable_parts_free(struct chtable_parts *parts)
{
	kfree(parts->segs[0]);
	kfree(parts->segs[1]);
	kfree(parts->node);
	kfree(parts->counters);
}

/* Start @new empty. A list of requests that led through @old goes on through it. */
static void chtable_inherit(struct chtable_view new, struct chtable_view old)
{
	chtable_segment_init(new);
	new.seg->next_request = old.seg->next_request;
}

/* Build @new from slots of @old. Only a medium segment can be too small. */
static bool chtable_fill(struct chtable_view *new, struct chtable_view old,
			 unsigned int start, unsigned int end)
{
	unsigned int next = 0;

	chtable_inherit(*new, old);
	if (chtable_segment_append(*new, old, start, end, &next))
		return true;
	if (new->shape->size != CHTABLE_LARGE)
		return false;

	/* Entries from the middle of @old have lost the room to their right. */
	new->shape = chtable_shape(new->shape->depth, CHTABLE_SKEWED);
	next = 0;
	chtable_inherit(*new, old);
	return chtable_segment_append(*new, old, start, end, &next);
}

/* Replace @old, which the caller holds. False if @parts are too small. */
static bool chtable_grow_locked(struct chtable *table, u32 hash, struct chtable_view old,
				struct chtable_parts *parts)
{
	const struct chtable_shape *shape = old.shape;
	unsigned int depth = shape->depth + chtable_must_split(shape), middle;
	struct chtable_view new[2] = {
		{ parts->segs[0], chtable_shape(depth, parts->size) },
		{ parts->segs[1], chtable_shape(depth, parts->size) },
	};

	/* Under the lock, so that chtable_reserve() cannot have passed this segment. */
	if (chtable_reserved_depth(table) && parts->size != CHTABLE_LARGE)
		return false;

	if (chtable_must_split(shape)) {
		middle = chtable_segment_seek(old, chtable_first_hash(shape, hash) |
						   chtable_half_bit(shape));
		if (!chtable_fill(&new[0], old, 0, middle) ||
		    !chtable_fill(&new[1], old, middle, shape->slots))
			return false;
		chtable_directory_split(table, hash, old, new, parts->node, parts->counters);
		atomic_long_inc(&table->splits);
		trace_chtable_split(table, shape->depth, old.seg->count);
	} else {
		if (!chtable_fill(&new[0], old, 0, shape->slots))
			return false;
		chtable_directory_replace(table, hash, old, new[0]);
	}

	*parts = (struct chtable_parts){ };
	return true;
}

static int chtable_grow_from_spares(struct chtable *table, u32 hash,
				    const struct chtable_shape *shape)
{
	struct chtable_parts parts = { .size = CHTABLE_LARGE };
	bool split = chtable_must_split(shape);
	struct chtable_hold hold;
	int err = 0;

	hold = chtable_lock(table, hash);
	if (hold.view.shape == shape) {
		if (chtable_spares_take(table, parts.segs, 1 + split,
					split && chtable_needs_node(shape->depth) ?
					&parts.node : NULL))
			chtable_grow_locked(table, hash, hold.view, &parts);
		else
			err = -ENOBUFS;
	}
	if (err)
		trace_chtable_reserve_exhausted(table, shape->depth, hold.view.seg->count);
	chtable_unlock(hold);
	return err;
}

/* Returns -ENOSPC if segments of @size will not do. */
static int chtable_grow_to(struct chtable *table, u32 hash, const struct chtable_shape *shape,
			   unsigned int least, unsigned int size, gfp_t gfp)
{
	struct chtable_parts parts = { .size = size };
	struct chtable_hold hold;
	int err;

	err = chtable_parts_alloc(&parts, shape, gfp);
	if (!err) {
		hold = chtable_lock(table, hash);
		if (hold.view.shape == shape && hold.view.seg->count >= least &&
		    !chtable_grow_locked(table, hash, hold.view, &parts))
			err = -ENOSPC;
		chtable_unlock(hold);
	}
	chtable_parts_free(&parts);
	return err;
}

static int chtable_grow_first(struct chtable *table, gfp_t gfp)
{
	struct chtable_view view = { chtable_segment_alloc(0, gfp), chtable_shape(0, 0) };

	if (!view.seg)
		return -ENOMEM;
	chtable_segment_init(view);
	if (!chtable_directory_start(table, view))
		kfree(view.seg);
	return 0;
}

/* As chtable_grow(), but without spares, and only while the segment has @least entries. */
int chtable_grow_allocating(struct chtable *table, u32 hash, const struct chtable_shape *shape,
			    unsigned int least, gfp_t gfp)
{
	int err = -ENOSPC;

	if (!shape)
		return chtable_grow_first(table, gfp);

	if (!chtable_reserved_depth(table))
		err = chtable_grow_to(table, hash, shape, least,
				      chtable_must_split(shape) ? CHTABLE_MEDIUM : shape->size + 1,
				      gfp);
	if (err == -ENOSPC)
		err = chtable_grow_to(table, hash, shape, least, CHTABLE_LARGE, gfp);
	return err;
}

/*
 * The segment of @hash had @shape, or did not exist, and was full. Returns 0
 * once that has changed, by this call or another; the caller tries again.
 */
int chtable_grow(struct chtable *table, u32 hash, const struct chtable_shape *shape, gfp_t gfp)
{
	if (shape && !chtable_can_grow(shape))
		return -EOVERFLOW;

	/* A finished reservation is never at depth 0, which has no spare root node. */
	if (shape && shape->depth && chtable_reserved_depth(table) &&
	    !chtable_grow_from_spares(table, hash, shape))
		return 0;

	if (!chtable_may_allocate(gfp))
		return -ENOBUFS;
	return chtable_grow_allocating(table, hash, shape, 0, gfp);
}
