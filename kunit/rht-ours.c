// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/chtable-rhashtable.h>

#define RHT_CALL rht_call_ours
#include "rht-calls.h"
