#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# chtctl's view of the kernel's tables: list --all, stats and check.

# shellcheck source=selftests/scripts/tap.sh
. "$(dirname "$0")/tap.sh"

DEBUGFS=/sys/kernel/debug

# Run chtctl in the directory "root", which has only the files that a case puts there.
confined()
{
	run timeout $DEADLINE chroot root /chtctl "$@"
}

test_device_table()
{
	local id

	run chtctl list --json
	expect 'an empty list in JSON' 0 '[]\n'
	chtctl create b
	echo k | chtctl load a - >/dev/null
	run chtctl list --json
	expect 'list --json' 0 '[{"name": "a"}, {"name": "b"}]\n'
	chtctl drop b

	id=$(sed -n 's/^id //p' $DEBUGFS/chtable/a/stats)
	run chtctl list --all
	expect 'list --all gives the id' 0 "a\\t$id\\tdevice\\n"
	run chtctl stats --json a
	check 'stats has the health figures' grep -q '^{"entries": 1, .*"fullest": 0\.[0-9]*,' out
	run chtctl check a
	expect 'check' 0 'ok\n'
	for command in stats check; do
		run chtctl $command b
		expect "$command of an absent table" 2 '' 'b: no such table'
		run chtctl $command ../chtable/a
		expect "$command of a path" 2 '' "a table's name is"
	done
}

test_no_access()
{
	mkdir -p root/dev root$DEBUGFS
	cp "$(command -v chtctl)" root
	cp -a /dev/chtable root/dev
	confined list --all
	expect 'list --all without debugfs' 2 '' 'debugfs is not mounted'
	confined check a
	expect 'check without debugfs' 2 '' 'debugfs is not mounted'
	confined stats flows
	expect "stats of a module's table without debugfs" 2 '' 'debugfs is not mounted'
	confined stats wg0@7
	check 'and a name that only a module can give is not blamed' \
		[ "$status $(wc -l <err)" = '2 1' ]
	confined stats a
	check "stats of the device's table needs none" \
		[ "$status $(wc -l <out) $(wc -c <err)" = '0 12 0' ]
	rm root/dev/chtable

	cp /etc/passwd passwd
	echo nobody:x:65534:65534::/:/bin/sh >>/etc/passwd
	for command in 'list --all' 'stats a' 'check a'; do
		run su nobody -c "chtctl $command"
		expect "$command without root" 2 '' 'only root can read debugfs'
	done
	cat passwd >/etc/passwd
	chtctl drop a
}

# A sound kernel shows no corruption and no odd names, so these files imitate one that does.
test_imitation()
{
	local dir=root$DEBUGFS odd='a\\040"b.9'

	mkdir -p $dir/chtable/flows
	printf 'entries 3\nload 0.500\nid 4\nnovel 1e\n' >$dir/chtable/flows/stats
	echo 'corrupt: a count is wrong' >$dir/chtable/flows/check
	printf 'maker hashes id fullest\nnet_init 5 7 0.250\na\\040"b 0 9 0.000\n\033c 0 10 0\n' \
		>$dir/chtable-rhashtable

	confined list --all
	expect 'list --all escapes names' 0 "flows\\t4\\tmodule\\nnet_init.7\\t7\\trhashtable
$odd\\t9\\trhashtable\\n\$'\\\\x1bc.10'\\t10\\trhashtable\\n"
	confined list --all --json
	expect 'and so does its JSON' 0 '[{"name": "flows", "id": 4, "kind": "module"}, '\
'{"name": "net_init.7", "id": 7, "kind": "rhashtable"}, '\
'{"name": "a\\\\040\\"b.9", "id": 9, "kind": "rhashtable"}, '\
'{"name": "\\u001bc.10", "id": 10, "kind": "rhashtable"}]\n'

	confined stats --json flows
	expect 'stats passes on any figure' 0 '{"entries": 3, "load": 0.500, "id": 4, "novel": "1e"}\n'
	confined stats net_init.7
	expect 'stats of a switched table' 0 'entries 5\nid 7\nfullest 0.250\n'
	confined stats --json 'a\040"b.9'
	expect 'a name works as it is listed' 0 '{"entries": 0, "id": 9, "fullest": 0.000}\n'
	confined stats other.7
	expect 'the maker must match' 2 '' 'other.7: no such table'

	confined check flows
	expect 'check of a corrupt table' 1 'corrupt: a count is wrong\n'
	# In a plain file, the id that chtctl writes takes the place of the first byte.
	echo '-7 corrupt: a tag is wrong' >$dir/chtable-rhashtable-check
	confined check net_init.7
	expect 'check of a corrupt switched table' 1 'corrupt: a tag is wrong\n'
	: >$dir/chtable-rhashtable-check
	confined check net_init.7
	expect 'a switched table that goes away' 2 '' 'net_init.7: the table went away'

	printf 'maker hashes\nnet_init 5\n' >$dir/chtable-rhashtable
	confined stats net_init.7
	expect 'a module that gives no ids' 2 '' 'too old'
}

# Names as chtable_debugfs_set_name() makes them. selftests/drgn has a real one.
test_escaped_names()
{
	local dir=root$DEBUGFS/chtable name longest

	longest=$(printf '%063d' 0 | sed 's/0/%FF/g')
	: >$dir-rhashtable
	for name in wg%1B0@7 "$longest"; do
		mkdir "$dir/$name"
		echo 'id 5' >"$dir/$name/stats"
		echo ok >"$dir/$name/check"
		confined list --all
		check "list --all has a name of ${#name} bytes" grep -q "^$name.5.module$" out
		confined stats "$name"
		expect 'stats opens it' 0 'id 5\n'
		confined check "$name"
		expect 'check opens it' 0 'ok\n'
		rm -r "${dir:?}/$name"
	done
	confined stats wg0@8
	expect 'such a name that is absent' 2 '' 'wg0@8: no such table'
	confined stats "${longest}x"
	expect 'a name that is too long for debugfs' 2 '' "a table's name is"
	run chtctl create wg0@7
	expect 'the device takes no such name' 2 '' "a table's name is"
}

# A named pipe in place of the file holds chtctl in mid-read, while the table is replaced.
test_dropped_in_mid_read()
{
	local file=root$DEBUGFS/chtable/a/stats

	mkdir "${file%/*}"
	mkfifo $file
	cp -a /dev/chtable root/dev
	chtctl create a
	timeout $DEADLINE sh -c "exec >$file; chtctl drop a; chtctl create a; echo id 1" &
	confined stats a
	wait
	expect 'a table that is dropped in mid-read' 2 '' 'a: the table was dropped'
	chtctl drop a
}

grep -qw debugfs /proc/filesystems || skip_all 'the kernel has no debugfs'
test_device_table
test_no_access
test_imitation
test_escaped_names
test_dropped_in_mid_read
tap_end
