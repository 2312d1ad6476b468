// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The unsynchronised reference: keys and pointers in absl::flat_hash_map.
 */
#include <absl/container/flat_hash_map.h>

extern "C" {
#include "bench.h"
}

static absl::flat_hash_map<uint64_t, object *> table;

static inline bool table_insert(object *obj)
{
	return table.try_emplace(obj->key, obj).second;
}

#define table_remove(obj)	(table.erase((obj)->key) == 1)
#define table_index(key, at)	(table.find(key)->second->index)

#include "loop.h"

static void create(object **objs, size_t nr)
{
	while (nr--)
		table_insert(objs[nr]);
}

static void destroy()
{
	table = decltype(table)();
}

const contender bench_absl = { "absl", 1, true, create, run, destroy };
