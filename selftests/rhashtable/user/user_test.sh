# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# rht_user.ko is loaded. Its table works, and debugfs and chtctl show it.

. ./tap.sh

LIST=/sys/kernel/debug/chtable-rhashtable

# column NAME
column()
{
	awk -v name="$1" 'NR == 1 { while ($++i != name && i < NF); } END { print $i }' $LIST
}

# prints PATTERN COMMAND...: it succeeds and prints a line that matches. All of it is shown.
prints()
{
	local pattern="$1"

	shift
	run "$@"
	sed 's/^/# /' out err
	[ "$status" = 0 ] && grep -Eq "$pattern" out
}

# ask ID: have descriptor 3 check that table alone.
ask()
{
	echo "$1" >&3
}

refuses()
{
	! ask "$1" 2>/dev/null
}

# answers ID TEXT
answers()
{
	ask "$1" && [ "$(cat <&3)" = "$2" ]
}

check 'the module finds its keys' prints 'found 1000 of 1000' sh -c 'dmesg | grep rht_user:'
# Now and then two keys share a hash.
check 'they are in chtable' prints '^rht_user_init (999|1000) ' cat $LIST
check 'each column has a heading' [ "$(awk '{ print NF }' $LIST | uniq | wc -l)" = 1 ]
check 'the table has a reservation' [ "$(column reserved)" -gt 0 ]
check 'it has a fullest segment' [ "$(column fullest)" != 0.000 ]
id=$(column id)

check 'chtctl sees its table' prints "^rht_user_init\\.${id}[[:blank:]]" chtctl list --all
check 'chtctl gives its figures' prints '^\{"entries": (999|1000), .*"fullest": 0\.' \
	chtctl stats --json "rht_user_init.$id"
check 'chtctl checks it' prints '^ok$' chtctl check "rht_user_init.$id"

run cat $LIST-check
expect 'debugfs checks all tables' 0 "$id ok\n"
exec 3<>$LIST-check
for bad in 0 $((id + 1)) -1 4294967296 word; do
	check "it refuses to check table $bad" refuses "$bad"
done
check 'it checks one table' answers "$id" "$id ok"
check 'and does so again' answers "$id" "$id ok"

ask "$id" && rmmod rht_user && insmod /rht_user.ko || exit
check 'a table that has gone gets no verdict' [ -z "$(cat <&3)" ]
check "the same maker's next table has another number" [ "$(column id)" -gt "$id" ]
tap_end
