# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# Write on CPU 1, which is nohz_full. Whether a write asks for the worker or ends a resize,
# it must leave no work item and no timer there. RCU has one exception of its own.

. ./probe.sh
. ./puppet.sh
. ./tap.sh

# write_isolated NAME TABLE ORDER...: carry out the orders on CPU 1, between marks in the trace.
write_isolated()
{
	# The last worker and the last grace period should have ended.
	let_workers_rest
	# shellcheck disable=SC2016
	taskset 2 sh -c 'marker=$0 name=$1 table=$2; shift 2
		echo "begin $name" >"$marker"
		for order; do echo "$order" >"$table"; done
		echo "end $name" >"$marker"' "$TRACING/trace_marker" "$1" "$PUPPETS/$2" "$3" ${4+"$4"}
}

# check_write NAME KPROBE [TIMER]: the write hit KPROBE, and left nothing but TIMER.
# The tick may queue things of its own meanwhile, so hard interrupts count only if ours.
check_write()
{
	sed -n "/: begin $1\$/,/: end $1\$/p" trace | grep '\[001\]' >events
	check "$1: the write gets there" grep -q " $2: " events
	awk '/: begin / { writer = $1 }
		!/timer_start: |workqueue_queue_work: / { next }
		/chtable/ || ($1 == writer && $3 !~ /^..[hHs]/)' events |
		grep -v 'function=chtable_work .*workqueue=events_unbound' >left
	sed 's/^ */# /' left
	check "$1: it leaves no work or timer${3:+ but that of RCU}" \
		[ "$(grep -cv "function=${3:-none} " left)" = 0 ]
}

# The first order starts a split, and the second ends it, unless the worker was faster.
ends_split_with_irqs_off()
{
	tell c destroy && tell c reserve 150 && tell c fill 231 || exit
	write_isolated irqs_off c 'fill 234' 'fill_noalloc 270 irqs_off'
	sed -n '/: begin irqs_off$/,/: end irqs_off$/p' "$TRACING/trace" |
		grep -q '\[001\] d.* retire: '
}

[ -e /sys/devices/system/cpu/nohz_full ] || skip_all 'needs CONFIG_NO_HZ_FULL'
check 'CPU 1 is nohz_full' grep -qx 1 /sys/devices/system/cpu/nohz_full
# In the newest kernels, nohz_full alone does not keep unbound work away.
check 'it is isolated' grep -qx 1 /sys/devices/system/cpu/isolated

start_afresh
start_tracing 'timer/timer_start workqueue/workqueue_queue_work workqueue/workqueue_execute_start' \
	'p:kick chtable:chtable_kicked' 'p:retire chtable:chtable_retire'
second_cpu 1
write_isolated grow a 'fill_noalloc 1'
write_isolated resize b 'fill 20'
write_isolated shrink b 'drain 0'
check 'a write ends a split with interrupts off' await ends_split_with_irqs_off
await has_no_memory b
stop_tracing

check_write grow kick
check_write shrink kick
check_write resize retire
check_write irqs_off retire do_nocb_deferred_wakeup_timer

grep 'execute_start: .* function chtable_' trace >items
check 'the timer of the workers has run' grep -q chtable_time_is_up items
sed -n '/\[001\]/s/^ */# /p' items
check 'none of our work items ran on CPU 1' [ "$(grep -c '\[001\]' items)" = 0 ]
start_afresh
tap_end
