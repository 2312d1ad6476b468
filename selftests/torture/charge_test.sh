# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# A memory cgroup pays for all of a table that its task reserved with
# GFP_KERNEL_ACCOUNT, whoever allocates the segments later.

. ./probe.sh
. ./tap.sh

# What the probe's process may leave charged after its end.
SLACK=65536
# Each of the two CPUs may hold back a page's worth of the statistics.
UNCOUNTED=8192

# measure NAME: run that probe in a new cgroup, and set $cgroup and $bytes.
measure()
{
	cgroup="/sys/fs/cgroup/$1"
	mkdir "$cgroup" || exit
	# shellcheck disable=SC2016
	probe "$1" sh -c 'echo 0 >"$0/cgroup.procs" && exec "$@"' "$cgroup"
	bytes=$(said bytes)
	check "$1: every key went in" [ "$(said fill) $(said fill_entries)" = '0 100000' ]
}

# charged_between LEAST MOST: a table is all slab memory. memory.current would also count
# what the kernel has charged ahead. The statistics catch up every few seconds.
charged_between()
{
	local charged

	for _ in $(seq 30); do
		charged=$(sed -n 's/^slab //p' "$cgroup/memory.stat")
		echo "# charged $charged"
		[ "$charged" -ge "$1" ] && [ "$charged" -le "$2" ] && return
		sleep 1
	done
	return 1
}

# The allocator adds a little to each segment.
all_charged()
{
	charged_between $((bytes - UNCOUNTED)) $((bytes + bytes / 8 + SLACK))
}

measure uncharged
check 'without __GFP_ACCOUNT the cgroup pays for nothing' charged_between 0 $SLACK
measure charged
check 'it pays for what its inserts allocate' all_charged
measure charged_noalloc
check 'it pays for what the worker allocates to grow' all_charged
measure charged_shrunk
check 'it pays for what the worker allocates to shrink' all_charged
tap_end
