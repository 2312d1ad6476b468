// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Running an actor in each context on each CPU.
 *
 * A CPU's thread works in rounds, and lends an actor to each kind of interrupt
 * at most once in a round. So interrupts come as fast as the machine allows, and
 * can never starve the thread.
 */
#include <linux/chtable-compat.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/slab.h>

#include <asm/apic.h>
#include <asm/nmi.h>

#include "torture.h"

/* The work of one turn. */
#define READS		32
#define WRITES		8
#define RACES		2
#define STEPS		64
/* Turns that the thread takes in a round. */
#define TASK_TURNS	4

#define NMI_NAME	"chtable_torture"

/* Who may touch an interrupt's actor. */
enum torture_loan {
	LOAN_NONE,
	LOAN_OFFERED,	/* to an NMI that is yet to be sent */
	LOAN_OUT,
};

struct torture_role {
	struct torture_actor actor;
	struct torture_cpu *cpu;
	struct hrtimer timer;
	int loan;
};

struct torture_cpu {
	struct torture_role roles[TORTURE_CONTEXTS];
	/* Interrupts work on the table of the code that they interrupt. */
	struct torture_table *table;
	raw_spinlock_t lock;
	struct task_struct *thread;
};

/* Indexed by CPU; those that are offline have no thread. */
static struct torture_cpu *torture_cpus;

static void torture_turn(struct torture_role *role)
{
	struct torture_table *t = READ_ONCE(role->cpu->table);
	struct torture_actor *actor = &role->actor;

	torture_read(actor, t, READS);
	torture_reuse(actor, RACES);
	if (actor->context != TORTURE_NMI) {
		torture_write(actor, t, WRITES);
		torture_race(actor, RACES);
	}
	if (!chtable_cursor_done(&actor->walk.cursor))
		torture_walk(actor, STEPS);
}

/* What an actor needs done in a task between its turns. */
static void torture_tend(struct torture_role *role)
{
	if (role->actor.context != TORTURE_NMI)
		torture_restock(&role->actor);
	torture_walk_tend(&role->actor);
	/* It changes twice a second, which leaves time for the merges. */
	if (role->actor.context == TORTURE_TASK && role->cpu == torture_cpus &&
	    !torture_random(&role->actor, 16))
		torture_reuse_resize(jiffies / (HZ / 2) % 2);
}

static int torture_loan(struct torture_role *role)
{
	/* Pairs with torture_set_loan(). */
	return smp_load_acquire(&role->loan);
}

static void torture_set_loan(struct torture_role *role, enum torture_loan loan)
{
	/* Hands over the actor; pairs with torture_loan() and torture_send_nmi(). */
	smp_store_release(&role->loan, loan);
}

static enum hrtimer_restart torture_timer(struct hrtimer *timer)
{
	struct torture_role *role = container_of(timer, struct torture_role, timer);

	if (torture_loan(role) == LOAN_OUT) {
		torture_turn(role);
		torture_set_loan(role, LOAN_NONE);
	}
	return HRTIMER_NORESTART;
}

static enum hrtimer_mode torture_timer_mode(enum torture_context context)
{
	return context == TORTURE_HARDIRQ ? HRTIMER_MODE_REL_PINNED_HARD :
					    HRTIMER_MODE_REL_PINNED_SOFT;
}

/* Have the timer fire anywhere in a round that is as long as the last. */
static void torture_arm(struct torture_role *role, u64 round_ns)
{
	u32 delay;

	if (torture_loan(role) != LOAN_NONE)
		return;
	torture_tend(role);
	delay = torture_random(&role->actor, min_t(u64, round_ns, 10 * NSEC_PER_MSEC));
	torture_set_loan(role, LOAN_OUT);
	hrtimer_start(&role->timer, delay, torture_timer_mode(role->actor.context));
}

static int torture_nmi(unsigned int type, struct pt_regs *regs)
{
	struct torture_cpu *cpu = &torture_cpus[smp_processor_id()];
	struct torture_role *role = &cpu->roles[TORTURE_NMI];
	unsigned int context;

	if (torture_loan(role) != LOAN_OUT)
		return NMI_DONE;

	for (context = 0; context < TORTURE_NMI; context++) {
		if (READ_ONCE(cpu->roles[context].actor.writing)) {
			torture_count(&role->actor, TORTURE_AMID_WRITE);
			break;
		}
	}
	torture_turn(role);
	torture_set_loan(role, LOAN_NONE);
	return NMI_HANDLED;
}

static void torture_offer(struct torture_role *role)
{
	if (torture_loan(role) != LOAN_NONE)
		return;
	torture_tend(role);
	torture_set_loan(role, LOAN_OFFERED);
}

/* From another CPU, so that it can land anywhere. One at a time, or they would merge. */
static void torture_send_nmi(struct torture_actor *actor)
{
	unsigned int target = torture_random(actor, nr_cpu_ids);
	struct torture_role *role = &torture_cpus[target].roles[TORTURE_NMI];

	/* Fully ordered if it succeeds; pairs with torture_set_loan() and torture_loan(). */
	if (target != get_cpu() && cmpxchg(&role->loan, LOAN_OFFERED, LOAN_OUT) == LOAN_OFFERED)
		apic->send_IPI_mask(cpumask_of(target), NMI_VECTOR);
	put_cpu();
}

/* Mostly the table that the other CPUs are at, since races need company. */
static struct torture_table *torture_pick_table(struct torture_actor *actor)
{
	if (!torture_random(actor, 4))
		return &torture_tables[torture_random(actor, torture_nr_tables)];
	return &torture_tables[jiffies / (HZ / 20) % torture_nr_tables];
}

static void torture_round(struct torture_cpu *cpu, u64 last_ns)
{
	struct torture_role *locked = &cpu->roles[TORTURE_RAW_LOCK];
	struct torture_role *task = &cpu->roles[TORTURE_TASK];
	unsigned int turn;

	WRITE_ONCE(cpu->table, torture_pick_table(&task->actor));
	torture_tend(task);
	torture_tend(locked);
	torture_offer(&cpu->roles[TORTURE_NMI]);
	torture_arm(&cpu->roles[TORTURE_SOFTIRQ], last_ns);
	torture_arm(&cpu->roles[TORTURE_HARDIRQ], last_ns);

	for (turn = 0; turn < TASK_TURNS; turn++) {
		torture_turn(task);
		torture_send_nmi(&task->actor);
	}

	raw_spin_lock_irq(&cpu->lock);
	torture_turn(locked);
	raw_spin_unlock_irq(&cpu->lock);
}

static int torture_thread(void *cpu)
{
	u64 start, last_ns = 0;

	while (!kthread_should_stop()) {
		start = ktime_get_ns();
		torture_round(cpu, last_ns);
		last_ns = ktime_get_ns() - start;
		cond_resched();
	}
	return 0;
}

static int torture_cpu_init(struct torture_cpu *cpu)
{
	enum torture_context context;
	struct torture_role *role;
	int err = 0;

	raw_spin_lock_init(&cpu->lock);
	for (context = 0; context < TORTURE_CONTEXTS; context++) {
		role = &cpu->roles[context];
		role->cpu = cpu;
		torture_actor_init(&role->actor, context);
		hrtimer_setup(&role->timer, torture_timer, CLOCK_MONOTONIC,
			      torture_timer_mode(context));
		err = err ?: torture_walk_init(&role->actor.walk);
	}
	return err;
}

/* All threads have stopped, so no interrupt is asked for any more. */
static void torture_cpu_exit(struct torture_cpu *cpu)
{
	unsigned long deadline = jiffies + 60 * HZ;
	struct torture_role *role;

	for (role = cpu->roles; role < cpu->roles + TORTURE_CONTEXTS && role->cpu; role++) {
		while (torture_loan(role) == LOAN_OUT && time_before(jiffies, deadline))
			schedule_timeout_uninterruptible(1);
		if (torture_loan(role) == LOAN_OUT)
			torture_fail(TORTURE_STUCK, "gave up waiting for an interrupt");
		hrtimer_cancel(&role->timer);
		/* Every walk that was counted gets judged. */
		if (role->actor.walk.table)
			torture_walk_tend(&role->actor);
		torture_walk_exit(&role->actor.walk);
		torture_unstock(&role->actor);
	}
}

static int torture_cpu_start(unsigned int nr)
{
	struct torture_cpu *cpu = &torture_cpus[nr];
	struct task_struct *thread;
	int err;

	err = torture_cpu_init(cpu);
	if (err)
		return err;
	thread = kthread_create(torture_thread, cpu, "torture/%u", nr);
	if (IS_ERR(thread))
		return PTR_ERR(thread);
	kthread_bind(thread, nr);
	cpu->thread = thread;
	wake_up_process(thread);
	return 0;
}

/* CPUs must not go offline until torture_contexts_stop(). */
int torture_contexts_start(void)
{
	unsigned int nr;
	int err;

	torture_cpus = kvcalloc(nr_cpu_ids, sizeof(*torture_cpus), GFP_KERNEL);
	if (!torture_cpus)
		return -ENOMEM;
	err = register_nmi_handler(NMI_LOCAL, torture_nmi, 0, NMI_NAME);
	if (err) {
		kvfree(torture_cpus);
		return err;
	}

	for_each_online_cpu(nr) {
		err = torture_cpu_start(nr);
		if (err) {
			torture_contexts_stop();
			break;
		}
	}
	return err;
}

void torture_contexts_stop(void)
{
	unsigned int nr;

	for (nr = 0; nr < nr_cpu_ids; nr++) {
		if (torture_cpus[nr].thread)
			kthread_stop(torture_cpus[nr].thread);
	}
	for (nr = 0; nr < nr_cpu_ids; nr++)
		torture_cpu_exit(&torture_cpus[nr]);
	unregister_nmi_handler(NMI_LOCAL, NMI_NAME);
	kvfree(torture_cpus);
}
