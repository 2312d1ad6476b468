# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Fill and empty a table on CPU 1, which is isolated. Waking the worker takes an irq_work
# there, once for each pass that its timer starts. Inserts that may not sleep also wake it
# to grow the table ahead of time. The worker itself must run elsewhere.

. ./probe.sh
. ./tap.sh

# The kernel raises a few for itself, when a process starts and ends.
OTHERS=8
# A worker that took no time would get about 50 requests in a fill of 100,000.
MOST_REQUESTS=80

interrupts()
{
	awk '$1 == "IWI:" { print $3 }' /proc/interrupts
}

# kicked LEAST MOST
kicked()
{
	[ "$kicks" -ge "$1" ] && [ "$kicks" -le "$2" ]
}

# wave PROBE ENTRIES: run it on CPU 1, and set $kicks and $passes.
wave()
{
	local before raised items

	start_tracing workqueue/workqueue_execute_start 'p:kick chtable:chtable_kicked'
	second_cpu 1
	check "$1: CPU 1 is isolated" grep -qx 1 /sys/devices/system/cpu/isolated
	before=$(interrupts)
	probe "$1" taskset 2
	raised=$(($(interrupts) - before))
	stop_tracing

	kicks=$(grep -c '\[001\].* kick: ' trace)
	passes=$(grep -c 'function chtable_time_is_up' trace)
	items=$(grep -c '\[001\].* function chtable_' trace)
	echo "# $passes passes; on CPU 1, $raised irq_work interrupts, $kicks of ours," \
		"$items work items"

	check "$1: the table was filled" [ "$(said fill_entries)" = "$2" ]
	check "$1: the timer started a pass" [ "$passes" -ge 1 ]
	check "$1: CPU 1 takes hardly any irq_work interrupt but ours" \
		[ "$raised" -le $((kicks + OTHERS)) ]
	check "$1: it runs none of our work items" [ "$items" = 0 ]
}

wave small_wave 20000
check 'inserts that may sleep wake the worker once for each pass' kicked 1 $((passes + 1))
wave atomic_wave 100000
check 'for those that may not, one more wakeup serves many splits' \
	kicked 1 $((passes + 1 + MOST_REQUESTS))
tap_end
