#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Test the scripts that judge the other tests: a runner that cannot fail would
# hide everything else.

. "$(dirname "$0")/../vm/lib.sh"

passed=0 failed=0

# expect NAME STATUS PATTERN COMMAND...: COMMAND exits so and prints a match.
expect()
{
	local status=0 output

	output=$("${@:4}" 2>&1 </dev/null) || status=$?
	# shellcheck disable=SC2053
	if [[ $status == "$2" && $output == *$3* ]]; then
		echo "ok $((++passed + failed)) $1"
	else
		printf '%s\n' "exit status $status" "$output" | sed 's/^/# /'
		echo "not ok $((passed + ++failed)) $1"
	fi
}

guest()
{
	"$VM/run.sh" --cpus 1 --log "$TMP/log" --command "$1"
}

check_log()
{
	printf '[    1.000000] %s\n' "$1" >"$TMP/log"
	"$VM/check-log.sh" "$TMP/log"
}

# elsewhere PACKAGE...: ask for these on a system that is not Debian.
elsewhere()
{
	echo ID=other >"$TMP/os-release"
	OS_RELEASE=$TMP/os-release "$VM/apt.sh" install "$@"
}

# count SCRIPT: the counts for a test script, run as the guest would run it.
count()
{
	echo "$1" >"$TMP/a_test.sh"
	echo "counts $(cd "$TMP" && sh "$VM/run-tests.sh" a_test.sh |
		awk -f "$TOP/selftests/scripts/tap.awk")"
}

# hotplug true|false: the counts for that test, if the kernel has the feature or not, and no
# CPU can be taken offline.
hotplug()
{
	cp "$TOP/selftests/scripts/tap.sh" "$TMP"
	echo "has_cpu_hotplug() { $1; }" >"$TMP/probe.sh"
	printf '%s() { :; }\n' second_cpu start_afresh let_workers_rest has_no_memory takes empties \
		>"$TMP/puppet.sh"
	echo 'look() { bytes=1 err=1 ENOBUFS=1; }; tell() { [ $# -lt 4 ]; }' >>"$TMP/puppet.sh"
	count "$(<"$TOP/selftests/workers/hotplug_test.sh")"
}

# sum RECIPE...: add up suites that have these recipes. $OPTION applies to the first.
sum()
{
	local recipe suites=()

	for recipe; do
		suites+=("suite${#suites[@]}")
		printf '%s:\n\t@bash -c ". %s; %s"\n' "${suites[-1]}" "$VM/lib.sh" "$recipe"
	done >"$TMP/Makefile"
	(cd "$TMP" && "$TOP/selftests/scripts/sum.sh" ${OPTION:+"$OPTION"} "${suites[@]}" |
		tail -n 1)
}

forget_make
make_tmp

for line in 'WARNING: CPU: 0 PID: 1 at lib/a.c:1 f+0x1/0x2' \
	'WARNING: possible circular locking dependency detected' \
	'BUG: KASAN: slab-use-after-free in f+0x1/0x2' \
	'BUG kmalloc-64 (Not tainted): Poison overwritten' \
	'Oops: general protection fault' \
	'UBSAN: shift-out-of-bounds in lib/a.c:1:2' \
	'rcu: INFO: rcu_preempt detected stalls on CPUs/tasks:' \
	'watchdog: BUG: soft lockup - CPU#1 stuck for 22s!' \
	'workqueue: work func chtable_refill_work [chtable] enqueued on deprecated workqueue.' \
	'Deprecated call from tick+0x1/0x2 [flow_cache]'; do
	expect "log: ${line:0:30}" 1 complained check_log "$line"
done
expect 'log: a harmless notice' 0 '' check_log 'RETBleed: WARNING: Spectre v2'
expect "log: another's deprecation" 0 '' check_log 'clock= boot option is deprecated'

expect 'elsewhere: tools are there' 0 '' elsewhere bash sh
expect 'elsewhere: a library is named' 0 'libabsent-dev' elsewhere bash libabsent-dev
expect 'elsewhere: a tool is missing' 1 'install*absent-tool' elsewhere bash absent-tool

expect 'TAP: pass and skip' 0 'counts 1 0 1' count 'echo 1..2; echo ok 1; echo ok 2 \# SKIP'
expect 'TAP: failure' 0 'counts 0 1 0' count 'echo 1..1; echo not ok 1; exit 1'
expect 'TAP: no test' 0 'ran no test*counts 0 1 0' count 'echo 1..0'
expect 'TAP: no plan' 0 'counts 1 1 0' count 'echo ok 1'
expect 'TAP: plan not met' 0 'counts 1 1 0' count 'echo 1..2; echo ok 1'
expect 'TAP: bad status' 0 'counts 1 1 0' count 'echo 1..1; echo ok 1; exit 3'

expect 'skip: a missing feature' 0 'counts 0 0 1' hotplug false
expect 'skip: not a set-up that fails' 0 'counts * 4 0' hotplug true

expect 'sum: all pass' 0 '5 passed, 0 failed' sum 'finish_suite a 2 0 0' 'finish_suite b 3 0 0'
expect 'sum: goes on' 1 '5 passed, 1 failed' sum 'finish_suite a 2 1 0' 'finish_suite b 3 0 0'
expect 'sum: broken suite' 1 '3 passed, 1 failed' sum false 'finish_suite b 3 0 0'
expect 'sum: silent suite' 1 '0 passed, 1 failed' sum true
expect 'sum: only skips' 1 '0 passed, 1 failed' sum 'finish_suite a 0 0 2'
expect 'sum: a missing tool' 0 '3 passed, 0 failed, 2 skipped' \
	sum 'skip_suite a 2' 'finish_suite b 3 0 0'
expect 'sum: it excuses no other suite' 1 '3 passed, 1 failed, 3 skipped' \
	sum 'skip_suite a 2' 'finish_suite b 0 0 1' 'finish_suite c 3 0 0'
OPTION=--beside expect 'sum: waits for the background' 1 '5 passed, 1 failed' \
	sum 'sleep 1; finish_suite a 2 1 0' 'finish_suite b 3 0 0'
OPTION=--beside expect 'sum: broken in the background' 1 '3 passed, 1 failed' \
	sum false 'finish_suite b 3 0 0'
OPTION=--prepare expect 'sum: a preparation is no suite' 0 '3 passed, 0 failed' \
	sum true 'finish_suite b 3 0 0'

expect 'guest: missing file' 1 'no such file' "$VM/run.sh" "$TMP/absent"
# shellcheck disable=SC2016
expect 'guest: CMD arrives as typed' 0 $'A "B" $(C)\n4' make -s -C "$TOP" vm \
	FILES= CMD='x=a; echo $x '\''"b" $(c)'\'' | tr a-z A-Z # comment
sleep 9999 & nproc'
expect "guest: QEMU's options" 0 'cpus 2' make -s -C "$TOP" vm FILES= QEMU_OPTIONS='-smp 2' \
	CMD='echo -n "cpus "; nproc'
expect 'guest: random numbers are ready before init' 0 'crng init done' \
	guest 'dmesg | sed "/Run .init/q"'
expect 'guest: no stock modules' 1 'no modules of its own' "$VM/fetch.sh" modules debug
expect 'guest: failing command' 7 '' guest 'exit 7'
expect 'guest: kernel complaint' 1 complained guest 'echo "<4>WARNING: planted" >/dev/kmsg'
expect 'guest: early end' 1 'did not reach its end' guest 'poweroff -f'
TIMEOUT=1 expect 'guest: timeout' 1 'timed out' guest 'sleep 9999'

echo "1..$((passed + failed))"
finish_suite vm-tests $passed $failed 0
