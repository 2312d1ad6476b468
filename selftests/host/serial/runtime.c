// SPDX-License-Identifier: GPL-2.0
#include "../common.h"

struct work_counts counts;
unsigned long fail_countdown;
size_t live_bytes;
u64 random_state;
unsigned int rcu_nesting;

static unsigned long locks_held, locked_at, rescheduled_at, barriers;
static struct rcu_head *callbacks;
static struct work_struct *queued[8];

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

/* Only chtable_slot_write() has write barriers, and it has three. */
void count_barrier(void)
{
	counts.slots += ++barriers % 3 == 0;
}

void raw_spin_lock(raw_spinlock_t *lock)
{
	require(!lock->locked++);
	if (!locks_held++)
		locked_at = counts.blocks;
	counts.locks++;
	counts.locks_held = max(counts.locks_held, locks_held);
}

void raw_spin_unlock(raw_spinlock_t *lock)
{
	require(lock->locked--);
	if (!--locks_held)
		counts.blocks_locked = max(counts.blocks_locked, counts.blocks - locked_at);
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
	counts.allocations++;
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

void call_rcu(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	*head = (struct rcu_head){ callbacks, func };
	callbacks = head;
}

void rcu_barrier(void)
{
	struct rcu_head *head;

	while ((head = callbacks)) {
		callbacks = head->next;
		head->func(head);
		cond_resched();
	}
}

void cancel_work_sync(struct work_struct *work)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(queued); i++) {
		if (queued[i] == work)
			queued[i] = NULL;
	}
}

void schedule_work(struct work_struct *work)
{
	unsigned int i;

	cancel_work_sync(work);
	for (i = 0; queued[i]; i++)
		require(i + 1 < ARRAY_SIZE(queued));
	queued[i] = work;
}

/* True if any work ran. */
bool run_background(void)
{
	struct work_struct *work;
	bool ran = false;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(queued); i++) {
		work = queued[i];
		queued[i] = NULL;
		if (work) {
			work->func(work);
			ran = true;
		}
	}
	rcu_barrier();
	return ran;
}
