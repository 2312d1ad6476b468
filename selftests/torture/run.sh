#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Torture the table on $KERNEL for $DURATION seconds, and run the tests of
# ../workers that suit that kernel. $SEED sets the actors' choices.

. "$(dirname "$0")/../vm/lib.sh"

# How much longer a slow machine may take to make every count.
OVERTIME=600
# From this duration on, there is time for the waves of the large table.
LONG_RUN=300

duration=${DURATION:-20}
seed=${SEED:-$RANDOM}
passed=0 failed=0 skipped=0

# guest NAME TESTS [OPTION...]: run TESTS in a guest and add up their results.
guest()
{
	local status=0 p f s

	# Little memory, since a debug kernel's boot and kmemleak visit all of it.
	"$VM/run.sh" --log "$BUILD/$1-$KERNEL.log" --test-modules selftests/workers \
		--memory 512 "${@:3}" --command "DURATION=$duration sh run-tests.sh $2" -- \
		"$VM/run-tests.sh" "$TOP/selftests/scripts/tap.sh" \
		"$TOP"/selftests/{torture/*_test.sh,workers/*.sh} |
		tee "$TMP/output" || status=$?
	read -r p f s < <(awk -f "$TOP/selftests/scripts/tap.awk" "$TMP/output")
	passed=$((passed + p)) failed=$((failed + f + (status != 0))) skipped=$((skipped + s))
}

[[ $duration =~ ^(0|[1-9][0-9]{0,6})$ ]] || die "DURATION must be a number of seconds"
[[ $seed =~ ^(0|[1-9][0-9]{0,17})$ ]] || die "SEED must be a number"
export KERNEL TIMEOUT=${TIMEOUT:-$((2 * (duration + OVERTIME)))}

# An instrumented kernel is too slow for the large table.
large=$((duration >= LONG_RUN))
[[ $KERNEL != @(debug|kcsan) ]] || large=0

make_tmp
echo "# KERNEL=$KERNEL DURATION=$duration SEED=$seed"
guest torture 'hardirq_test.sh chains_test.sh torture_test.sh' \
	--test-modules selftests/torture --append \
	"chtable_torture.seed=$seed chtable_torture.overtime=$OVERTIME \
chtable_torture.large=$large chtable_chains.seconds=$((duration / 4))"

case $KERNEL in
debug)	# Lockdep may go quiet after the report that its test provokes, so that test comes last.
	guest lockdep 'fail_page_test.sh hotplug_test.sh lockdep_test.sh' --cpus 2 \
		--expect 'WARNING: suspicious RCU usage' ;;
kcsan | clang) ;;
*)	guest trace 'memory_test.sh isolated_test.sh trace_test.sh charge_test.sh lazy_test.sh' \
		--cpus 2 --append 'isolcpus=1 rcu_nocbs=all rcutree.enable_rcu_lazy=1'
	guest workers 'node_test.sh nohz_test.sh pressure_test.sh turns_test.sh hotplug_test.sh' \
		--cpus 2 --nodes 2 --append 'nohz_full=1 isolcpus=1' ;;
esac
finish_suite "torture on $KERNEL" $passed $failed $skipped
