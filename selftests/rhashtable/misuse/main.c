// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Makes the calls that must fail loudly. Writing "MAKER USER CALL" to the parameter
 * "call" lets one implementation make a call on the table of the other, or of its own.
 * USER is "kernel", "ours", or "nmi" for ours in what looks like an NMI.
 */
#include <linux/module.h>

#define CALL call_kernel
#include "calls.h"

/* The kernel's table and ours. Each holds one thing, and is left behind at the end. */
static struct rhashtable tables[2];
static struct thing things[2], extra = { 1 };
struct rhashtable_iter shared_walk;

static int make_call(const char *text, const struct kernel_param *param)
{
	char maker[8], user[8], name[8];
	struct thing *thing;
	bool ours;
	long got;

	if (sscanf(text, "%7s %7s %7s", maker, user, name) != 3)
		return -EINVAL;
	ours = !strcmp(maker, "ours");
	thing = strcmp(name, "insert") ? &things[ours] : &extra;

	/* A call that faults must not take the lock of our parameters with it. */
	kernel_param_unlock(THIS_MODULE);
	if (!strcmp(user, "nmi")) {
		preempt_count_add(NMI_OFFSET);
		got = call_ours(&tables[ours], name, thing);
		preempt_count_sub(NMI_OFFSET);
	} else {
		got = (strcmp(user, "ours") ? call_kernel : call_ours)(&tables[ours], name, thing);
	}
	pr_info("rht_misuse: %s %s %s gives %ld\n", maker, user, name, got);
	kernel_param_lock(THIS_MODULE);
	return 0;
}

static const struct kernel_param_ops call_ops = { .set = make_call };
module_param_cb(call, &call_ops, NULL, 0200);

static int __init rht_misuse_init(void)
{
	return call_kernel(&tables[0], "init", NULL) ?: call_kernel(&tables[0], "insert", things) ?:
	       call_ours(&tables[1], "init", NULL) ?: call_ours(&tables[1], "insert", things + 1);
}
module_init(rht_misuse_init);

MODULE_DESCRIPTION("Mixes the two implementations of rhashtable's interface");
MODULE_LICENSE("GPL");
