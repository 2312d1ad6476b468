# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# Sourced in the guest by tests that use chtable_probe.ko.

TRACING=/sys/kernel/tracing

# probe NAME [COMMAND...]: run that probe, under COMMAND, and show what it says.
probe()
{
	local file="/sys/kernel/debug/chtable_probe/$1"

	shift
	timeout "$DEADLINE" "$@" cat "$file" >said
	sed 's/^/# /' said
}

# said NAME: a figure from the last probe.
said()
{
	sed -n "s/^$1 //p" said
}

has_cpu_hotplug()
{
	[ -e /sys/devices/system/cpu/hotplug ]
}

# second_cpu 0|1: take it offline or online, in a guest with two.
second_cpu()
{
	echo "$1" >/sys/devices/system/cpu/cpu1/online || exit
}

# start_tracing EVENTS [KPROBE...]: trace those of the list EVENTS, and the KPROBEs.
# This patches the kernel's text, which QEMU is sure to survive only with one CPU
# online. So it leaves the second CPU offline, as does stop_tracing.
start_tracing()
{
	local kprobe event events="$1"

	shift
	second_cpu 0
	[ -e $TRACING/trace ] || mount -t tracefs tracefs $TRACING || exit
	: >$TRACING/trace
	for kprobe; do
		echo "$kprobe" >>$TRACING/kprobe_events || exit
	done
	[ $# = 0 ] || echo 1 >$TRACING/events/kprobes/enable || exit
	for event in $events; do
		echo 1 >"$TRACING/events/$event/enable" || exit
	done
}

# stop_tracing: leave the events in the file "trace". A trace with gaps is an error.
stop_tracing()
{
	second_cpu 0
	: >$TRACING/set_event
	cat $TRACING/trace >trace
	: >$TRACING/kprobe_events
	grep -q 'entries-written: \([0-9]*\)/\1 ' trace || exit
}
