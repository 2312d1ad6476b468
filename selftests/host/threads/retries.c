// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * How often a lookup that misses scans again, while another thread does nothing
 * but remove and insert in the same segment. A measurement: it needs two idle
 * cores, and judges only the results.
 */
#include <pthread.h>

#include "../common.h"

#define THRESHOLD	chtable_threshold(CHTABLE_LARGE_LINES)

#define LOOKUPS	20000000UL
#define ROWS	4096

static DEFINE_CHTABLE(table, &plain_params);
static unsigned long entries, writes;
static bool stop;

static void *hammer(void *arg)
{
	u64 *key, *keys = arg, random = 1;
	unsigned long n;

	thread_begin();
	for (n = 0; !READ_ONCE(stop); n += 2) {
		key = &keys[random_u32(&random) % entries];
		require(!chtable_remove(&table, key) && !chtable_insert(&table, key, GFP_KERNEL));
	}
	writes = n;
	thread_end();
	return NULL;
}

/* The least number of retries that covers @share of the lookups. */
static unsigned int quantile(const unsigned long *rows, double share)
{
	unsigned long sum = 0;
	unsigned int row;

	for (row = 0; (sum += rows[row]) < share * LOOKUPS; row++)
		;
	return row;
}

static void measure(u64 *keys)
{
	unsigned long i, retries, most = 0, sum = 0, rows[ROWS] = { };
	pthread_t writer;

	chtable_destroy(&table);
	for (i = 0; i < entries; i++)
		require(!chtable_insert(&table, &keys[i], GFP_KERNEL));
	require(stats_of(&table).segments == 1);

	stop = false;
	require(!pthread_create(&writer, NULL, hammer, keys));
	for (i = 0; i < LOOKUPS; i++) {
		read_barriers = 0;
		require(!find(&table, ~i));
		retries = max(read_barriers / 2, 1UL) - 1;
		rows[min(retries, ROWS - 1UL)]++;
		most = max(most, retries);
		sum += retries;
	}
	WRITE_ONCE(stop, true);
	pthread_join(writer, NULL);

	printf("%7lu %9lu %9lu %6.3f %4u %6u %5lu\n", entries, LOOKUPS, writes,
	       (double)sum / LOOKUPS, quantile(rows, 0.99), quantile(rows, 0.9999), most);
}

int main(void)
{
	u64 *keys = new_keys(THRESHOLD);

	runtime_begin();
	puts("entries    misses    writes   mean  99% 99.99%  most");
	for (entries = THRESHOLD / 2; entries <= THRESHOLD; entries *= 2)
		measure(keys);
	chtable_destroy(&table);
	runtime_end();
	free(keys);
	return 0;
}
