// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The part of a lookup that is not inlined.
 */
#include <linux/export.h>

#include "search.h"

static __always_inline void *chtable_if_equal(const void *key, const void *params, void *obj)
{
	return __chtable_equal(key, obj, params) ? obj : NULL;
}

void *__chtable_search_all(const struct chtable *table, u32 hash, const void *key,
			   const struct chtable_params *params)
{
	return chtable_search_table(table, hash, chtable_if_equal, key, params);
}
EXPORT_SYMBOL_NS_GPL(__chtable_search_all, CHTABLE_NAMESPACE);
