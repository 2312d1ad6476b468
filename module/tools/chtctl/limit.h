/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_LIMIT_H
#define CHTCTL_LIMIT_H

#include "device.h"

const char *explain_failed_put(struct device dev, const struct chtable_ioc_item *item, int err);

#endif
