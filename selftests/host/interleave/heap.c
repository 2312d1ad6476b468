// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The allocator. No block is used twice in an execution, so any use after free
 * shows. Each thread has its own, so addresses do not depend on the schedule.
 */
#include "heap.h"

#define POISON		0xa5
#define SETUP		(MAIN_THREAD * THREAD_BLOCKS)

char heap[HEAP_BYTES] __aligned(BLOCK_BYTES);
u16 block_sizes[HEAP_BLOCKS];
static unsigned int used[MAX_THREADS + 1], live;
bool heap_exhausted[MAX_THREADS + 1];
char *adopted;
size_t adopted_bytes;
static char adopted_at_start[BLOCK_BYTES];

static struct {
	char blocks[THREAD_BLOCKS][BLOCK_BYTES];
	char adopted[BLOCK_BYTES];
	u16 sizes[THREAD_BLOCKS];
	unsigned int used, live;
} saved;

void *kmalloc(size_t size, gfp_t gfp)
{
	unsigned int block = self * THREAD_BLOCKS + used[self];

	if (heap_exhausted[self])
		return NULL;
	used[self]++;
	assert(size <= BLOCK_BYTES && used[self] <= THREAD_BLOCKS);
	if (gfpflags_allow_blocking(gfp))
		might_sleep();
	block_sizes[block] = size;
	live++;
	return memset(heap + block * BLOCK_BYTES, POISON, size);
}

void kfree(const void *block)
{
	if (!block)
		return;
	record(STEP_FREE, NULL, block, 0);
	if (!in_heap(block) || heap_offset(block) % BLOCK_BYTES || !block_sizes[block_of(block)])
		fail("use-after-free", "freeing what is not allocated");
	block_sizes[block_of(block)] = 0;
	live--;
}

void heap_check_empty(void)
{
	if (live)
		fail("leak", "%u blocks outlive the table", live);
}

void heap_adopt(void *variable, size_t bytes)
{
	assert(bytes <= BLOCK_BYTES);
	adopted = variable;
	adopted_bytes = bytes;
	memcpy(adopted_at_start, adopted, bytes);
}

void heap_clear(void)
{
	memset(block_sizes, 0, sizeof(block_sizes));
	memset(used, 0, sizeof(used));
	memset(heap_exhausted, 0, sizeof(heap_exhausted));
	live = 0;
	memcpy(adopted, adopted_at_start, adopted_bytes);
	block_sizes[SETUP] = adopted_bytes;
	used[MAIN_THREAD] = 1;
}

void heap_save(void)
{
	memcpy(saved.blocks, heap + SETUP * BLOCK_BYTES, sizeof(saved.blocks));
	memcpy(saved.sizes, block_sizes + SETUP, sizeof(saved.sizes));
	memcpy(saved.adopted, adopted, adopted_bytes);
	saved.used = used[MAIN_THREAD];
	saved.live = live;
}

void heap_restore(void)
{
	unsigned int i;

	heap_clear();
	for (i = 0; i < saved.used; i++) {
		block_sizes[SETUP + i] = saved.sizes[i];
		if (saved.sizes[i])
			memcpy(heap + (SETUP + i) * BLOCK_BYTES, saved.blocks[i], saved.sizes[i]);
	}
	memcpy(adopted, saved.adopted, adopted_bytes);
	used[MAIN_THREAD] = saved.used;
	live = saved.live;
}
