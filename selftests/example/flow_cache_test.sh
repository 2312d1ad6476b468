# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC1091
#
# The example module, which is loaded: its flows come, are found and expire.
# Unloading it afterwards warns if one has leaked.

. ./tap.sh

# field NAME
field()
{
	sed -n "s/^$1 //p" state
}

# Three times the pool, so that flows have been recycled.
tries=600
until cat /proc/flow_cache >state && [ "$(field expired)" -gt 3072 ] &&
	[ -n "$(field packets)" ] || [ $((tries -= 1)) = 0 ]; do
	sleep 0.2
done
sed 's/^/# /' state

check "flows expire and are used again" [ "$(field expired)" -gt 3072 ]
check "flows that have not expired stay" [ "$(field flows)" -ge 100 ]
check "a reader finds the newest flow" [ "$(field packets)" -ge 1 ]

# chtable may be built without debugfs.
cd /sys/kernel/debug/chtable 2>/dev/null || tap_end
check "no insert failed" grep -qx 'failures 0' flow_cache/stats
check "the table is sound" grep -qx ok flow_cache/check
tap_end
