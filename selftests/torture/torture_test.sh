# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Run chtable_torture.ko for $DURATION seconds, and read debugfs beside it.

. ./tap.sh

DEBUGFS=/sys/kernel/debug
TORTURE=$DEBUGFS/chtable_torture

read_tables()
{
	local table verdict

	for table in "$DEBUGFS"/chtable/*; do
		read -r verdict <"$table/check" || verdict=unreadable
		cat "$table/stats" "$table/histogram" "$table/segments" >/dev/null ||
			verdict=unreadable
		[ "$verdict" = ok ] && continue
		echo "# ${table##*/}: $verdict"
		return 1
	done
}

read_beside_run()
{
	local rounds=0

	until [ -e ended ]; do
		read_tables || return
		rounds=$((rounds + 1))
		sleep 0.2
	done
	echo "# read each table's debugfs files $rounds times"
	[ $rounds -gt 0 ]
}

# kmemleak passes over an object in its first 5 seconds, and in its first scan.
nothing_leaked()
{
	sleep 5
	echo scan >$DEBUGFS/kmemleak && echo scan >$DEBUGFS/kmemleak &&
		cat $DEBUGFS/kmemleak >leaks || return
	head -n 40 leaks | sed 's/^/# /'
	[ ! -s leaks ]
}

start=$(date +%s)
{
	outcome=failed
	echo "$DURATION" >$TORTURE/run && outcome=ran
	echo $outcome >ended
} &
check 'debugfs shows sound tables during the run' read_beside_run
wait
echo "# ran for $(($(date +%s) - start)) s on $(nproc) CPUs"
check 'the run took place' [ "$(cat ended)" = ran ]
check 'debugfs shows sound tables after it' read_tables

cat $TORTURE/report >report || exit
while IFS= read -r line; do
	case $line in
	'ok '*)		check "${line#ok }" true ;;
	'not ok '*)	check "${line#not ok }" false ;;
	*)		echo "$line" ;;
	esac
done <report
dmesg | sed -n 's/^.*chtable_torture: /# /p'

# The module warns if the tables' last contents are not what it recorded.
check 'the modules unload' \
	rmmod chtable_torture chtable_probe chtable_chains chtable_puppet chtable
if [ -e $DEBUGFS/kmemleak ]; then
	check 'kmemleak finds nothing' nothing_leaked
else
	skip 'kmemleak finds nothing' 'needs kmemleak'
fi
tap_end
