// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The manual's recipes. Loading the module adds and drops sessions from a hard interrupt, and
 * then filters the table. /proc/chtable_recipes lists the sessions that are left.
 */
#include <linux/chtable.h>
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/rcupdate_wait.h>
#include <linux/seq_file.h>

#define SESSIONS	6000

struct session {
	u64 id, token;
};

static const struct chtable_params id_params = {
	.key_offset = offsetof(struct session, id),
	.key_len = sizeof(u64),
};

static const struct chtable_params token_params = {
	.key_offset = offsetof(struct session, token),
	.key_len = sizeof(u64),
};

static DEFINE_CHTABLE(by_id, &id_params);
static DEFINE_CHTABLE(by_token, &token_params);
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

/* [filter] */
static void drop_sessions_if(bool (*unwanted)(const struct session *session))
{
	struct chtable_cursor cursor;
	struct session *session;

	rcu_read_lock();
	chtable_for_each(&by_id, &cursor, session) {
		if (unwanted(session))
			session_drop(session);
		cond_resched_rcu();
	}
	rcu_read_unlock();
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

static bool is_odd(const struct session *session)
{
	return session->id % 2;
}

static void destroy_tables(void)
{
	chtable_destroy(&by_id);
	chtable_destroy(&by_token);
}

static int __init recipes_init(void)
{
	static struct irq_work work = IRQ_WORK_INIT_HARD(interrupt);
	int i, err;

	err = chtable_reserve(&by_id, SESSIONS, GFP_KERNEL) ?:
	      chtable_reserve(&by_token, SESSIONS, GFP_KERNEL);
	for (i = 0; !err && i < SESSIONS; i++) {
		irq_work_queue(&work);
		irq_work_sync(&work);
	}
	WARN_ON(!err && chtable_count(&by_id) != SESSIONS / 2 - 1);
	drop_sessions_if(is_odd);
	WARN_ON(chtable_count(&by_id) != chtable_count(&by_token));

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
