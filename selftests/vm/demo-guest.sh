# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# The demo, as the guest runs it. "pairs" holds the input, "name" says what it is.

set -eu

DEBUGFS=/sys/kernel/debug/chtable/demo
ROW='%10s %9s %6s %11s %12s %7s %7s\n'

step=0

heading()
{
	step=$((step + 1))
	printf '\n== %d. %s\n\n' $step "$*"
}

fail()
{
	echo "demo: $*" >&2
	exit 1
}

show()
{
	echo "# $*"
	"$@"
}

statistic()
{
	awk -v name="$1" '$1 == name { print $2 }' $DEBUGFS/stats
}

# shellcheck disable=SC2059
print_header()
{
	printf "$ROW" entries segments depth bytes bytes/entry splits merges
}

print_row()
{
	awk -v row="$ROW" '{ s[$1] = $2 } END {
		n = s["entries"]
		printf row, n, s["segments"], s["depth"], s["bytes"],
		       n ? sprintf("%.1f", s["bytes"] / n) : "-",
		       s["splits"], s["merges"]
	}' $DEBUGFS/stats
}

check_invariants()
{
	show cat $DEBUGFS/check
	[ "$(cat $DEBUGFS/check)" = ok ] || fail "the table is damaged"
}

# Shrinking runs in the background. wait_until COMMAND...: give it a minute.
wait_until()
{
	for _ in $(seq 120); do
		"$@" && return
		sleep 0.5
	done
	return 1
}

is_settled()
{
	local before

	before=$(statistic merges)
	sleep 1
	[ "$(statistic merges)" = "$before" ]
}

is_at_rest()
{
	[ "$(statistic resizing)" = 0 ]
}

is_freed()
{
	[ "$(statistic bytes)" = 0 ]
}

# Cut the input into parts that end at lines 4, 40, 400, ..., and the last.
split_input()
{
	local first=1 last=4 part=10

	while [ $first -le "$lines" ]; do
		head -n $last pairs | tail -n +$first >part.$part
		first=$((last + 1))
		last=$((last * 10))
		part=$((part + 1))
	done
}

lines=$(wc -l <pairs)
split_input

heading "chtable.ko is loaded into a guest with $(nproc) CPUs"
show uname -srv

heading "Load $(cat name): $lines lines"
echo "A table starts with no memory and grows by splitting one segment, at most"
echo "a page, at a time. Bytes are the table's own, without keys and values."
echo
show chtctl create demo
echo "# chtctl load demo PART, for ever larger parts"
print_header
print_row
for part in part.*; do
	chtctl load demo "$part" >/dev/null
	print_row
done
peak=$(statistic bytes)

heading "Look up every key, and as many that are absent"
show chtctl verify demo pairs

heading "Look inside, through debugfs"
echo "A cluster is the entries of one bucket. An entry's distance is how many"
echo "slots it stands from its bucket: the shorter, the quicker the lookup."
echo
show cat $DEBUGFS/histogram
echo
check_invariants

heading "Delete every key"
echo "Sparse segments merge in the background, and their pages are freed."
echo
echo "# chtctl unload demo PART, for the same parts in reverse"
print_header
print_row
for part in $(printf '%s\n' part.* | tac); do
	chtctl unload demo "$part" >/dev/null
	wait_until is_settled || fail "the table does not stop merging"
	print_row
done
[ "$(statistic entries)" = 0 ] || fail "entries are left"
wait_until is_freed || fail "the empty table keeps $(statistic bytes) bytes"
echo
check_invariants
echo "The table held $peak bytes when full, and holds $(statistic bytes) now."

heading "Load the keys again, and ask whether the table is healthy"
echo "# chtctl load demo pairs"
chtctl load demo pairs >/dev/null
wait_until is_at_rest || fail "the table does not stop resizing"
echo "# sed -n '/^id /,\$p' $DEBUGFS/stats"
sed -n '/^id /,$p' $DEBUGFS/stats
[ "$(statistic starved)" = 0 ] || fail "the table lacks memory"
[ "$(statistic failures)" = 0 ] || fail "the table has refused an insert"
echo
echo "The table is healthy: no segment is starved of memory, and no insert was refused."
echo "Its fullest segment is at $(statistic fullest); at 1.000 an insert that may not"
echo "allocate would be refused. Documentation/debugfs.rst explains each figure."
chtctl drop demo
rmmod chtable
