// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * In a guest: the device's time per operation, by batch size.
 */
#include <err.h>
#include <time.h>

#include "../device.h"

#define ENTRIES	65536

static struct chtable_ioc_item items[ENTRIES];
static uint64_t keys[ENTRIES], values[ENTRIES];

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1e9 + time.tv_nsec;
}

static void measure(int fd, const char *name, uint32_t op, uint32_t size)
{
	double start = now();
	uint32_t i;

	for (i = 0; i < ENTRIES; i += size) {
		if (batch(fd, op, &items[i], size))
			errx(1, "a %s failed", name);
	}
	printf("result device-%s/%u chtable %d %.2f ns-emulated\n", name, size, ENTRIES,
	       (now() - start) / ENTRIES);
}

int main(void)
{
	int round, fd = create(NULL, 0);
	uint32_t i, size;

	if (fd < 0)
		errx(1, "%s: %s", DEVICE, strerror(-fd));
	for (i = 0; i < ENTRIES; i++) {
		keys[i] = i;
		items[i] = make_item(&keys[i], sizeof(*keys), &values[i], sizeof(*values));
	}

	for (round = 0; round < 3; round++) {
		for (size = 1; size <= 4096; size *= 16) {
			memcpy(values, keys, sizeof(keys));
			measure(fd, "put", CHTABLE_OP_PUT, size);
			memset(values, 0, sizeof(values));
			measure(fd, "get", CHTABLE_OP_GET, size);
			if (memcmp(values, keys, sizeof(keys)))
				errx(1, "a get returned a wrong value");
			measure(fd, "delete", CHTABLE_OP_DELETE, size);
		}
	}
	return 0;
}
