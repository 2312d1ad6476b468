# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# Fill the tables, say what the kernel knows of them, and wait while the host takes a dump.

set -eu

grep -E ' (init_top_pgt|nr_cpu_ids|chtable_(background|debugfs_root|rht_list))\b' \
	/proc/kallsyms >symbols
awk '$3 == "chtable_background" { print $1 }' symbols \
	>/sys/module/chtable_frozen/parameters/freeze
chtctl create device
chtctl put device key value
# This file outlives its table, which the script must not list.
chtctl create dropped
exec 4</sys/kernel/debug/chtable/dropped/stats
chtctl drop dropped

echo "chained $(cat /sys/module/chtable_frozen/parameters/nr_chained)"
echo "kernel $(uname -v)"
sed 's/^/symbol /' symbols
for table in /sys/kernel/debug/chtable/*; do
	sed "s/^/figure ${table##*/} /" "$table/stats"
	echo "verdict ${table##*/} $(chtctl check "${table##*/}")"
done
chtctl list --all | sed 's/^/listed /'
awk 'NR == 1 { for (i = 1; i <= NF; i++) column[i] = $i == "hashes" ? "entries" : $i }
	NR > 1 { for (i = 2; i <= NF; i++) print "figure", $1 "." $8, column[i], $i }' \
	/sys/kernel/debug/chtable-rhashtable

exec 3</dev/ttyS2
echo ready
read -r _ <&3
chtctl drop device
