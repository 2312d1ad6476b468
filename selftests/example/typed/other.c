// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * The second file that includes the types.
 */
#include <linux/module.h>

#include "tables.h"

DEFINE_CHTABLE_TYPED(by_index, shared);

struct nest nest = {
	.names = CHTABLE_TYPED_INIT(by_name, nest.names),
};

struct item *other_find(const struct by_secret *secrets, const u8 *secret)
{
	return by_secret_find(secrets, secret);
}
