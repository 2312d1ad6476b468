// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The floor for any table of pointers: one load of the pointer, one of the object.
 */
#include "../../host/common.h"
#include "bench.h"

static struct object **table;

#define table_insert(obj)	(!(obj))
#define table_remove(obj)	(!(obj))
#define table_index(key, at)	((void)(key), table[at]->index)

#include "loop.h"

static void create(struct object **objs, size_t nr)
{
	table = objs;
}

static void destroy(void)
{
	table = NULL;
}

const struct contender bench_chase = { "chase", 1, false, create, run, destroy };
