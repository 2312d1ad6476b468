// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/* Works out which memory limit refused a put. The kernel answers ENOSPC for both. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "limit.h"

#define PARAMETER	"/sys/module/chtable/parameters/device_max_bytes"

/* An entry's header, its digest and its share of the index. Rounding adds less than a page. */
#define ENTRY_OVERHEAD	72

/* The limit that all tables share, or 0 if it cannot be read. */
static unsigned long long shared_limit(void)
{
	FILE *file = fopen(PARAMETER, "r");
	unsigned long long limit;
	bool known;

	if (!file)
		return 0;
	known = fscanf(file, "%llu", &limit) == 1;
	fclose(file);
	if (!known)
		return 0;
	return limit ?: (unsigned long long)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 2;
}

const char *explain_failed_put(struct device dev, const struct chtable_ioc_item *item, int err)
{
	struct chtable_ioc_stats stats = {};
	unsigned long long shared, own, most;
	static char message[256];

	if (err != ENOSPC)
		return device_strerror(err);

	device_call(dev, CHTABLE_IOC_STATS, &stats);
	shared = shared_limit();
	own = stats.max_bytes;
	most = stats.used_bytes + item->key_len + item->value_len + ENTRY_OVERHEAD +
	       sysconf(_SC_PAGESIZE);

	if (!shared)
		return "the table's own memory limit or device_max_bytes is reached";
	if (own < shared && most > own)
		snprintf(message, sizeof(message),
			 "the table's own memory limit of %llu bytes is reached", own);
	else
		snprintf(message, sizeof(message),
			 "the memory limit of %llu bytes that all tables share is reached; raise it in %s",
			 shared, PARAMETER);
	return message;
}
