// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
#include <linux/kernel.h>

#include <linux/chtable-rhashtable.h>

#define CALL call_ours
#include "calls.h"
