/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_CSV_PRINT_H
#define CHTCTL_CSV_PRINT_H

#include <stdbool.h>
#include <stdio.h>

bool csv_can_hold(const char *s, size_t len);
bool csv_is_formula(const char *s, size_t len);
void csv_print_pair(FILE *out, const char *key, size_t key_len, size_t value_len);

#endif
