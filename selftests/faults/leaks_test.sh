# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# Runs last: ask kmemleak what the tests before it have left behind.

# shellcheck source=selftests/scripts/tap.sh
. ./tap.sh

KMEMLEAK=/sys/kernel/debug/kmemleak

# kmemleak reports nothing younger than five seconds. The first scan only takes a checksum
# of what nothing points to. The write fails if kmemleak has switched itself off.
scan()
{
	sleep 6
	echo scan >"$KMEMLEAK" && echo scan >"$KMEMLEAK"
}

nothing_leaked()
{
	cat "$KMEMLEAK" >leaks || return
	head -n 60 leaks | sed 's/^/# /'
	[ ! -s leaks ]
}

# Only large segments point to these entries, and kmemleak scans no page unless told to.
seq 500 >keys
check 'a table gets large segments' chtctl load live keys
check 'kmemleak scans beside it' scan
check 'its entries are no leaks' nothing_leaked
chtctl drop live

# What only the module points to is a leak once it has gone.
check 'the module unloads' rmmod chtable
check 'kmemleak scans' scan
check 'nothing leaked' nothing_leaked
tap_end
