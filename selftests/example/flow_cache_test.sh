# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The example module, which is loaded: its flows come, are found, and expire or are evicted.
# Unloading it afterwards warns if one has leaked.

. ./tap.sh

DEBUGFS=/sys/kernel/debug/chtable

# field NAME
field()
{
	sed -n "s/^$1 //p" state
}

# Three times the pool, so that flows have been recycled.
tries=600
until cat /proc/flow_cache >state && [ "$(field expired)" -gt 3072 ] ||
	[ $((tries -= 1)) = 0 ]; do
	sleep 0.2
done
sed 's/^/# /' state

check "flows expire and are used again" [ "$(field expired)" -gt 3072 ]
check "flows that have not expired stay" [ "$(field flows)" -ge 100 ]
check "a flood evicts flows" [ "$(field evicted)" -ge 1000 ]
check "the table keeps to its limit" [ "$(field flows)" -le 1024 ]
check "a reader finds the flow that is always busy" [ "$(field busy)" = 1 ]

# Only run.sh knows how chtable was built. Missing files are no reason to skip.
if [ "${HARNESS_OPTIONS-}" = no-debugfs ]; then
	check "a build without debugfs has no directory there" [ ! -e $DEBUGFS ]
else
	check "no insert failed" grep -qx 'failures 0' $DEBUGFS/flow_cache/stats
	check "the table is sound" grep -qx ok $DEBUGFS/flow_cache/check
fi
tap_end
