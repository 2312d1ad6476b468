# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# After nine of ten keys are removed from a million, the kernel lacks at most twice what the
# table says it has. Segments that shared their slabs with freed ones would pin far more.
# The objects exist beforehand, and so do not count.

. ./puppet.sh
. ./tap.sh

KEYS=1000000

# Set $slab and $free, in bytes. MemFree leaves out the free pages that each CPU keeps.
measure()
{
	tell a rcu_barrier
	echo 1 >/proc/sys/vm/stat_refresh
	slab=$((1024 * $(awk '$1 == "SUnreclaim:" { print $2 }' /proc/meminfo)))
	free=$((4096 * $(awk '$1 == "count:" || $1 $2 == "pagesfree" { pages += $NF }
		END { print pages }' /proc/zoneinfo)))
}

has_shrunk()
{
	is_at_rest a && [ "$bytes" -le $((full / 4)) ]
}

# in_proportion BYTES: the lower bound shows that the figure sees the table at all.
in_proportion()
{
	[ "$1" -ge $((bytes / 2)) ] && [ "$1" -le $((2 * bytes)) ]
}

start_afresh
measure
slab_before=$slab free_before=$free

in_cgroup tell a fill $KEYS
await is_at_rest a || exit
full=$bytes
check 'the table was filled' [ "$entries" = $KEYS ]
tell a drain $((KEYS / 10))
check 'the worker shrinks it' await has_shrunk
check 'a tenth of the keys are left' [ "$entries" = $((KEYS / 10)) ]

measure
slab=$((slab - slab_before)) taken=$((free_before - free))
charged=$(cat $CGROUP/memory.current)
echo "# the table had $full bytes, and has $bytes"
echo "# charged $charged, unreclaimable slab $slab, taken from the free pages $taken"
check 'its cgroup pays at most twice its bytes' in_proportion "$charged"
check 'unreclaimable slab has grown by no more' in_proportion $slab
check 'the free pages have shrunk by no more' in_proportion $taken
start_afresh
tap_end
