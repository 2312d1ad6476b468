// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Writes. An actor claims a key first, so it knows what each call must return.
 */
#include <linux/delay.h>
#include <linux/kernel.h>

#include "layout/flags.h"
#include "torture.h"

/* A write of a claimed key. */
struct torture_write {
	struct torture_actor *actor;
	struct torture_table *t;
	struct torture_record *record;
	/* What the table has for the key, if anything, and a new object for it. */
	struct torture_object *old, *new;
	enum torture_event call;
};

static bool torture_claim(struct torture_write *w, u64 key)
{
	struct torture_actor *actor = w->actor;

	w->record = &w->t->records[key];
	if (!actor->nr_stock || test_and_set_bit_lock(0, &w->record->claimed))
		return false;

	w->old = w->record->obj;
	w->new = actor->stock[actor->nr_stock - 1];
	w->new->key = key;
	w->new->version = w->record->version + 1;
	w->new->table = w->t;
	return true;
}

static void torture_unclaim(struct torture_write *w)
{
	clear_bit_unlock(0, &w->record->claimed);
}

/* The key is about to come or go. */
static void torture_announce(struct torture_record *record)
{
	WRITE_ONCE(record->epoch, record->epoch + 1);
	/* The epoch before the write; pairs with torture_judge() and torture_walk_end(). */
	smp_wmb();
}

static void torture_advance(struct torture_record *record, unsigned int phases)
{
	/* The write before the epoch; pairs with torture_ask() and torture_walk_begin(). */
	smp_store_release(&record->epoch, record->epoch + phases);
}

/* The table now has @obj for the key, or nothing. */
static void torture_commit(struct torture_write *w, struct torture_object *obj)
{
	w->record->obj = obj;
	/* The write before the version; pairs with torture_ask(). */
	smp_store_release(&w->record->version, w->record->version + 1);
	if (obj)
		w->actor->nr_stock--;
	if (w->old)
		torture_retire(w->old);
	torture_count(w->actor, w->call);
}

static bool torture_has_room(const struct torture_table *t)
{
	return t->ebb_reserve >=
	       t->nr_keys + DIV_ROUND_UP(t->nr_keys, TORTURE_SLOT_STRIDE) * TORTURE_MAX_SLOTS;
}

static gfp_t torture_gfp(struct torture_write *w)
{
	if (torture_has_room(w->t) || !torture_random(w->actor, 4))
		return CHTABLE_NOALLOC;
	return w->actor->context == TORTURE_TASK ? GFP_KERNEL : GFP_ATOMIC | __GFP_NOWARN;
}

static bool torture_may_refuse(struct torture_write *w, gfp_t gfp, long err)
{
	bool atomic = w->actor->context == TORTURE_RAW_LOCK || w->actor->context == TORTURE_HARDIRQ;

	/* Two full sets of equal keys may happen to share a hash. */
	if (err == -EOVERFLOW)
		return w->t->equal_hashes && w->call != TORTURE_PREPARE;
	if (w->call == TORTURE_COMMIT)
		return false;
	if (gfp == CHTABLE_NOALLOC || (IS_ENABLED(CONFIG_PREEMPT_RT) && atomic))
		return err == -ENOBUFS && !torture_has_room(w->t);
	return err == -ENOMEM && !gfpflags_allow_blocking(gfp);
}

/* Make the call, naming @target where it wants an object in the table. */
static void *torture_call(struct torture_write *w, struct torture_object *target, gfp_t gfp)
{
	struct chtable *table = &w->t->table;
	void *ret;

	WRITE_ONCE(w->actor->writing, true);
	switch (w->call) {
	case TORTURE_INSERT:
		ret = ERR_PTR(chtable_insert(table, w->new, gfp));
		break;
	case TORTURE_GET_OR_INSERT:
		ret = chtable_get_or_insert(table, w->new, gfp);
		break;
	case TORTURE_INSERT_OR_REPLACE:
		ret = chtable_insert_or_replace(table, w->new, gfp);
		break;
	case TORTURE_REPLACE:
		ret = ERR_PTR(chtable_replace(table, target, w->new));
		break;
	case TORTURE_REMOVE:
		ret = ERR_PTR(chtable_remove(table, target));
		break;
	case TORTURE_PREPARE:
		ret = ERR_PTR(chtable_prepare(table, &w->new->key, gfp));
		break;
	case TORTURE_COMMIT:
		ret = chtable_commit(table, w->new);
		break;
	case TORTURE_CANCEL:
		ret = ERR_PTR(chtable_cancel(table, &w->new->key));
		break;
	default:
		ret = chtable_remove_key(table, &w->new->key);
	}
	WRITE_ONCE(w->actor->writing, false);
	return ret;
}

static bool torture_expect(struct torture_write *w, const void *ret, const void *wanted)
{
	if (ret != wanted)
		torture_fail(TORTURE_BAD_RESULT, "%s: call %d on %s key %llu returned %pe, not %pe",
			     w->t->name, w->call, w->old ? "present" : "absent", w->new->key,
			     ret, wanted);
	return ret == wanted;
}

static void torture_add_by(struct torture_write *w, enum torture_event call)
{
	gfp_t gfp = torture_gfp(w);
	void *ret;

	w->call = call;
	torture_announce(w->record);
	ret = torture_call(w, NULL, gfp);
	if (!gfpflags_allow_blocking(gfp) && test_bit(CHTABLE_ASKED_AHEAD, &w->t->table.flags))
		torture_count(w->actor, TORTURE_AHEAD);
	if (IS_ERR(ret) && torture_may_refuse(w, gfp, PTR_ERR(ret)))
		torture_count(w->actor, TORTURE_NO_ROOM);
	else if (torture_expect(w, ret, NULL))
		torture_commit(w, w->new);
	torture_advance(w->record, ret ? TORTURE_PHASES - TORTURE_COMING : 1);
}

static void torture_add(struct torture_write *w)
{
	torture_add_by(w, TORTURE_INSERT + torture_random(w->actor, 3));
}

static void torture_remove(struct torture_write *w)
{
	bool by_key = torture_random(w->actor, 2);

	w->call = by_key ? TORTURE_REMOVE_KEY : TORTURE_REMOVE;
	torture_announce(w->record);
	if (torture_expect(w, torture_call(w, w->old, CHTABLE_NOALLOC), by_key ? w->old : NULL))
		torture_commit(w, NULL);
	torture_advance(w->record, 1);
}

/* The epoch stays, so readers must find the key throughout. */
static void torture_replace(struct torture_write *w)
{
	bool by_key = torture_random(w->actor, 2);

	w->call = by_key ? TORTURE_INSERT_OR_REPLACE : TORTURE_REPLACE;
	if (torture_expect(w, torture_call(w, w->old, torture_gfp(w)), by_key ? w->old : NULL))
		torture_commit(w, w->new);
}

/* A call that must change nothing. */
static void torture_decline(struct torture_write *w)
{
	bool heads = torture_random(w->actor, 2);
	void *wanted;

	if (heads) {
		w->call = torture_random(w->actor, 2) ? TORTURE_REPLACE : TORTURE_REMOVE;
		wanted = ERR_PTR(-ENOENT);
	} else if (!w->old) {
		w->call = TORTURE_REMOVE_KEY;
		wanted = NULL;
	} else if (torture_random(w->actor, 2)) {
		w->call = TORTURE_INSERT;
		wanted = ERR_PTR(-EEXIST);
	} else {
		w->call = TORTURE_GET_OR_INSERT;
		wanted = w->old;
	}
	if (torture_expect(w, torture_call(w, w->new, torture_gfp(w)), wanted))
		torture_count(w->actor, TORTURE_DECLINED);
}

/* The depth of the key's segment. */
static unsigned int torture_depth(struct torture_write *w)
{
	struct chtable *table = &w->t->table;
	unsigned int depth = 0;
	void *root;

	rcu_read_lock();
	root = __chtable_root(table);
	if (root)
		depth = __chtable_descend(root, __chtable_hash(table, &w->new->key,
							       w->t->params)).depth;
	rcu_read_unlock();
	return depth;
}

/* The slot stays for whoever claims the key later, in any context. */
static void torture_prepare(struct torture_write *w)
{
	gfp_t gfp = torture_gfp(w);
	void *ret;

	w->call = TORTURE_PREPARE;
	ret = torture_call(w, NULL, gfp);
	if (IS_ERR(ret) && torture_may_refuse(w, gfp, PTR_ERR(ret))) {
		torture_count(w->actor, TORTURE_NO_ROOM);
	} else if (torture_expect(w, ret, NULL)) {
		w->record->slots++;
		w->record->depth = torture_depth(w);
		torture_count(w->actor, TORTURE_PREPARE);
	}
}

/* Use up one of the key's slots with @call, which is a commit or a cancel. */
static void torture_use_slot(struct torture_write *w, enum torture_event call)
{
	bool commit = call == TORTURE_COMMIT;

	w->record->slots--;
	if (torture_depth(w) != w->record->depth)
		torture_count(w->actor, TORTURE_OUTLASTED);
	if (commit && !w->old) {
		torture_add_by(w, call);
		return;
	}
	w->call = call;
	if (torture_expect(w, torture_call(w, NULL, CHTABLE_NOALLOC), commit ? w->old : NULL))
		torture_count(w->actor, commit ? TORTURE_DECLINED : TORTURE_CANCEL);
}

static void torture_churn_slots(struct torture_write *w)
{
	enum torture_event call = torture_random(w->actor, 4) ? TORTURE_COMMIT : TORTURE_CANCEL;
	struct torture_record *record = w->record;

	if (record->slots < TORTURE_MAX_SLOTS && torture_random(w->actor, 2)) {
		torture_prepare(w);
	} else if (record->slots) {
		torture_use_slot(w, call);
	} else if (record->alone) {
		w->call = call;
		if (torture_expect(w, torture_call(w, NULL, CHTABLE_NOALLOC), ERR_PTR(-ENOENT)))
			torture_count(w->actor, TORTURE_NO_SLOT);
	}
}

/* The odds keep seven of nine keys in the table. */
static void torture_churn(struct torture_write *w)
{
	unsigned int dice = torture_random(w->actor, 8);

	if ((u32)w->new->key % TORTURE_SLOT_STRIDE == 0 && torture_random(w->actor, 2))
		torture_churn_slots(w);
	else if (!dice)
		torture_decline(w);
	else if (!w->old)
		torture_add(w);
	else if (dice <= 2 && w->new->key >= w->t->nr_residents)
		torture_remove(w);
	else
		torture_replace(w);
}

/* Try @nr writes, to keys below the level. */
void torture_write(struct torture_actor *actor, struct torture_table *t, unsigned int nr)
{
	struct torture_write w = { .actor = actor, .t = t };
	u64 key;

	while (nr--) {
		key = torture_random(actor, READ_ONCE(t->level));
		if (!torture_claim(&w, key))
			continue;
		/* The wave lowers the level before it claims a key to remove it. */
		if (key < READ_ONCE(t->level))
			torture_churn(&w);
		torture_unclaim(&w);
	}
}

/* Remove @key and its slots, or try to add it, unless that is done already. Sleeps. */
void torture_set(struct torture_actor *actor, struct torture_table *t, u64 key, bool present)
{
	struct torture_write w = { .actor = actor, .t = t };

	for (torture_restock(actor); !torture_claim(&w, key); torture_restock(actor)) {
		if (torture_failed())
			return;
		fsleep(USEC_PER_MSEC);
	}
	while (!present && w.record->slots)
		torture_use_slot(&w, TORTURE_CANCEL);
	if (present && !w.old)
		torture_add(&w);
	else if (!present && w.old)
		torture_remove(&w);
	torture_unclaim(&w);
}

struct torture_expiry {
	struct torture_actor *actor;
	struct torture_table *t;
	unsigned long residents, due, released;
};

/* The claim lasts until the release, so no other writer can take an object that is due. */
static bool torture_due(void *ptr, void *arg)
{
	struct torture_object *obj = ptr;
	struct torture_expiry *e = arg;
	struct torture_record *record;

	if (!torture_object_valid(e->t, obj))
		return false;
	if (obj->key < e->t->nr_residents) {
		e->residents++;
		return false;
	}
	record = &e->t->records[obj->key];
	if (torture_random(e->actor, 32) || test_and_set_bit_lock(0, &record->claimed))
		return false;
	if (record->obj != obj) {
		clear_bit_unlock(0, &record->claimed);
		return false;
	}
	torture_announce(record);
	e->due++;
	return true;
}

static void torture_release(void *ptr, void *arg)
{
	struct torture_expiry *e = arg;
	struct torture_write w = { .actor = e->actor, .old = ptr, .call = TORTURE_REMOVE_IF };

	might_sleep();
	w.record = &e->t->records[w.old->key];
	torture_commit(&w, NULL);
	torture_advance(w.record, 1);
	torture_unclaim(&w);
	e->released++;
}

/* Remove a few keys with chtable_remove_if(). Sleeps. */
void torture_expire(struct torture_actor *actor, struct torture_table *t)
{
	struct torture_expiry e = { .actor = actor, .t = t };
	unsigned long epoch, removed, least = 0;
	unsigned int key;

	for (key = 0; key < t->nr_residents; key++) {
		/* A resident that has come stays; pairs with torture_advance(). */
		epoch = smp_load_acquire(&t->records[key].epoch);
		least += epoch % TORTURE_PHASES == TORTURE_PRESENT;
	}

	removed = chtable_remove_if(&t->table, torture_due, torture_release, &e);
	if (removed != e.due || removed != e.released)
		torture_fail(TORTURE_BAD_RESULT, "%s: of %lu due, %lu went and %lu were released",
			     t->name, e.due, removed, e.released);
	if (e.residents < least || e.residents > t->nr_residents)
		torture_fail(TORTURE_BAD_WALK, "%s: %lu residents came up, not %lu to %u",
			     t->name, e.residents, least, t->nr_residents);
}
