/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_MODEL_H
#define _INTERLEAVE_MODEL_H

/* A place in the source. */
struct site {
	const char *function;
	const char *text;
};

enum order {
	RELAXED = 0,
	ACQUIRE = 1,
	RELEASE = 2,
	/* With ACQUIRE, for taking a lock. */
	HANDOVER = 4,
};

/* Ways to synchronise without a location: all that was sent can be received. */
enum channel {
	CHANNEL_RCU,
	CHANNEL_CALLS,
	NR_CHANNELS
};

void model_reset(void);

u64 model_load(const void *addr, size_t size, enum order order, const struct site *site);
void model_store(void *addr, size_t size, u64 value, enum order order, const struct site *site);
void model_rmb(void);
void model_wmb(void);
void model_depend(void);

/* The two halves of an atomic update. The caller takes the scheduler's step. */
u64 model_peek(const void *addr, size_t size);
void model_update(void *addr, size_t size, u64 value, enum order order, const struct site *site);

void model_send(enum channel channel);
void model_receive(enum channel channel);

#endif /* _INTERLEAVE_MODEL_H */
