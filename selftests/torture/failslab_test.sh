# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# Fail every allocation of a large segment that cannot sleep. The shared worker then gets
# none, so each table needs its helper, and memory.high can put one helper to sleep.

. ./puppet.sh
. ./tap.sh

FAILSLAB=/sys/kernel/debug/failslab
CACHE=/sys/kernel/slab/chtable_segment
MOST=1000000

is_throttled()
{
	takes a 300000
	[ "$(events high)" -gt 0 ]
}

[ -d $FAILSLAB ] || skip_all 'needs failslab'
echo 1 >$CACHE/failslab || exit
echo Y >$FAILSLAB/cache-filter
echo Y >$FAILSLAB/ignore-gfp-wait
echo 0 >$FAILSLAB/verbose
echo $MOST >$FAILSLAB/times
echo 100 >$FAILSLAB/probability

start_afresh
check 'a table grows although its writer never allocates' await takes b 1000
check 'it shrinks too' empties b
failed=$((MOST - $(cat $FAILSLAB/times)))
echo "# $failed allocations failed"
check 'the shared worker was refused memory' [ $failed -gt 0 ]

in_cgroup tell a reserve 1
echo 4096 >$CGROUP/memory.high
check 'memory.high throttles the helper of a table' await is_throttled
check 'the helper of another table grows it' await takes b 1000
check 'and shrinks it' empties b
check 'a table can be destroyed under its helper' tell a destroy

echo 0 >$FAILSLAB/probability
echo 0 >$CACHE/failslab
start_afresh
tap_end
