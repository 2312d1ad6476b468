// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Messages, progress, and the errors that end the program. */
#include <stdarg.h>
#include <time.h>

#include "chtctl.h"

#define PROGRESS_INTERVAL_MS	100

static int progress_width;

/* Show a count on a terminal. @total is zero if it is not known. */
void progress(const char *verb, size_t done, size_t total)
{
	static long long shown_ms;
	struct timespec now;
	long long now_ms;

	if (!isatty(STDERR_FILENO))
		return;

	clock_gettime(CLOCK_MONOTONIC, &now);
	now_ms = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
	if (progress_width && now_ms - shown_ms < PROGRESS_INTERVAL_MS)
		return;
	shown_ms = now_ms;

	if (total)
		progress_width = fprintf(stderr, "\r%s %zu of %zu", verb, done, total);
	else
		progress_width = fprintf(stderr, "\r%s %zu", verb, done);
	fflush(stderr);
}

void progress_clear(void)
{
	if (!progress_width)
		return;
	fprintf(stderr, "\r%*s\r", progress_width, "");
	fflush(stderr);
	progress_width = 0;
}

void complain(const char *subject, const char *fmt, ...)
{
	va_list ap;

	progress_clear();
	fputs("chtctl: ", stderr);
	if (subject) {
		if (!*subject)
			fputs("''", stderr);
		field_print(stderr, subject, strlen(subject));
		fputs(": ", stderr);
	}
	va_start(ap, fmt);
	vfprintf(stderr, fmt, ap);
	va_end(ap);
	fputc('\n', stderr);
}

/* Call it right after printing, while errno still tells why that failed. */
void check_stdout(void)
{
	int err = errno;

	if (ferror(stdout))
		die("standard output", "%s", strerror(err));
}

/* Pass on the result of an allocation, or die. */
void *check_alloc(void *p)
{
	if (!p)
		die(NULL, "%s", strerror(ENOMEM));
	return p;
}
