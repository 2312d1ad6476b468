// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Loading and unloading.
 */
#include <linux/module.h>

#include "debugfs/debugfs.h"
#include "device/device.h"
#include "resize/background.h"
#include "rhashtable/registry.h"

#define CREATE_TRACE_POINTS
#include "resize/trace.h"

static int __init chtable_module_init(void)
{
	int err;

	err = chtable_background_init();
	if (err)
		return err;
	chtable_debugfs_init();

	err = chtable_device_init();
	/* When built in, other code goes on using tables whatever this returns. */
	if (err && __is_defined(MODULE)) {
		chtable_debugfs_exit();
		chtable_background_exit();
		return err;
	}
	chtable_rht_registry_init();
	return err;
}
module_init(chtable_module_init);

static void __exit chtable_module_exit(void)
{
	chtable_rht_registry_exit();
	chtable_device_exit();
	chtable_debugfs_exit();
	chtable_background_exit();
	/* The callbacks that free retired segments are in this module. */
	rcu_barrier();
}
module_exit(chtable_module_exit);

MODULE_DESCRIPTION("Clustered hash table with RCU readers and incremental resize");
MODULE_LICENSE("GPL");
