/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The cases that walk an rhltable whose objects all have one key.
 */
#include "realtime.h"

#define PAUSE_EVERY	16
/* A short list is walked again and again, until the timer has had as many chances. */
#define LIST_STEPS	100000
#define LIST_MS		250

struct list_walk {
	bool removes, pauses;
};

static const struct list_walk flush_only = { .removes = true };
static const struct list_walk flush_and_pause = { .removes = true, .pauses = true };
static const struct list_walk pause_only = { .pauses = true };

static const struct rhashtable_params list_params = {
	.head_offset = offsetof(struct object, member),
	.key_offset = offsetof(struct object, shared_key),
	.key_len = sizeof(u64),
};

static struct rhltable lists;

/* Returns the objects that it has removed, or else seen. A walk may repeat some. */
static size_t walk_list(struct work *w, ktime_t deadline)
{
	const struct list_walk *how = w->phase->arg;
	struct rhashtable_iter iter;
	size_t steps = 0, done = 0;
	struct object *obj;
	u64 start;
	int err;

	rhltable_walk_enter(&lists, &iter);
	rhashtable_walk_start(&iter);
	start = cycles();
	while ((obj = rhashtable_walk_next(&iter))) {
		if (IS_ERR(obj)) {
			require(PTR_ERR(obj) == -EAGAIN);
			break;
		}
		err = how->removes ? rhltable_remove(&lists, &obj->member, list_params) : 0;
		require(!err || err == -ENOENT);
		if (how->pauses && ++steps % PAUSE_EVERY == 0) {
			rhashtable_walk_stop(&iter);
			rhashtable_walk_start(&iter);
		}
		if (!err) {
			bench_sample(w, "object", cycles() - start);
			done++;
		}
		if (!bench_in_time(deadline))
			break;
		if (!err)
			start = cycles();
	}
	rhashtable_walk_stop(&iter);
	rhashtable_walk_exit(&iter);
	require(obj || done >= (how->removes ? 1 : w->size));
	return done;
}

static size_t walk_lists(struct work *w, const struct set *set)
{
	size_t i, done = 0, steps = min_t(size_t, LIST_STEPS, set->nr);
	ktime_t deadline = 0;

	do {
		/* rhashtable's walk misses objects after a pause, so a flush takes several. */
		if (!atomic_read(&lists.ht.nelems)) {
			require(done % w->size == 0);
			for (i = 0; i < w->size; i++)
				succeeds(rhltable_insert(&lists, &set->objs[i]->member,
							 list_params));
		}
		deadline = deadline ?: bench_deadline(LIST_MS);
		done += walk_list(w, deadline);
	} while (done < steps && bench_in_time(deadline));
	return 0;
}

static bool make_lists(struct work *w)
{
	return succeeds(rhltable_init(&lists, &list_params));
}

static void destroy_lists(struct work *w)
{
	rhltable_destroy(&lists);
}

#define LIST_CASE(case_name, objects, how)					\
	{ .name = case_name, .size = objects, .dense = true, .arg = &(how),	\
	  .prepare = make_lists, .run = walk_lists, .finish = destroy_lists }
