/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_INPUT_H
#define CHTCTL_INPUT_H

#include "format/format.h"

const char *input_name(const char *file);
void input_read(const char *file, struct format format, struct pairs *pairs);

#endif
