/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * chtable-rhashtable.mk puts this before the kernel's header of the same name, so
 * that the switch precedes every use, even one in an inline function of a header.
 */
#include_next <linux/rhashtable.h>
#include <linux/chtable-rhashtable.h>
