// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include "../common.h"

struct work_counts counts;
unsigned long fail_countdown;
bool fail_atomic;
unsigned long entries_put;
size_t live_bytes;
u64 random_state;
unsigned int rcu_nesting;
unsigned long grace_periods;
void (*reclaim)(void);

static unsigned long locks_held, locked_at, rescheduled_at;
static struct rcu_head *callbacks;

/* libFuzzer has its own idea of this hook. */
#ifdef COUNT_BLOCKS
__attribute((no_sanitize_coverage)) void __sanitizer_cov_trace_pc(void)
{
	counts.blocks++;
}
#endif

void reset_counts(void)
{
	rescheduled_at = 0;
	counts = (struct work_counts){ };
}

void raw_spin_lock(raw_spinlock_t *lock)
{
	require(!lock->locked++);
	if (!locks_held++) {
		locked_at = counts.blocks;
		entries_put = 0;
	}
	counts.locks++;
	counts.locks_held = max(counts.locks_held, locks_held);
}

void raw_spin_unlock(raw_spinlock_t *lock)
{
	require(lock->locked--);
	if (--locks_held)
		return;
	counts.blocks_locked = max(counts.blocks_locked, counts.blocks - locked_at);
	counts.entries_locked = max(counts.entries_locked, entries_put);
}

void might_sleep(void)
{
	require(!locks_held && !rcu_nesting);
}

void cond_resched(void)
{
	might_sleep();
	counts.blocks_unbroken = max(counts.blocks_unbroken, counts.blocks - rescheduled_at);
	rescheduled_at = counts.blocks;
}

/* A block has its size in front of it. */
#define FRONT	(CHTABLE_SHAPE_MASK + 1)

void *kmalloc(size_t size, gfp_t gfp)
{
	void *block;

	require(!locks_held && gfp && size <= PAGE_SIZE);
	might_sleep_if(gfpflags_allow_blocking(gfp));
	require(!chtable_background.mutex.locked);
	if (reclaim)
		reclaim();
	counts.allocations++;
	if (fail_atomic && !gfpflags_allow_blocking(gfp))
		return NULL;
	if (fail_countdown && !--fail_countdown)
		return NULL;

	require(!posix_memalign(&block, FRONT, FRONT + size));
	*(size_t *)block = size;
	live_bytes += size;
	return block + FRONT;
}

void kfree(const void *block)
{
	require(!locks_held);
	if (!block)
		return;
	counts.frees++;
	live_bytes -= *(size_t *)(block - FRONT);
	free((void *)block - FRONT);
}

void get_random_bytes(void *buf, size_t len)
{
	require(!locks_held);
	while (len--)
		((u8 *)buf)[len] = random_u32(&random_state);
}

void call_rcu_hurry(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	require(!locks_held);
	*head = (struct rcu_head){ callbacks, func };
	callbacks = head;
}

void rcu_barrier(void)
{
	struct rcu_head *head;

	grace_periods++;
	while ((head = callbacks)) {
		callbacks = head->next;
		head->func(head);
		cond_resched();
	}
}

/* True if any work ran. */
bool run_background(void)
{
	bool ran = run_workers();

	rcu_barrier();
	return ran;
}

void settle(void)
{
	while (run_background())
		;
}
