// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>

#include <linux/chtable-rhashtable.h>

#define CALL call_ours
#include "calls.h"
