/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_FORMAT_H
#define CHTCTL_FORMAT_H

#include <stdbool.h>

/* What the command line says about a file. All zero is the format of a dump. */
struct format {
	bool csv;
	bool header;
	bool comments;
	bool whitespace;	/* runs of spaces and tabs separate the columns */
	bool named_csv;		/* the file's name ends in .csv */
	bool keys_only;		/* the command has no use for the values */
	const char *separator;	/* one character */
	const char *encoding;
	const char *key;	/* a column's number or name */
	const char *value;
};

#endif
