// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * A hard timer that has nothing to do with the table. It is late by as long as its
 * CPU keeps interrupts off, plus the kernel's own way to the callback.
 */
#include <linux/chtable-compat.h>
#include <linux/hrtimer.h>
#include <linux/kernel.h>
#include <linux/moduleparam.h>

#include "bench.h"

/* A prime, so that the timer keeps step with neither the tick nor the bursts. */
static unsigned int period_us = 97;
module_param(period_us, uint, 0);
MODULE_PARM_DESC(period_us, "Microseconds between the timer's interrupts; at least 10");

/* Any faster, and the timer could take all of its CPU. */
#define LEAST_PERIOD_US	10U
/* How much more often a dense timer fires. The usual period then gives a prime too. */
#define DENSITY		7

static struct hrtimer timer;
static ktime_t period, latest;

static enum hrtimer_restart expired(struct hrtimer *unused)
{
	ktime_t now = ktime_get();

	latest = max(latest, ktime_sub(now, hrtimer_get_expires(&timer)));
	hrtimer_forward(&timer, now, period);
	return HRTIMER_RESTART;
}

/* Start the timer on this CPU. */
void bench_timer_start(bool dense)
{
	period = (ktime_t)max(period_us / (dense ? DENSITY : 1), LEAST_PERIOD_US) * NSEC_PER_USEC;
	latest = 0;
	hrtimer_setup(&timer, expired, CLOCK_MONOTONIC, HRTIMER_MODE_REL_PINNED_HARD);
	hrtimer_start(&timer, period, HRTIMER_MODE_REL_PINNED_HARD);
}

/* Return its greatest lateness, in nanoseconds. */
u64 bench_timer_stop(void)
{
	hrtimer_cancel(&timer);
	return ktime_to_ns(latest);
}
