# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# Fail every allocation of a large segment that cannot sleep. The shared worker then gets
# none, so each table needs its helper, and memory.high can put one helper to sleep.

. ./puppet.sh
. ./tap.sh

FAIL=/sys/kernel/debug/fail_page_alloc
MOST=1000000

is_throttled()
{
	takes a 300000
	[ "$(events high)" -gt 0 ]
}

# filter require|reject FUNCTION: what must or must not be on the stack.
filter()
{
	grep -A 1 " $2\\b" symbols | cut -d ' ' -f 1 >range
	{ read -r start && read -r end; } <range || exit
	echo "0x$start" >"$FAIL/$1-start" && echo "0x$end" >"$FAIL/$1-end" || exit
}

[ -d $FAIL ] || skip_all 'needs fail_page_alloc'
# The same filter as in ../faults/inject.h.
grep -A 1 -E ' ___slab_alloc|\[chtable\]' /proc/kallsyms | sort >symbols
filter require chtable_alloc
filter reject ___slab_alloc
echo 8 >$FAIL/stacktrace-depth
echo 0 >$FAIL/min-order
echo Y >$FAIL/ignore-gfp-wait
echo 0 >$FAIL/verbose
echo $MOST >$FAIL/times
echo 100 >$FAIL/probability

start_afresh
check 'a table grows although its writer never allocates' await takes b 1000
check 'it shrinks too' empties b
failed=$((MOST - $(cat $FAIL/times)))
echo "# $failed allocations failed"
check 'the shared worker was refused memory' [ $failed -gt 0 ]

in_cgroup tell a reserve 1
echo 4096 >$CGROUP/memory.high
check 'memory.high throttles the helper of a table' await is_throttled
check 'the helper of another table grows it' await takes b 1000
check 'and shrinks it' empties b
check 'a table can be destroyed under its helper' tell a destroy

echo 0 >$FAIL/probability
start_afresh
tap_end
