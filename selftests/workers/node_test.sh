# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# With only the CPU of node 0 online, a table that prefers node 1 must have all its memory
# there. A cgroup counts the table's memory on each node.

. ./probe.sh
. ./puppet.sh
. ./tap.sh

ENTRIES=30000
# What a process may leave charged after its end, and what the kernel has not yet counted.
SLACK=65536

# is_on NODE
is_on()
{
	local here there

	look a
	sed -n 's/^slab_unreclaimable N0=\(.*\) N1=/\1 /p' $CGROUP/memory.numa_stat >nodes
	if [ "$1" = 0 ]; then
		read -r here there <nodes
	else
		read -r there here <nodes
	fi
	[ "$bytes" -gt $((2 * SLACK)) ] && [ "$here" -ge $((bytes - SLACK)) ] &&
		[ "$there" -le $SLACK ]
}

# check_on NODE DESCRIPTION
check_on()
{
	check "$2" await is_on "$1"
	echo "# the table has $bytes bytes, and the nodes $(cat nodes)"
}

[ -d /sys/devices/system/node ] || skip_all 'needs CONFIG_NUMA'
check 'the guest has two nodes' [ -d /sys/devices/system/node/node1 ]
second_cpu 0

start_afresh
in_cgroup tell a fill $ENTRIES
check_on 0 'a table without a node is where its writer runs'

start_afresh
tell a set_node 1
in_cgroup tell a fill $ENTRIES
check_on 1 'a writer allocates on the node of the table'

start_afresh
tell a set_node 1
in_cgroup tell a reserve $ENTRIES
check_on 1 'so does a reservation'

start_afresh
tell a set_node 1
in_cgroup tell a reserve 1
await takes a $ENTRIES
check_on 1 'so does the worker when it grows the table'

# Merges replace every segment. Only the root of the directory stays on node 0.
start_afresh
in_cgroup tell a reserve $ENTRIES
tell a set_node 1
tell a reserve $((ENTRIES / 4))
check_on 1 'and when it shrinks the table'
start_afresh
tap_end
