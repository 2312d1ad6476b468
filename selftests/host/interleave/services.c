// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Locks and RCU, on top of the scheduler and the memory model.
 */
#include "events.h"
#include "heap.h"
#include "services.h"

static struct {
	unsigned int locks[MAX_THREADS + 1];
	unsigned int nesting[MAX_THREADS + 1];
	/* A bit for each thread in a read section. */
	unsigned int readers;
	unsigned int nr_callbacks;
	/* A byte for each thread's number of call_rcu()s. */
	u64 grace_periods;
} state;

static struct callback {
	struct rcu_head *head;
	void (*func)(struct rcu_head *head);
	unsigned int caller, awaited;
} callbacks[HEAP_BLOCKS];

void services_reset(void)
{
	memset(&state, 0, sizeof(state));
}

void lock_acquire(raw_spinlock_t *lock, const struct site *site)
{
	heap_check(lock, sizeof(*lock));
	scheduler_step_when_zero(&lock->owner);
	model_update(&lock->owner, sizeof(lock->owner), self + 1, ACQUIRE | HANDOVER, site);
	state.locks[self]++;
}

void lock_release(raw_spinlock_t *lock, const struct site *site)
{
	lockdep_assert_held(lock);
	model_store(&lock->owner, sizeof(lock->owner), 0, RELEASE, site);
	state.locks[self]--;
}

void lockdep_assert_held(const raw_spinlock_t *lock)
{
	if (model_peek(&lock->owner, sizeof(lock->owner)) != self + 1)
		fail("locking", "thread %u does not hold the lock of b%u", self, block_of(lock));
}

bool others_hold_locks(void)
{
	unsigned int i;

	for (i = 0; i < MAX_THREADS; i++) {
		if (i != self && state.locks[i])
			return true;
	}
	return false;
}

void assert_unlocked(void)
{
	if (state.locks[self])
		fail("locking", "thread %u returns with a lock held", self);
}

void might_sleep(void)
{
	if (state.locks[self] || state.nesting[self])
		fail("locking", "thread %u may sleep under a lock or in a read section", self);
}

/* A grace period starts at call_rcu(), so a later section sees all that came before. */
void rcu_read_lock(void)
{
	if (state.nesting[self]++)
		return;
	scheduler_step();
	scheduler_note(state.grace_periods);
	model_receive(CHANNEL_RCU);
	state.readers |= BIT(self);
}

/* As the main thread, because the grace period orders all before the callback. */
static void invoke(const struct callback *callback)
{
	unsigned int thread = self;

	if (thread != callback->caller)
		events_seen |= EVENT_GRACE;
	self = MAIN_THREAD;
	callback->func(callback->head);
	self = thread;
}

static void invoke_ready(void)
{
	unsigned int i, kept = 0;

	for (i = 0; i < state.nr_callbacks; i++) {
		callbacks[i].awaited &= state.readers;
		if (callbacks[i].awaited)
			callbacks[kept++] = callbacks[i];
		else
			invoke(&callbacks[i]);
	}
	state.nr_callbacks = kept;
}

void rcu_read_unlock(void)
{
	if (--state.nesting[self])
		return;
	state.readers &= ~BIT(self);
	invoke_ready();
}

void call_rcu_hurry(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	heap_check(head, sizeof(*head));
	model_send(CHANNEL_RCU);
	state.grace_periods += BIT_ULL(8 * self);
	callbacks[state.nr_callbacks++] = (struct callback){ head, func, self, state.readers };
	invoke_ready();
}

/* Only the end of a table waits, and then no reader is left. */
void synchronize_rcu(void)
{
	assert(self == MAIN_THREAD && !state.readers);
}

/* Fixed, so that scenarios can name keys by their hash. */
void get_random_bytes(void *buf, size_t len)
{
	unsigned int i;

	for (i = 0; i < len; i++)
		((u8 *)buf)[i] = 0x3b * (i + 1);
}
