// SPDX-License-Identifier: GPL-2.0
/*
 * Spare segments and nodes, for writers that cannot call the allocator.
 */
#include <linux/slab.h>

#include "spares.h"

#define SPARE_NODE_BYTES	chtable_node_bytes(CHTABLE_ROOT_BITS)

static void chtable_spares_push(struct chtable_spares *spares, void *block)
{
	*(void **)block = spares->top;
	spares->top = block;
	WRITE_ONCE(spares->nr, spares->nr + 1);
}

static void *chtable_spares_pop(struct chtable_spares *spares)
{
	void *block = spares->top;

	spares->top = *(void **)block;
	WRITE_ONCE(spares->nr, spares->nr - 1);
	return block;
}

/*
 * Take large segments and, unless @node is NULL, a node: all or nothing. The
 * caller holds the segment that needs them, so none is ever taken in vain.
 */
bool chtable_spares_take(struct chtable *table, struct chtable_segment **segs,
			 unsigned int nr_segs, void **node)
{
	bool enough;

	raw_spin_lock(&table->lock);
	enough = table->spare_segments.nr >= nr_segs && (!node || table->spare_nodes.nr);
	if (enough) {
		while (nr_segs--)
			segs[nr_segs] = chtable_spares_pop(&table->spare_segments);
		if (node)
			*node = chtable_spares_pop(&table->spare_nodes);
	}
	raw_spin_unlock(&table->lock);

	chtable_kick(table);
	return enough;
}

static unsigned int chtable_spare_splits(const struct chtable *table)
{
	return chtable_reserved_depth(table) ? CHTABLE_SPARE_SPLITS : 0;
}

bool chtable_spares_low(const struct chtable *table)
{
	unsigned int splits = chtable_spare_splits(table);

	return READ_ONCE(table->spare_segments.nr) < 2 * splits ||
	       READ_ONCE(table->spare_nodes.nr) < splits;
}

/* Add or free one block at a time, deciding under the lock: callers may race. */
static int chtable_spares_adjust_one(struct chtable *table, struct chtable_spares *spares,
				     unsigned int per_split, size_t bytes)
{
	unsigned int wanted;
	void *block = NULL;
	gfp_t gfp;
	int lack;

	do {
		raw_spin_lock_irq(&table->lock);
		wanted = per_split * chtable_spare_splits(table);
		if (block && spares->nr < wanted) {
			chtable_spares_push(spares, block);
			block = NULL;
		} else if (!block && spares->nr > wanted) {
			block = chtable_spares_pop(spares);
		}
		lack = wanted - spares->nr;
		gfp = table->spare_gfp;
		raw_spin_unlock_irq(&table->lock);

		kfree(block);
		block = lack > 0 ? kmalloc(bytes, gfp) : NULL;
		if (lack > 0 && !block)
			return -ENOMEM;
	} while (lack);

	return 0;
}

/* Fill the spares of a reserved table, or free those of any other. Sleeps. */
int chtable_spares_adjust(struct chtable *table)
{
	return chtable_spares_adjust_one(table, &table->spare_nodes, 1, SPARE_NODE_BYTES) ?:
	       chtable_spares_adjust_one(table, &table->spare_segments, 2, CHTABLE_LARGE_BYTES);
}

size_t chtable_spares_bytes(const struct chtable *table)
{
	return READ_ONCE(table->spare_segments.nr) * CHTABLE_LARGE_BYTES +
	       READ_ONCE(table->spare_nodes.nr) * SPARE_NODE_BYTES;
}
