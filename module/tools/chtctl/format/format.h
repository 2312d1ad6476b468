/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/* The reading and writing of files. The rest of chtctl includes nothing else from here. */
#ifndef CHTCTL_FORMAT_H
#define CHTCTL_FORMAT_H

#include <errno.h>
#include <linux/chtable.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* As in the kernel. checkpatch takes the long keyword for a use of this. */
#define __printf(fmt, first)	__attribute((format(printf, fmt, first)))
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

#define DIGITS			"0123456789"

/* Bytes on the heap that grow at the end. All zero is empty. */
struct buffer {
	char *data;
	size_t len, size;
};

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

struct pair {
	size_t line_nr;
	__u32 key_len;
	__u32 value_len;
	char key[];		/* and then the value */
};

/* The pairs of a file, packed in its order. All zero is empty. */
struct pairs {
	struct buffer buf;
	size_t nr;
};

static inline const char *pair_value(const struct pair *pair)
{
	return pair->key + pair->key_len;
}

enum parse_level {
	PARSE_WARNING,		/* taken literally, but perhaps not meant so */
	PARSE_ERROR,
};

struct parse_options {
	struct format format;
	size_t max_bytes;	/* the most memory that the pairs may take */
	/* Gets each kind of warning once, and one error. @line_nr is 0 for a fault in @format. */
	void (*report)(void *arg, enum parse_level level, size_t line_nr, const char *message);
	void *arg;
	/* Gets the number of pairs now and then. Optional. */
	void (*progress)(size_t nr);
};

bool format_set_separator(struct format *format, const char *word);
bool parse_pairs(FILE *in, const struct parse_options *options, struct pairs *pairs);

bool buffer_reserve(struct buffer *buf, size_t more);
bool pairs_add(struct pairs *pairs, size_t line_nr, const char *key, size_t key_len,
	       const char *value, size_t value_len);
const struct pair *pairs_next(const struct pairs *pairs, const struct pair *prev);
void pairs_free(struct pairs *pairs);

void field_print(FILE *out, const char *s, size_t len);
const char *field_short(const char *s, size_t len);
void pair_print(FILE *out, const char *key, size_t key_len, size_t value_len);
bool csv_can_hold(const char *s, size_t len);
bool csv_hides_text(const char *s, size_t len);
bool csv_is_formula(const char *s, size_t len);
void csv_print_pair(FILE *out, const char *key, size_t key_len, size_t value_len);

#endif
