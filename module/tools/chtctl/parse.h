/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_PARSE_H
#define CHTCTL_PARSE_H

#include "format.h"
#include "pairs.h"

enum parse_level {
	PARSE_WARNING,		/* taken literally, but perhaps not meant so */
	PARSE_ERROR,
};

struct parse_options {
	struct format format;
	/* The most memory that the pairs may take. */
	size_t max_bytes;
	/*
	 * Gets at most one warning of each kind, and one error. @line_nr is 0 if the
	 * fault is in @format. Optional.
	 */
	void (*report)(void *arg, enum parse_level level, size_t line_nr, const char *message);
	/* Gets the number of pairs now and then. Optional. */
	void (*progress)(void *arg, size_t nr);
	void *arg;
};

/*
 * Read all of @in, which may come from fmemopen(), into @pairs. After an error,
 * return false and leave @pairs empty. Neither prints nor exits.
 */
bool parse_pairs(FILE *in, const struct parse_options *options, struct pairs *pairs);

#endif
