/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_OPTIONS_H
#define CHTCTL_OPTIONS_H

#include "commands.h"

/* The groups of options that a command can take. */
#define OPTION_DRY_RUN	0x1
#define OPTION_JSON	0x2
#define OPTION_CSV	0x4
#define OPTION_INPUT	0x8
#define OPTION_ALL	0x10

int option_take(struct args *args, unsigned int groups, char **argv);
void options_check(const struct args *args);
void options_help(void);

#endif
