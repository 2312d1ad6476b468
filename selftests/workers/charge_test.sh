# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# A memory cgroup pays for all of a table that its task reserved, or asked the worker to
# grow, with __GFP_ACCOUNT, whoever allocates the segments later.

. ./probe.sh
. ./tap.sh

# What the probe's process may leave charged after its end.
SLACK=65536

# measure NAME: run that probe in a new cgroup, and set $charged, $slab and $bytes.
measure()
{
	local cgroup="/sys/fs/cgroup/$1"

	mkdir "$cgroup" || exit
	# shellcheck disable=SC2016
	probe "$1" sh -c 'echo 0 >"$0/cgroup.procs" && exec "$@"' "$cgroup"
	# This hands back the charge that each CPU keeps in stock.
	echo 0 >"$cgroup/memory.high"
	charged=$(cat "$cgroup/memory.current") bytes=$(said bytes)
	slab=$(sed -n 's/^slab //p' "$cgroup/memory.stat")
	echo "# charged $charged, of which slab $slab"
	rmdir "$cgroup"
	check "$1: every key went in" [ "$(said fill) $(said fill_entries)" = '0 100000' ]
}

# The allocator adds a little to each segment. The upper bound is on slab memory, as which
# all of a table counts, because the total also has what the kernel has charged ahead.
all_charged()
{
	[ "$charged" -ge "$bytes" ] && [ "$slab" -ge $((bytes / 2)) ] &&
		[ "$slab" -le $((bytes + bytes / 8 + SLACK)) ]
}

measure uncharged
check 'without __GFP_ACCOUNT the cgroup pays for nothing' [ "$charged" -le $SLACK ]
measure charged
check 'it pays for what its inserts allocate' all_charged
measure charged_noalloc
check 'it pays for what the worker allocates to grow' all_charged
measure charged_shrunk
check 'it pays for what the worker allocates to shrink' all_charged
measure charged_early
check 'one insert below the threshold has the worker split a segment' \
	[ "$(said splits_before) $(said splits_after)" = '0 1' ]
check 'the cgroup of that insert pays for what the worker allocates' all_charged
tap_end
