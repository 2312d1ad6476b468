/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * What the benchmark needs of chtable and has no public call for. Neither is part of a
 * measured operation.
 */
#include "resize/background.h"
#include "layout/flags.h"

/* The table is empty. */
static void set_seed(struct chtable *table)
{
	chtable_set_seed(table, (siphash_key_t){ { 0x243f6a8885a308d3, 0x13198a2e03707344 } });
}

/* Do now what a timer would start, so that the work counts and the wait does not. */
static void settle(void)
{
	flush_work(&chtable_background.shared.work);
	flush_delayed_work(&chtable_background.timer);
	flush_work(&chtable_background.shared.work);
}
