/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef CHTCTL_FIELD_H
#define CHTCTL_FIELD_H

#include "format.h"

/* A field is a key or a value as text. All kinds but the first print quoted. */
enum field_kind {
	FIELD_PLAIN,
	FIELD_INVALID,		/* not UTF-8 */
	FIELD_HIDDEN,		/* has a control or invisible character */
	FIELD_PADDED,		/* starts or ends with a space */
	FIELD_CSV,		/* starts with a double quote */
	FIELD_QUOTED,		/* starts with $' */
	NR_FIELD_KINDS
};

/* The longest spelling of @len bytes: $'\xHH\xHH...' */
#define FIELD_SIZE(len)		(4 * (size_t)(len) + 3)

static inline bool field_is_quoted(const char *s, size_t len)
{
	return len >= 2 && s[0] == '$' && s[1] == '\'';
}

enum field_kind field_inspect(const char *s, size_t len, bool allow_tabs);
bool field_has_odd_space(const char *s, size_t len);
enum field_kind field_classify(const char *s, size_t len);
const char *field_unquote(char *s, size_t *len);

#endif
