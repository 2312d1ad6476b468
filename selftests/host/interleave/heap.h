/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_HEAP_H
#define _INTERLEAVE_HEAP_H

#include "report.h"

#define BLOCK_BYTES	512
#define THREAD_BLOCKS	192
#define HEAP_BLOCKS	((MAX_THREADS + 1) * THREAD_BLOCKS)
#define HEAP_BYTES	(HEAP_BLOCKS * BLOCK_BYTES)

/* All shared memory. Any other address is a stack or a constant. */
extern char heap[HEAP_BYTES];
/* The size of each block, or zero if it is free. */
extern u16 block_sizes[HEAP_BLOCKS];

/* One variable of the module is shared too. It stands in for the setup's first block. */
/* A thread sets its own for the length of a call, whose allocations then fail. */
extern bool heap_exhausted[MAX_THREADS + 1];
extern char *adopted;
extern size_t adopted_bytes;

static inline size_t heap_offset(const void *addr)
{
	size_t within = (uintptr_t)addr - (uintptr_t)adopted;

	if (within < adopted_bytes)
		return MAIN_THREAD * THREAD_BLOCKS * BLOCK_BYTES + within;
	return (uintptr_t)addr - (uintptr_t)heap;
}

static inline bool in_heap(const void *addr)
{
	return heap_offset(addr) < HEAP_BYTES;
}

static inline unsigned int block_of(const void *addr)
{
	return heap_offset(addr) / BLOCK_BYTES;
}

static inline bool from_setup(const void *addr)
{
	return block_of(addr) >= MAIN_THREAD * THREAD_BLOCKS;
}

static inline void heap_check(const void *addr, size_t size)
{
	unsigned int block = block_of(addr), offset = heap_offset(addr) % BLOCK_BYTES;

	if (unlikely(offset + size > block_sizes[block]))
		fail(block_sizes[block] ? "overrun" : "use-after-free", "access to b%u+%u",
		     block, offset);
}

void heap_adopt(void *variable, size_t bytes);
void heap_clear(void);
void heap_save(void);
void heap_restore(void);
void heap_check_empty(void);

#endif /* _INTERLEAVE_HEAP_H */
