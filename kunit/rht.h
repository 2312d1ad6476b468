/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Every call of rhashtable's interface behind one function, for two implementations.
 */
#ifndef _CHTABLE_TEST_RHT_H
#define _CHTABLE_TEST_RHT_H

#include <linux/rhashtable-types.h>

struct thing {
	unsigned long seen;
	u64 key;
	struct rhlist_head node;
};

enum rht_kind {
	RHT_PLAIN,
	/* Keys of six bytes, and at most 128 of them. */
	RHT_LIMITED,
	/* Four keys have each hash. */
	RHT_WEAK,
	/* obj_hashfn and obj_cmpfn, with rhashtable's own hash for keys. */
	RHT_OBJECT,
	/* The calls pass the table's copy of the parameters. */
	RHT_STORED,
};

enum rht_call {
	RHT_INIT,
	RHT_LOOKUP,
	RHT_LOOKUP_FAST,
	/* These two take a key that is taken, except in an rhltable, where all do. */
	RHT_INSERT,
	RHT_INSERT_SLOW_ANY,
	RHT_INSERT_SLOW,
	RHT_LOOKUP_INSERT,
	RHT_GET_INSERT,
	RHT_REMOVE,
	RHT_REPLACE,
	/* These add one to the @seen of each object. */
	RHT_WALK,
	RHT_DESTROY,
};

struct rht_table {
	struct rhltable hlt;
	enum rht_kind kind;
	bool lists;
};

/* These return an object, NULL or an ERR_PTR(). @other takes the place of @thing. */
void *rht_call_kernel(struct rht_table *t, enum rht_call call, struct thing *thing,
		      struct thing *other);
void *rht_call_ours(struct rht_table *t, enum rht_call call, struct thing *thing,
		    struct thing *other);

#endif /* _CHTABLE_TEST_RHT_H */
