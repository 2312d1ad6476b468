// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * No table at all. Its figures are those of the kernel and of the measuring itself.
 */
#include <linux/kernel.h>

#include "bench.h"

static int init(size_t entries)
{
	return 0;
}

static size_t bytes(size_t entries)
{
	return 0;
}

static void destroy(void)
{
}

static void fill(struct object **objs, size_t nr)
{
}

static int call(struct object *obj)
{
	return 0;
}

const struct contender bench_none = {
	.name = "none",
	.init = init,
	.bytes = bytes,
	.destroy = destroy,
	.fill = fill,
	.calls = { [0 ... NR_CALLS - 1] = call },
};
