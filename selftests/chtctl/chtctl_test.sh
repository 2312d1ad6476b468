#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# chtctl's commands, against the loaded module.

# shellcheck source=selftests/scripts/tap.sh
. "$(dirname "$0")/tap.sh"

LIMIT=/sys/module/chtable/parameters/device_max_bytes

# counts PRESENT MISSING WRONG ABSENT UNEXPECTED: what verify prints.
counts()
{
	printf 'present %d\\nmissing %d\\nwrong %d\\nabsent %d\\nunexpected %d\\n' "$@"
}

# has_terminal DESCRIPTION: if the kernel has no virtual console, skip that case.
has_terminal()
{
	[ -c /dev/tty63 ] && return
	skip "$1" 'the kernel has no virtual console'
	return 1
}

# shows DESCRIPTION TEXT COMMAND...: on a virtual console, it succeeds and leaves TEXT at the top.
shows()
{
	local description="$1" screen="$2"

	shift 2
	has_terminal "$description" || return
	printf '\033c' >/dev/tty63
	"$@" >/dev/tty63 2>&1
	status=$?
	head -c 40 /dev/vcs63 | sed 's/ *$//' >out
	: >err
	expect "$description" 0 "$screen"
}

# This figure falls by itself, as grace periods end.
nothing_retired()
{
	run chtctl stats ctl
	! grep -q '^retired_bytes [1-9]' out
}

test_usage()
{
	run chtctl --help
	check '--help' [ "$status $(grep -c '^  [a-z].* NAME' out)" = '0 11' ]
	run chtctl frob
	expect 'an unknown command' 2 '' 'frob: no such command'
	run chtctl load --dryrun ctl in
	expect 'an unknown option' 2 '' '--dryrun: load has no such option'
	run chtctl put ctl key
	expect 'too few arguments' 2 '' 'usage: chtctl put NAME KEY VALUE'
	run chtctl put ctl key two words
	expect 'too many arguments' 2 '' 'usage: chtctl put NAME KEY VALUE'
	run chtctl create a/b
	expect 'a bad name' 2 '' "a/b: a table's name is"
	run chtctl create "$(printf %064d 0)"
	expect 'a long name' 2 '' "a table's name is"
}

test_keys()
{
	run chtctl get ctl key
	expect 'get without a table' 2 '' 'ctl: no such table'
	run chtctl create ctl
	expect 'create' 0 ''
	run chtctl create ctl
	expect 'create twice' 2 '' 'ctl: the table exists'
	run chtctl list
	check 'list' grep -qx ctl out

	for key in key '' -k --help -- 'a\tb'; do
		chtctl put ctl "$key" "-$key"
		run chtctl get ctl "$key"
		check "put and get '$key'" [ "$status $(cat out)" = "0 -$key" ]
	done
	run chtctl get ctl -- -k
	expect 'a spare -- is skipped' 0 '--k'

	chtctl put ctl key "$(printf 'a\033[2J\nb')"
	run chtctl get ctl key
	expect 'get gives a file the exact bytes' 0 'a\033[2J\nb'
	shows 'get escapes them on a terminal' '$\047a\\x1b[2J\\nb\047' chtctl get ctl key

	run chtctl del ctl key
	expect 'del' 0 ''
	run chtctl del ctl key
	expect 'del of an absent key' 1 '' 'key: no such key'
	run chtctl get ctl "$(printf 'a\033')"
	expect 'get of an absent key' 1 '' "\$'a\\x1b': no such key"

	check 'retired memory is freed' await nothing_retired
	check 'stats' grep -qx 'entries 5' out
	check 'stats keeps the order of its fields' [ "$(cut -d ' ' -f 1 out | xargs)" = \
		"entries segments slots depth bytes splits merges failures used_bytes max_bytes \
load retired_bytes $(sed '1,/^retired_bytes /d; s/ .*//' /sys/kernel/debug/chtable/ctl/stats | xargs)" ]
	json=$(awk '{ printf "%s\"%s\": %s", NR == 1 ? "{" : ", ", $1, $2 }' out)
	run chtctl stats ctl --json
	expect 'stats --json says the same' 0 "$json}\\n"

	run chtctl drop ctl
	expect 'drop' 0 ''
	run chtctl drop ctl
	expect 'drop twice' 2 '' 'ctl: no such table'
}

test_load()
{
	printf 'a\t1\nb\t2\t3\n' >bad
	run chtctl load ctl - <bad
	expect 'load of a bad line' 2 '' 'standard input: line 2:'
	printf 'a\t0\nb\nc\t3\na\t1\n' >in
	chtctl load --dry-run ctl in >/dev/null 2>&1
	run chtctl dump ctl
	expect 'neither that nor a dry run creates the table' 2 '' 'no such table'

	run chtctl load ctl in
	expect 'load' 0 'loaded 4\n' 'line 4: warning: the key is also on line 1; 1 of 4 lines'
	run chtctl get ctl a
	expect 'the last value wins' 0 1
	run chtctl verify ctl in
	expect 'verify' 0 "$(counts 3 0 0 3 0)"

	printf 'a\t2\nb\tx\nc\nd\n' >other
	run chtctl verify ctl other
	expect 'verify finds mismatches' 1 "$(counts 0 1 3 4 0)" 'line 4: the key is missing'

	# The first absent key that verify makes of "a", in either byte order.
	printf '%s\n' a "\$'a\\x00\\x01\\x00\\x00\\x00\\x00\\x00\\x00\\x00'" \
		"\$'a\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x00\\x01'" >decoys
	chtctl load ctl decoys >/dev/null
	run chtctl verify ctl decoys
	expect 'verify makes no absent key that the file has' 0 "$(counts 3 0 0 3 0)"
	echo a >other
	run chtctl verify ctl other
	expect 'verify notices one that the table has' 1 "$(counts 1 0 0 0 1)"

	run chtctl unload ctl in
	expect 'unload counts each key once' 0 'deleted 3\n'
	chtctl drop ctl
}

test_any_bytes()
{
	# Each byte alone, first, last, and after the starts of marks and quotes.
	awk 'BEGIN {
		n = split("%s k%s %sk \\xff%s \\xc2%s \\xef\\xbb%s \\xe2\\x80%s $%s", form)
		for (f = 1; f <= n; f++)
			for (i = 0; i < 256; i++) {
				s = "$\047" sprintf(form[f], sprintf("\\x%02x", i)) "\047"
				print s "\t" s
			}
	}' >in
	chtctl load ctl in >/dev/null 2>&1
	chtctl dump ctl >dumped
	run chtctl load ctl2 dumped
	# Four keys come twice: kk, \xffk, \xc2k and $k.
	expect 'a dump of any bytes loads without a warning' 0 'loaded 2044\n'
	run chtctl verify ctl2 in
	expect 'and gives the same pairs' 0 "$(counts 2044 0 0 2044 0)"
	check 'a dump has no raw controls' \
		[ "$(tr -d '\t\n -~\200-\377' <dumped | wc -c)" = 0 ]
	chtctl drop ctl2

	# More than dump's first buffer holds.
	printf '%0300000d' 7 >value
	{ printf 'big\t'; cat value; } >in
	chtctl load ctl2 in >/dev/null
	chtctl dump ctl2 | chtctl load ctl - >/dev/null
	run chtctl get ctl big
	check 'a large value survives a dump' cmp out value
	chtctl drop ctl2
	chtctl drop ctl
}

test_many()
{
	seq 20000 >in
	run chtctl load ctl in
	expect 'load of several batches' 0 'loaded 20000\n'
	shows 'progress is wiped from a terminal' 'loaded 20000' chtctl load ctl in
	if has_terminal 'a terminal gets progress'; then
		printf '\033c' >/dev/tty63
		# The dry run waits for more input after it has shown its first count.
		{ head -n 5000 in; await grep -q 'reading 4096' /dev/vcs63 && : >seen; } |
			chtctl load --dry-run ctl - >/dev/null 2>/dev/tty63
		check 'a terminal gets progress' [ -f seen ]
	fi
	chtctl dump ctl >dumped
	run chtctl verify ctl dumped
	expect 'dump of several buffers' 0 "$(counts 20000 0 0 20000 0)"

	run sh -c 'chtctl dump ctl >/dev/full'
	expect 'dump to a full disk' 2 '' 'standard output: No space left'
	run sh -c 'chtctl stats ctl >/dev/full'
	expect 'stats to a full disk' 2 '' 'standard output: No space left'
	run sh -c 'trap "" PIPE; { chtctl dump ctl; echo $? >&3; } 3>code | :; exit "$(cat code)"'
	expect 'dump to a closed pipe' 2 '' 'standard output: Broken pipe'

	run chtctl unload ctl in
	expect 'unload of several batches' 0 'deleted 20000\n'
	run chtctl dump ctl
	expect 'leaves nothing' 0 ''
	chtctl drop ctl
}

test_repeats()
{
	seq 100000 | sed 's/^/0.0.0.0\tname/' >in
	run chtctl load ctl in
	expect 'load counts repeated keys' 0 'loaded 100000\n' '99999 of 100000 lines repeated a key'
	run chtctl dump ctl
	expect 'and keeps the last' 0 '0.0.0.0\tname100000\n'
	chtctl drop ctl
}

test_limit()
{
	local limit

	# The lines after the large value would fit.
	{ seq 100; printf 'big\t%0200000d\n' 0; seq 101 200; } >in
	read -r limit <$LIMIT
	echo 100000 >$LIMIT
	run chtctl load ctl in
	expect 'load names the limit that it hit' 2 '' \
		"line 101: the memory limit of 100000 bytes that all tables share is reached; \
raise it in $LIMIT; stored 100 of 201 pairs"
	check 'and has stored just the lines before' \
		[ "$(chtctl dump ctl | cut -f 1 | sort -n)" = "$(seq 100)" ]
	run chtctl put ctl big "$(printf %0100000d 0)"
	expect 'put names it too' 2 '' 'that all tables share'
	echo "$limit" >$LIMIT
	chtctl drop ctl
}

test_no_device()
{
	mkdir empty
	cp "$(command -v chtctl)" empty
	run chroot empty /chtctl list
	expect 'a missing device' 2 '' 'sudo modprobe chtable'
	mkdir -p empty/sys/module/chtable
	run chroot empty /chtctl list
	expect 'a module without the device' 2 '' 'the module is loaded, but has no device'
	echo a >empty/in
	run chroot empty /chtctl load --dry-run ctl in
	expect 'a dry run needs none' 0 'a\t\n'
}

test_usage
test_keys
test_load
test_any_bytes
test_many
test_repeats
test_limit
test_no_device
tap_end
