# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Over several rounds, the report takes the median of a typical time and the greatest
# of a worst case.

. ./tap.sh

for value in 1234567 900 1000; do
	for figure in insert/p50 insert/max timer/max; do
		echo "result growing/$figure/64 chtable 5000 $value.00 ns"
	done
	echo "result growing/table/bytes/64 rhashtable 5000 32.00 B"
	for figure in hit/p50 hit/mean hit/max timer/max overflow/count; do
		echo "result overflow/$figure/case chtable-rhashtable 5000 $value.00 ns"
	done
	echo "result read-check/timer/max/case chtable 5000 $value.00 ns"
	echo "result hit chtable 1000 $value.50 ns"
done >rounds
echo 'result growing/insert/p50/64:100 chtable 5000 7.00 ns' | cat - rounds >results
awk -f "$HOME/report.awk" -v unit=instructions results | tr -s ' ' >report

check 'the calls' grep -qx 'growing insert 64 chtable 1,000 - - 1,234,567 -' report
check 'each pace has its own line, in the order of the run' \
	[ "$(awk '$2 == "insert" { printf "%s=%s ", $3, $5 }' report)" = '64:100=7 64=1,000 ' ]
check 'the lateness, and a dash for none' grep -qx 'growing 64 1,234,567 -' report
check 'a call of a case, only for the table that made it' \
	[ "$(grep '^overflow hit' report)" = 'overflow hit chtable-rhashtable - 1,000 1,000 1,234,567' ]
check 'what a case reached' grep -qx 'overflow overflow 1,234,567 -' report
check 'the lateness in a case' grep -qx 'read-check - 1,234,567' report
check 'a case is no burst' sh -c '! grep -q "^growing.* case" report'
check 'a row' grep -qx 'hit 1,000 1000.5' report
check 'what a count of instructions leaves out' grep -q 'cannot see cache' report
tap_end
