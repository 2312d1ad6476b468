// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/rhashtable.h>
#include <linux/slab.h>

#define RHT_CALL rht_call_kernel
#include "rht-calls.h"
