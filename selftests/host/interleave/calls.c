// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The table's user: turns scripts into calls, and their results into claims.
 * It is instrumented like the table, so objects are checked like segments.
 */
#include <linux/chtable-multi.h>

#include "calls.h"
#include "core/state.h"
#include "debugfs/check.h"
#include "debugfs/copy.h"
#include "events.h"
#include "heap.h"
#include "history.h"
#include "report.h"
#include "services.h"

struct object {
	u32 key;
	struct chtable_node node;
	struct rcu_head rcu;
};

static struct chtable *table;
/* The same table, if it takes several objects per key. */
static struct chtable_multi *multi;
static unsigned long first_depth;
/* The table belongs to chain-calls.c. */
static bool chains;
static bool reuses;

u64 calls_preimages[256];

/* A plain load shows a key that was not published, but would race with a reuse. */
static u32 load_key(const u32 *key)
{
	return reuses && in_heap(key) ? READ_ONCE(*key) : *key;
}

static u64 hash_key(const void *key, const siphash_key_t *seed)
{
	return calls_preimages[KEY_TOP(load_key(key))];
}

static bool has_key(const void *key, const void *obj)
{
	u32 difference = *(const u32 *)key ^ load_key(&((const struct object *)obj)->key);

	return !(multi ? KEY_TOP(difference) : difference);
}

static struct chtable_params params = { .hash = hash_key, .equal = has_key };

void calls_init(void)
{
	u32 top, hash, left = ARRAY_SIZE(calls_preimages), key = KEY(0, 0);
	u64 found[ARRAY_SIZE(calls_preimages)] = { };
	struct chtable seeded;

	chtable_background.running = true;
	heap_adopt(&chtable_background, sizeof(chtable_background));
	get_random_bytes(&seeded.seed, sizeof(seeded.seed));
	for (calls_preimages[0] = 1; left; calls_preimages[0]++) {
		hash = __chtable_hash(&seeded, &key, &params);
		top = hash >> 24;
		if (found[top] || hash >> 22 != top << 2 || (u8)hash != key_tag(top))
			continue;
		found[top] = calls_preimages[0];
		left--;
	}
	memcpy(calls_preimages, found, sizeof(found));
}

static struct object *new_object(u32 key)
{
	struct object *obj = kmalloc(sizeof(*obj), GFP_ATOMIC);

	obj->key = key;
	obj->node.owner = NULL;
	return obj;
}

static void free_object_rcu(struct rcu_head *head)
{
	kfree(container_of(head, struct object, rcu));
}

static void changed(struct span span, u32 key, struct object *old, struct object *obj)
{
	history_changed(span, key, old, obj);
	if (old)
		call_rcu_hurry(&old->rcu, free_object_rcu);
}

static void add(enum verb verb, u32 key)
{
	struct span span = history_begin(verb, key);
	struct object *obj = new_object(key), *old;
	gfp_t gfp = verb == VERB_NOALLOC ? CHTABLE_NOALLOC : GFP_KERNEL;

	if (multi)
		old = ERR_PTR(chtable_multi_insert(multi, obj, gfp));
	else if (verb == VERB_GET)
		old = chtable_get_or_insert(table, obj, gfp);
	else if (verb == VERB_COMMIT)
		old = chtable_commit(table, obj);
	else if (verb == VERB_PUT)
		old = chtable_insert_or_replace(table, obj, gfp);
	else
		old = ERR_PTR(chtable_insert(table, obj, gfp));
	history_end(old);

	if (!old || (verb == VERB_PUT && !IS_ERR(old)))
		return changed(span, key, old, obj);

	kfree(obj);
	if (!IS_ERR(old)) {
		history_saw(span, key, old);
	} else if (PTR_ERR(old) == -EEXIST) {
		history_saw_other(span, key, NULL);
	} else if (PTR_ERR(old) == -EOVERFLOW || (PTR_ERR(old) == -ENOBUFS && !gfp) ||
		   (PTR_ERR(old) == -E2BIG && params.max_entries)) {
		events_seen |= EVENT_REFUSAL;
		/* An unseeded table refuses without a look. */
		if (PTR_ERR(old) != -ENOBUFS)
			history_saw(span, key, NULL);
	} else {
		fail("result", "an insert returned %ld", PTR_ERR(old));
	}
}

/* Neither changes what any key leads to. */
static void prepare_or_cancel(enum verb verb, u32 key)
{
	int err;

	history_begin(verb, key);
	err = verb == VERB_PREPARE ? chtable_prepare(table, &key, GFP_KERNEL) :
				     chtable_cancel(table, &key);
	history_end(ERR_PTR(err));
	if (err)
		fail("result", "%s returned %d", verbs[verb].text, err);
}

static u64 score(const void *obj)
{
	return ((const struct object *)obj)->key;
}

static void evict(u32 key)
{
	struct span span = history_begin(VERB_EVICT, key);
	struct object *victim, *obj = new_object(key);
	int err = chtable_insert_or_evict(table, obj, CHTABLE_NOALLOC, score, (void **)&victim);

	history_end(err ? ERR_PTR(err) : victim);
	if (victim) {
		events_seen |= EVENT_EVICTION;
		changed(span, victim->key, victim, NULL);
	}
	if (!err)
		return changed(span, key, NULL, obj);
	kfree(obj);
	if (err == -EEXIST)
		history_saw_other(span, key, NULL);
	else if (victim || (err != -E2BIG && err != -ENOBUFS && err != -EOVERFLOW))
		fail("result", "an evicting insert returned %d", err);
}

static void reuse(u32 key)
{
	struct span span = history_begin(VERB_REUSE, key);
	struct object *old, *obj = new_object(key);

	old = chtable_insert_or_replace(table, obj, GFP_KERNEL);
	history_end(old);
	history_changed(span, key, old, obj);

	span = history_begin(VERB_INSERT, KEY(0x90, 'z'));
	WRITE_ONCE(old->key, KEY(0x90, 'z'));
	if (chtable_insert(table, old, GFP_KERNEL))
		fail("result", "a reused object was refused");
	history_end(NULL);
	history_changed(span, KEY(0x90, 'z'), NULL, old);
}

static void check(void)
{
	const char *fault;

	history_begin(VERB_CHECK, NO_KEY);
	fault = chtable_check(table);
	history_end(NULL);
	if (fault)
		fail("invariant", "%s", fault);
}

static void remove_key(u32 key)
{
	struct span span = history_begin(VERB_REMOVE, key);
	struct object *old = chtable_remove_key(table, &key);

	history_end(old);
	changed(span, key, old, NULL);
}

static void found(struct span span, u32 key, const struct object *obj)
{
	if (obj && !reuses && obj->key != key)
		fail("linearizability", "a lookup of %s found another key", key_name(key));
	history_saw(span, key, obj);
}

/* Leaves a read section open. */
static struct object *find(u32 key)
{
	struct span span = history_begin(VERB_LOOKUP, key);
	struct object *obj;

	rcu_read_lock();
	chtable_multi_for_each(obj, chtable_lookup(table, &key, &params), node) {
		if (!multi || obj->key == key)
			break;
	}
	history_end(obj);
	found(span, key, obj);
	return obj;
}

static void lookup(u32 key)
{
	find(key);
	rcu_read_unlock();
}

static void change_object(enum verb verb, u32 key, struct object *old)
{
	struct span span = history_begin(verb, key);
	struct object *obj = verb == VERB_REPLACE ? new_object(key) : NULL;
	int err;

	if (multi)
		err = chtable_multi_remove(multi, old);
	else
		err = obj ? chtable_replace(table, old, obj) : chtable_remove(table, old);
	history_end(ERR_PTR(err));
	if (!err)
		return changed(span, key, old, obj);
	if (err != -ENOENT)
		fail("result", "%s returned %d", verbs[verb].text, err);
	history_saw_other(span, key, old);
	kfree(obj);
}

static void find_and_change(enum verb verb, u32 key)
{
	struct object *old = find(key);

	if (old)
		change_object(verb, key, old);
	rcu_read_unlock();
}

static void batch(const u32 *keys, unsigned int nr)
{
	struct span span = history_begin(VERB_BATCH, keys[0]);
	const void *pointers[MAX_BATCH];
	void *objs[MAX_BATCH];
	unsigned int i, hits;

	for (i = 0; i < nr; i++)
		pointers[i] = &keys[i];
	rcu_read_lock();
	hits = chtable_lookup_batch(table, pointers, objs, nr, &params);
	history_end(objs[0]);
	for (i = 0; i < nr; i++) {
		found(span, keys[i], objs[i]);
		hits -= !!objs[i];
	}
	rcu_read_unlock();
	if (hits)
		fail("result", "a batch miscounts its hits");
}

static void walk(enum verb verb)
{
	struct span first = history_begin(verb, NO_KEY), step = first;
	unsigned int i, nr, wanted = verb == VERB_STEPS ? 3 : 1, steps = 0;
	struct chtable_cursor cursor = { };
	struct object *newest[3], *obj;

	for (;;) {
		rcu_read_lock();
		if (verb == VERB_STEPS)
			nr = chtable_next_batch(table, &cursor, (void **)newest, wanted);
		else
			nr = !!(newest[0] = chtable_next(table, &cursor));
		for (i = 0; i < nr; i++) {
			if (!newest[i])
				fail("walk", "a step has no object");
			chtable_multi_for_each(obj, newest[i], node) {
				history_walked(first, step, obj->key, obj);
				if (!multi)
					break;
			}
		}
		history_end(nr ? newest[0] : NULL);
		rcu_read_unlock();
		if (nr < wanted)
			return history_walked(first, step, NO_KEY, NULL);
		if (++steps > 2 * MAX_KEYS)
			fail("walk", "it does not end");
		step = history_begin(verb, NO_KEY);
	}
}

/* Finding nothing is a walk that returns nothing. */
static void sample(void)
{
	struct span span = history_begin(VERB_SAMPLE, NO_KEY);
	struct object *obj;

	rcu_read_lock();
	obj = chtable_sample(table, 1);
	history_end(obj);
	if (obj)
		history_saw(span, obj->key, obj);
	else
		history_walked(span, span, NO_KEY, NULL);
	rcu_read_unlock();
}

static void count(void)
{
	struct span span = history_begin(VERB_COUNT, NO_KEY);
	unsigned long entries = chtable_count(table);

	history_end((void *)entries);
	history_counted(span, entries);
}

static void reserve(u32 word)
{
	int err;

	history_begin(VERB_RESERVE, word);
	err = chtable_reserve(table, KEY_TOP(word), GFP_KERNEL);
	history_end(ERR_PTR(err));
	if (err)
		fail("result", "a reservation returned %d", err);
}

static bool work(void)
{
	bool ran;

	history_begin(VERB_WORK, NO_KEY);
	ran = run_work(&chtable_background.shared.work);
	ran |= run_work(&chtable_background.timer.work);
	ran |= run_work(&chtable_background.shared.work);
	history_end(NULL);
	return ran;
}

static void resize(enum verb verb, u32 key)
{
	struct chtable_plan plan = {
		.motive = verb == VERB_GROW ? CHTABLE_GROW : CHTABLE_TIDY,
		.hash = KEY_TOP(key) << 24,
	};

	history_begin(verb, key);
	/* As a writer does, so that the workers finish what is left. */
	chtable_ask(table, CHTABLE_TIDY, chtable_zone(plan.hash));
	if (chtable_plan_make(table, &plan))
		chtable_plan_run(table, &plan, GFP_KERNEL);
	history_end(NULL);
}

static void run_command(const struct command *command)
{
	enum verb verb = command->verb;
	u32 key = command->keys[0];

	if (chains && chain_calls_run(verb, key))
		return;

	switch (verb) {
	case VERB_INSERT ... VERB_PUT:
	case VERB_COMMIT:
		return add(verb, key);
	case VERB_PREPARE:
	case VERB_CANCEL:
		return prepare_or_cancel(verb, key);
	case VERB_EVICT:
		return evict(key);
	case VERB_REUSE:
		return reuse(key);
	case VERB_CHECK:
		return check();
	case VERB_REMOVE:
		return remove_key(key);
	case VERB_UNLINK:
	case VERB_REPLACE:
		return find_and_change(verb, key);
	case VERB_GROW:
	case VERB_SHRINK:
		return resize(verb, key);
	case VERB_LOOKUP:
		return lookup(key);
	case VERB_BATCH:
		return batch(command->keys, command->nr_keys);
	case VERB_RESERVE:
		return reserve(key);
	case VERB_WALK:
	case VERB_STEPS:
		return walk(verb);
	case VERB_SAMPLE:
		return sample();
	case VERB_COUNT:
		return count();
	case VERB_WORK:
		work();
		return;
	case VERB_SYNC:
		scheduler_begin_call(true);
		return history_sync();
	case VERB_ENTER:
		return rcu_read_lock();
	default:
		return rcu_read_unlock();
	}
}

/* The last execution may have been cut short in a check. */
void calls_reset(void)
{
	chtable_copy_mutex = (struct mutex){ };
}

void calls_run(const struct script *script)
{
	unsigned int i;

	for (i = 0; i < script->length; i++)
		run_command(&script->commands[i]);
}

static unsigned long depth(void)
{
	struct chtable_stats stats;

	chtable_get_stats(table, &stats);
	return stats.depth;
}

static void make_table(bool several)
{
	table = kmalloc(sizeof(*multi), GFP_KERNEL);
	multi = several ? container_of(table, struct chtable_multi, keys) : NULL;
	if (multi ? chtable_multi_init(multi, &params, offsetof(struct object, node)) :
		    chtable_init(table, &params))
		fail("setup", "bad parameters");
}

void calls_set_up(const struct script *setup, const struct scenario *scenario)
{
	params.max_entries = scenario->max_entries ? MAX_KEYS : 0;
	chains = scenario->chains;
	reuses = scenario->reuse;
	if (chains)
		table = chain_calls_set_up(scenario->multi);
	else
		make_table(scenario->multi);
	calls_run(setup);
	if (params.max_entries && chtable_set_max_entries(table, scenario->max_entries))
		fail("setup", "bad limit");
	first_depth = depth();
}

static void note_depth(void)
{
	unsigned long two_levels = CHTABLE_TWO_LEVELS, last_depth = depth();

	if (!first_depth && last_depth > two_levels)
		events_seen |= EVENT_DEEPEN;
	if (first_depth > two_levels && !last_depth)
		events_seen |= EVENT_COLLAPSE;
}

/* A resize that overlapped chtable_reserve() must not have undone it. */
static void check_floor(void)
{
	struct chtable_view view = { };
	u64 hash;

	for (hash = 0; hash < CHTABLE_END_HASH; hash = chtable_end_hash(view.depth, hash)) {
		if (table->root)
			view = __chtable_descend(table->root, hash);
		if ((view.seg ? view.seg->shape : CHTABLE_NO_SHAPE) < chtable_floor(table))
			fail("reservation", "hash %08llx lacks the room that was promised", hash);
	}
}

static void check_invariants(void)
{
	const char *fault = chains ? chtable_check_layout(table) : chtable_check(table);

	if (fault)
		fail("invariant", "%s", fault);
	/* The floor that a refusal sets is for the worker to meet. */
	if (chtable_floor(table) > CHTABLE_FIRST_SHAPE)
		check_floor();
}

/* After the workers, no request or resize is left, and a lone segment is within its threshold. */
static void check_workers(void)
{
	struct chtable_view view;
	u64 hash;

	check_floor();
	if (table->chores[CHTABLE_GROW].marks.counter ||
	    table->chores[CHTABLE_TIDY].marks.counter ||
	    chtable_ahead_waits(&table->chores[CHTABLE_GROW]))
		fail("leak", "a request is left, and no work is pending");
	for (hash = 0; table->root && hash < CHTABLE_END_HASH;
	     hash = chtable_end_hash(view.depth, hash)) {
		view = __chtable_descend(table->root, hash);
		if (view.seg->successors[0])
			fail("leak", "a resize is left, and no work is pending");
		if (view.seg->count > chtable_threshold(view.lines) && !view.depth)
			fail("reservation", "hash %08llx has used spare slots in vain", hash);
	}
}

/* Add to the history what the threads have left in the table. */
void calls_inspect(const struct keys *keys)
{
	unsigned int i;

	check_invariants();
	for (i = 0; i < keys->nr; i++)
		run_command(&(struct command){ VERB_LOOKUP, 1, { keys->keys[i] } });
	if (!multi && !chains)
		count();
	note_depth();
}

static void free_object(void *obj, void *arg)
{
	kfree(obj);
}

void calls_tear_down(void)
{
	unsigned long used = chtable_count(table) + table->prepared.counter;

	while (work())
		check_invariants();
	check_workers();
	if (table->root && !table->floor && !used)
		fail("leak", "an empty table keeps a segment, and no work is pending");
	if (params.max_entries && table->limited_entries.counter != used)
		fail("count", "the limit's counter has drifted");
	if (chains)
		return chain_calls_tear_down();
	if (multi)
		chtable_multi_free_and_destroy(multi, free_object, NULL);
	else
		chtable_free_and_destroy(table, free_object, NULL);
	kfree(table);
}
