# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# qualify.sh gives its report, and however it ends, it leaves no module loaded.

. ./tap.sh

# An emulated CPU is too slow for the usual timer.
QUALIFY="$HOME/qualify.sh --period 20000 --entries 1000 --sizes 1000 --bursts 64"
NUMBER=' +[0-9][0-9,.]*'

qualify()
{
	# shellcheck disable=SC2086
	run $QUALIFY "$@"
}

unloaded()
{
	! grep chtable /proc/modules && ! pidof chtable_bench
}

# ended STATUS [MESSAGE]
ended()
{
	[ "$status" = "$1" ] && grep -qF -e "${2-}" err && unloaded && return
	echo "# status $status"
	sed 's/^/# /' err
	return 1
}

# interrupt SIGNAL OPTION...: signal a long run once the module is at work.
interrupt()
{
	local signal="$1"

	shift
	rm -f pid ended
	(
		until pidof chtable_bench >/dev/null || [ -e ended ]; do
			sleep 0.1
		done
		sleep 1
		kill -"$signal" "$(cat pid)"
	) &
	# In the foreground, since a background job ignores SIGINT.
	# shellcheck disable=SC2016,SC2086
	run sh -c 'echo $$ >pid; exec "$@"' - $QUALIFY --rounds 100 "$@"
	: >ended
	wait
}

qualify --rows none --phases growing,churning,shrinking,hardirq,evicting
sed 's/^/# /' out
check 'the phases run, and the modules are unloaded' ended 0 '[3/3] realtime none'
check 'the report names the kernel' grep -qF "$(uname -r)" out
check 'it names the CPU' grep -q '^CPU: *QEMU' out
check 'it names its unit' grep -q 'lateness, in nanoseconds' out
sed -n '/^The greatest lateness/,$p' out >lateness
for phase in growing churning shrinking; do
	check "it has the lateness of three tables while $phase" \
		grep -Eqx "$phase +64($NUMBER){3}" lateness
done
check 'and none for rhashtable while evicting' grep -Eqx "evicting +64$NUMBER +-$NUMBER" lateness
check 'it has the inserts of a hard interrupt' \
	grep -Eqx "hardirq +insert +64 +chtable($NUMBER){5}" out

qualify --rows none --phases growing,hardirq --tables chtable-rhashtable --bursts 64:100,64:20
sed 's/^/# /' out
check 'the switch runs at two paces' ended 0 '[2/2] realtime chtable-rhashtable'
check 'a pace shows its pause' \
	grep -Eqx "growing +insert +64:100 +chtable-rhashtable($NUMBER){5}" out
check 'unless that is the usual one' \
	grep -Eqx "hardirq +insert +64 +chtable-rhashtable($NUMBER){5}" out
run "$HOME/qualify.sh" --period 20000 --entries 1000 --rows none --phases growing --tables none
check 'the pace at which the workers keep up comes first' \
	[ "$(awk '$2 == "insert" { printf "%s ", $3 }' out)" = '64:100 64 4096 ' ]

qualify --rows none --phases cases
sed 's/^/# /' out
check 'the cases run' ended 0 '[3/3] cases rhashtable'
sed -n '/lateness in the cases/,$p' out >lateness
for name in overflow overflow-timer renewing flush-5k flush-100k flush-pause-5k flush-pause-100k \
	pause-5k pause-100k; do
	check "$name has rhashtable beside the switch" grep -Eqx "$name +-($NUMBER){2}" lateness
done
check 'only the switch grows under a lock' grep -Eqx "locked-growth +-$NUMBER +-" lateness
for name in read-check read-stats; do
	check "$name reads a file of each interface" grep -Eqx "$name($NUMBER){2} +-" lateness
done
for name in read-histogram read-segments full-evict full-insert; do
	check "$name is chtable's alone" grep -Eqx "$name$NUMBER +- +-" lateness
done
for call in 'overflow +miss' 'overflow-timer +hit' 'renewing +wait' 'flush-5k +object'; do
	check "the report has '$call'" grep -Eqx "$call +chtable-rhashtable($NUMBER){4}" out
done
qualify --rows none --tables chtable
check 'a real machine gets the cases' grep -q '^read-check' out
check 'but none that keeps preemption off' sh -c '! grep -q ^full- out'

# Lookups are many whatever the size, and slow in an instrumented kernel.
rows=hit,hit-miss,grow,churn,remove,insert-solo
if [ -e /sys/kernel/debug/kmemleak ]; then
	rows=grow
	skip 'the rows other than grow' 'too slow on this kernel'
fi
qualify --phases none --rows $rows --tables chtable,chtable-rhashtable,rhashtable --cpu 0
sed 's/^/# /' out
check 'the rows run' ended 0 '[9/9] throughput rhashtable'
for row in $(echo $rows | tr , ' '); do
	check "the report has $row beside rhashtable" grep -Eqx "$row +1,000($NUMBER){3}" out
done

interrupt INT --rows none
check 'SIGINT ends a phase' ended 130 Interrupted
check 'and there is no report' [ ! -s out ]
interrupt TERM --phases none
check 'SIGTERM ends a row' ended 143 Interrupted
interrupt HUP --phases hardirq --rows none --entries 20000
check 'SIGHUP ends the writes of a hard interrupt' ended 129 Interrupted
interrupt TERM --phases cases --rows none
check 'SIGTERM ends a case' ended 143 Interrupted

interrupt KILL --rows none
check 'after SIGKILL nothing runs on' sh -c '! pidof chtable_bench'
for command in '' 'realtime chtable 1000' 'realtime chtable 1000 0' 'realtime other 1000 1' \
	'realtime chtable 1000 64:0' 'realtime chtable 1000 64:1000000' \
	'cases chtable' 'cases chtable 0' 'cases none 1000' \
	'throughput chtable 0' 'throughput none 1000' 'throughput chtable 4000000000'; do
	check "the module refuses '$command'" \
		sh -c "echo $command 2>&1 >/proc/chtable_bench | grep -q 'Invalid argument'"
done
qualify
expect 'a chtable that is loaded already is left alone' 1 '' 'already has a chtable'
check 'and both modules can be unloaded' rmmod chtable_bench chtable

qualify --entries 20000000
check 'a table too large for the machine is refused' ended 1 'If memory is short'
mkdir full
mount -t tmpfs -o size=100% tmpfs full
fallocate -l "$(awk '$1 == "MemAvailable:" { print $2 - 65536 }' /proc/meminfo)k" full/file
qualify --entries 300000
check 'so is the usual table, when memory is short' ended 1 'If memory is short'
umount full

qualify --cpu 7
check 'a CPU that is not there is refused' ended 1 'CPU 7 is not online'
qualify --phases sleeping
check 'so is an unknown phase' ended 1 "not 'sleeping'"
qualify --bursts 64:0
check 'and a pause of no time' ended 1 "not '64:0'"
qualify --rounds
check 'and an option without a value' ended 1 'needs a value'
tap_end
