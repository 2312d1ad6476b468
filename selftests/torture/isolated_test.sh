# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Fill and empty a table on CPU 1, which is isolated. Waking the worker takes an irq_work
# there, once for each pass that its timer starts. The worker itself must run elsewhere.

. ./probe.sh
. ./tap.sh

# The kernel raises a few for itself, when a process starts and ends.
OTHERS=8

interrupts()
{
	awk '$1 == "IWI:" { print $3 }' /proc/interrupts
}

one_kick_per_pass()
{
	[ "$kicks" -ge 1 ] && [ "$kicks" -le $((passes + 1)) ]
}

start_tracing workqueue/workqueue_execute_start 'p:kick chtable:chtable_kicked'
second_cpu 1
check 'CPU 1 is isolated' grep -qx 1 /sys/devices/system/cpu/isolated
before=$(interrupts)
probe small_wave taskset 2
raised=$(($(interrupts) - before))
stop_tracing

kicks=$(grep -c '\[001\].* kick: ' trace)
passes=$(grep -c 'function chtable_time_is_up' trace)
items=$(grep -c '\[001\].* function chtable_' trace)
echo "# $passes passes; on CPU 1, $raised irq_work interrupts, $kicks of ours, $items work items"

check 'the table was filled' [ "$(said fill_entries)" = 20000 ]
check 'the timer started a pass' [ "$passes" -ge 1 ]
check 'CPU 1 wakes the worker once for each pass' one_kick_per_pass
check 'it takes hardly any other irq_work interrupt' [ "$raised" -le $((kicks + OTHERS)) ]
check 'it runs none of our work items' [ "$items" = 0 ]
tap_end
