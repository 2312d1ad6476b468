// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The manual's recipes. Loading the module tries each one and logs the outcome.
 * /proc/chtable_recipes lists the sessions that are left.
 */
#include <linux/chtable.h>
#include <linux/delay.h>
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/random.h>
#include <linux/refcount.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#define SESSIONS	6000

struct session {
	u64 id, token;
};

static const struct chtable_params id_params = {
	.key_offset = offsetof(struct session, id),
	.key_len = sizeof(u64),
	.max_entries = SESSIONS,
};

static const struct chtable_params token_params = {
	.key_offset = offsetof(struct session, token),
	.key_len = sizeof(u64),
	.max_entries = SESSIONS,
};

static DEFINE_CHTABLE(by_id, &id_params);
static DEFINE_CHTABLE(by_token, &token_params);
static DEFINE_SPINLOCK(sessions_lock);
static struct session sessions[SESSIONS];

/* [two keys] */
static int session_add(struct session *session)
{
	int err = chtable_insert(&by_token, session, CHTABLE_NOALLOC);

	if (err)
		return err;
	/* Whoever removes it by its id owns it, so this one comes last. */
	err = chtable_insert(&by_id, session, CHTABLE_NOALLOC);
	if (err)
		chtable_remove(&by_token, session);
	return err;
}

static bool session_drop(struct session *session)
{
	if (chtable_remove(&by_id, session))
		return false;
	chtable_remove(&by_token, session);
	return true;
}

/* [end] */

/* [both or neither] */
static int session_open(struct session *session)
{
	int err = chtable_prepare(&by_id, &session->id, GFP_KERNEL);

	if (err)
		return err;
	err = chtable_prepare(&by_token, &session->token, GFP_KERNEL);
	if (err)
		goto cancel_id;

	spin_lock(&sessions_lock);
	if (!chtable_find(&by_id, &session->id, &id_params) &&
	    !chtable_find(&by_token, &session->token, &token_params)) {
		chtable_commit(&by_token, session);
		chtable_commit(&by_id, session);
		spin_unlock(&sessions_lock);
		return 0;
	}
	spin_unlock(&sessions_lock);

	err = -EEXIST;
	chtable_cancel(&by_token, &session->token);
cancel_id:
	chtable_cancel(&by_id, &session->id);
	return err;
}

/* [end] */

/* [change key] */
static int session_set_token(struct session *session, u64 token)
{
	u64 old = session->token;
	int err = chtable_prepare(&by_token, &old, GFP_KERNEL);

	if (err)
		return err;
	err = chtable_prepare(&by_token, &token, GFP_KERNEL);
	if (err) {
		chtable_cancel(&by_token, &old);
		return err;
	}

	spin_lock(&sessions_lock);
	chtable_remove(&by_token, session);
	WRITE_ONCE(session->token, token);
	if (chtable_commit(&by_token, session)) {
		WRITE_ONCE(session->token, old);
		chtable_commit(&by_token, session);
		err = -EEXIST;
	} else {
		chtable_cancel(&by_token, &old);
	}
	spin_unlock(&sessions_lock);
	return err;
}

/* [end] */

struct account {
	u64 number;
	refcount_t refs;
	struct rcu_head rcu;
};

static const struct chtable_params account_params = {
	.key_offset = offsetof(struct account, number),
	.key_len = sizeof(u64),
	.max_entries = 2,
};

static DEFINE_CHTABLE(accounts, &account_params);
static DEFINE_SPINLOCK(accounts_lock);

/* [find or create] */
static struct account *account_create(u64 number)
{
	struct account *other, *new = kzalloc(sizeof(*new), GFP_KERNEL);
	int err = new ? chtable_prepare(&accounts, &number, GFP_KERNEL) : -ENOMEM;

	if (err) {
		kfree(new);
		return ERR_PTR(err);
	}
	new->number = number;
	refcount_set(&new->refs, 1);

	spin_lock(&accounts_lock);
	other = chtable_commit(&accounts, new);
	if (!IS_ERR_OR_NULL(other))
		refcount_inc(&other->refs);
	spin_unlock(&accounts_lock);
	if (!other)
		return new;
	kfree(new);
	return other;
}

static struct account *account_get(u64 number)
{
	struct account *account;

	rcu_read_lock();
	account = chtable_lookup(&accounts, &number, &account_params);
	if (account && !refcount_inc_not_zero(&account->refs))
		account = NULL;
	rcu_read_unlock();
	return account ?: account_create(number);
}

static void account_put(struct account *account)
{
	if (!refcount_dec_and_lock(&account->refs, &accounts_lock))
		return;
	chtable_remove(&accounts, account);
	spin_unlock(&accounts_lock);
	kfree_rcu(account, rcu);
}

/* [end] */

/* [walk] */
static void visit_sessions(void (*visit)(struct session *session))
{
	struct chtable_cursor cursor = { };
	struct session *session;

	while (!chtable_cursor_done(&cursor)) {
		rcu_read_lock();
		session = chtable_try_next(&by_id, &cursor);
		if (session)
			visit(session);
		rcu_read_unlock();
		cond_resched();
	}
}

/* [end] */

/* [filter] */
static void session_release(void *session, void *unused)
{
	chtable_remove(&by_token, session);
}

static unsigned long drop_sessions_if(bool (*unwanted)(void *session, void *arg), void *arg)
{
	return chtable_remove_if(&by_id, unwanted, session_release, arg);
}

/* [end] */

/* [sample] */
static void drop_any_session(u32 number)
{
	struct session *session;

	rcu_read_lock();
	session = chtable_sample(&by_id, number);
	if (session)
		session_drop(session);
	rcu_read_unlock();
}

/* [end] */

/* [trim] */
static int limit_sessions(unsigned long limit)
{
	int err = chtable_set_max_entries(&by_id, limit);

	while (!err && chtable_count(&by_id) > limit) {
		drop_any_session(get_random_u32());
		cond_resched();
	}
	return err;
}

/* [end] */

/* [dump] */
/* The file's position is the cursor from which the next step finds the object to show. */
static void *dump_step(struct seq_file *file, loff_t *pos)
{
	struct chtable_cursor *after = file->private;

	after->pos = *pos;
	return chtable_next(&by_id, after);
}

static void *dump_start(struct seq_file *file, loff_t *pos)
	__acquires(RCU)
{
	rcu_read_lock();
	return dump_step(file, pos);
}

static void *dump_next(struct seq_file *file, void *session, loff_t *pos)
{
	*pos = ((struct chtable_cursor *)file->private)->pos;
	return dump_step(file, pos);
}

static void dump_stop(struct seq_file *file, void *session)
	__releases(RCU)
{
	rcu_read_unlock();
}

static int dump_show(struct seq_file *file, void *session)
{
	seq_printf(file, "%llu\n", ((struct session *)session)->id);
	return 0;
}

static const struct seq_operations dump_ops = {
	.start = dump_start, .next = dump_next, .stop = dump_stop, .show = dump_show,
};

/* [end] */

/* The rest of this file tries the recipes. */

/* Each odd session has the id of the one before, so it is rolled back. */
static void interrupt(struct irq_work *work)
{
	static unsigned int i;
	struct session *session = &sessions[i];

	*session = (struct session){ .id = i / 2, .token = i };
	WARN_ON(session_add(session) != (i % 2 ? -EEXIST : 0));
	if (++i == SESSIONS)
		drop_any_session(i);
}

/* Does @table have that many entries, and no slot that a recipe has left prepared? */
static bool holds(struct chtable *table, unsigned long entries)
{
	struct chtable_health health;

	chtable_get_health(table, &health);
	return chtable_count(table) == entries && !health.prepared;
}

static bool both_hold(unsigned long entries)
{
	return holds(&by_id, entries) && holds(&by_token, entries);
}

static struct session *token_owner(u64 token)
{
	return chtable_find(&by_token, &token, &token_params);
}

static bool try_both_or_neither(void)
{
	static struct session first = { 1, 10 }, second = { 2, 20 };
	static struct session same_id = { 1, 30 }, same_token = { 3, 10 };

	return !session_open(&first) && both_hold(1) &&
	       session_open(&same_id) == -EEXIST && both_hold(1) &&
	       session_open(&same_token) == -EEXIST && both_hold(1) &&
	       !chtable_set_max_entries(&by_token, 1) &&
	       session_open(&second) == -E2BIG && both_hold(1) &&
	       !chtable_set_max_entries(&by_token, SESSIONS) &&
	       !session_open(&second) && both_hold(2) &&
	       session_drop(&first) && session_drop(&second) && both_hold(0);
}

static bool try_change_key(void)
{
	static struct session mover = { 1, 10 }, other = { 2, 20 };

	return !session_open(&mover) && !session_open(&other) &&
	       !session_set_token(&mover, 11) && token_owner(11) == &mover && !token_owner(10) &&
	       !session_set_token(&mover, 11) && token_owner(11) == &mover &&
	       session_set_token(&mover, 20) == -EEXIST &&
	       token_owner(11) == &mover && token_owner(20) == &other &&
	       !chtable_set_max_entries(&by_token, 3) &&
	       session_set_token(&mover, 12) == -E2BIG && token_owner(11) == &mover &&
	       !chtable_set_max_entries(&by_token, SESSIONS) && both_hold(2) &&
	       session_drop(&mover) && session_drop(&other) && both_hold(0);
}

static bool try_find_or_create(void)
{
	struct account *got[4];
	bool ok;
	int i;

	got[0] = account_get(1);
	got[1] = account_get(1);
	/* What a creator does whose lookup came just too early. */
	got[2] = account_create(1);
	got[3] = account_get(2);
	ok = !IS_ERR(got[0]) && got[1] == got[0] && got[2] == got[0] &&
	     refcount_read(&got[0]->refs) == 3 &&
	     account_get(3) == ERR_PTR(-E2BIG) && holds(&accounts, 2);
	for (i = 0; i < ARRAY_SIZE(got); i++) {
		if (!IS_ERR(got[i]))
			account_put(got[i]);
	}
	return ok && holds(&accounts, 0);
}

static bool try_two_keys(void)
{
	static struct irq_work work = IRQ_WORK_INIT_HARD(interrupt);
	int i;

	for (i = 0; i < SESSIONS; i++) {
		irq_work_queue(&work);
		irq_work_sync(&work);
	}
	return both_hold(SESSIONS / 2 - 1);
}

static unsigned long visits, cookie;
static bool grace_ended;

/* A grace period that begins in one visit can end before another only if the section has. */
static void watch_grace(struct session *session)
{
	if (!visits++)
		cookie = start_poll_synchronize_rcu();
	grace_ended = poll_state_synchronize_rcu(cookie);
	if (!grace_ended)
		mdelay(1);
}

static bool watch_and_keep(void *session, void *unused)
{
	watch_grace(session);
	return false;
}

static bool try_grace(bool filter)
{
	int tries = 10;

	/* On a busy machine, one walk may be over too soon. */
	do {
		visits = 0;
		if (filter)
			drop_sessions_if(watch_and_keep, NULL);
		else
			visit_sessions(watch_grace);
	} while (!grace_ended && --tries);
	return grace_ended && visits == chtable_count(&by_id);
}

static bool try_trim(void)
{
	return !limit_sessions(2500) && both_hold(2500) &&
	       !limit_sessions(SESSIONS) && both_hold(2500);
}

static bool is_odd(void *session, void *unused)
{
	return ((struct session *)session)->id % 2;
}

static bool try_filter(void)
{
	unsigned long before = chtable_count(&by_id), dropped = drop_sessions_if(is_odd, NULL);

	pr_info("recipes: %lu sessions are left\n", before - dropped);
	return dropped && both_hold(before - dropped);
}

static void report(const char *recipe, bool ok)
{
	pr_info("recipes: %s: %s\n", recipe, ok ? "ok" : "failed");
}

static void destroy_tables(void)
{
	chtable_destroy(&by_id);
	chtable_destroy(&by_token);
	chtable_destroy(&accounts);
}

static int __init recipes_init(void)
{
	int err;

	report("both or neither", try_both_or_neither());
	report("change key", try_change_key());
	report("find or create", try_find_or_create());

	err = chtable_reserve(&by_id, SESSIONS, GFP_KERNEL) ?:
	      chtable_reserve(&by_token, SESSIONS, GFP_KERNEL);
	if (!err) {
		report("two keys", try_two_keys());
		report("grace in a walk", try_grace(false));
		report("grace in a filter", try_grace(true));
		report("trim", try_trim());
		report("filter", try_filter());
	}

	if (!err && !proc_create_seq_private("chtable_recipes", 0400, NULL, &dump_ops,
					     sizeof(struct chtable_cursor), NULL))
		err = -ENOMEM;
	if (err)
		destroy_tables();
	return err;
}
module_init(recipes_init);

static void __exit recipes_exit(void)
{
	remove_proc_entry("chtable_recipes", NULL);
	destroy_tables();
}
module_exit(recipes_exit);

MODULE_DESCRIPTION("Recipes for chtable");
MODULE_LICENSE("GPL");
