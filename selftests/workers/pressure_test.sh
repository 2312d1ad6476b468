# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# Table a is in a cgroup that is short of memory. It must still shrink, and table b, which
# is outside, must not notice.

. ./puppet.sh
. ./tap.sh

LIMIT=$((4 << 20))
# More than fit in that limit.
TOO_MANY=300000
# What a process may leave charged after its end, and the charge that CPUs keep in stock.
SLACK=$((640 << 10))

# Only the workers can grow and shrink table b here.
other_table_works()
{
	await takes b 5000 && empties b
}

# charged -le|-ge BYTES
charged()
{
	test "$(cat $CGROUP/memory.current)" "$1" "$2"
}

# is_retried EVENTS: has the cgroup refused more charges than that?
is_retried()
{
	[ "$(events max)" -gt "$1" ]
}

# is_stuck EVENTS
is_stuck()
{
	! takes a $TOO_MANY && [ "$err" = "$ENOBUFS" ] && is_retried "$1"
}

# An insert is also refused if the worker is only late, so wait until that has failed anew.
gets_stuck()
{
	await is_stuck "$(events max)"
}

start_afresh
in_cgroup tell a fill 50000
echo 4096 >$CGROUP/memory.high
check 'memory.high: the cgroup is far above it' charged -ge $SLACK
tell a drain 0
check 'memory.high: another table grows and shrinks' other_table_works
check 'memory.high: the table gives its memory back' await has_no_memory a
check 'memory.high: no worker was throttled' [ "$(events high)" = 0 ]

start_afresh
in_cgroup tell a reserve 1
echo $LIMIT >$CGROUP/memory.max
check 'memory.max: growth gets stuck' gets_stuck
echo "# $entries entries in $bytes bytes"
check 'memory.max: growth keeps to the limit' charged -le $LIMIT
check 'memory.max: another table grows and shrinks' other_table_works

# With this limit the cgroup stays full, however much the table frees. Under the last, a retry
# could find the room of replaced segments, succeed and be the last.
echo 0 >$CGROUP/memory.max
gets_stuck || exit
check 'memory.max: the worker tries again unasked' await is_retried "$(events max)"
look a
echo "# $entries entries in $bytes bytes"
check 'a full cgroup: the table has most of it' [ "$bytes" -ge $((LIMIT / 2)) ]
check 'a full cgroup: the table gives its memory back' empties a
check 'a full cgroup: the charge goes too' await charged -le $SLACK

check 'a full cgroup: the table cannot grow again' gets_stuck
echo max >$CGROUP/memory.max
check 'it grows once the limit is lifted' await takes a 5000
start_afresh
tap_end
