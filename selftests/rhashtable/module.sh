#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Switch a module to chtable as a user would, and run it on $KERNEL. Then see each
# kind of misuse fail loudly.

. "$(dirname "$0")/../vm/lib.sh"

# build DIRECTORY [MAKE ARGUMENT...]
build()
{
	make -s -C "$kernel/build" M="$TMP/rhashtable/$1" CHTABLE="$TMP/chtable" W=1 \
		KCFLAGS=-Werror "${@:2}"
}

switches_with_one_line()
{
	build user
	nm -u "$TMP/rhashtable/user/rht_user.ko" >"$TMP/symbols"
	! grep -E 'rh(ash|l)table|rht_bucket' "$TMP/symbols" || return 1
	"$VM/run.sh" --cpus 1 --module "$TMP/rhashtable/user/rht_user.ko" --command "
		dmesg | grep 'rht_user: found 1000 of 1000' &&
		grep -E '^rht_user_init (999|1000) ' /sys/kernel/debug/chtable-rhashtable"
}

shows_in_debugfs()
{
	"$VM/run.sh" --cpus 1 --module "$TMP/rhashtable/user/rht_user.ko" <<-'EOF'
		set -e
		list=/sys/kernel/debug/chtable-rhashtable
		column() { awk -v name=$1 'NR == 1 { while ($++i != name && i < NF); } END { print $i }' $list; }
		cat $list
		[ "$(awk '{ print NF }' $list | uniq | wc -l)" = 1 ]
		[ "$(column reserved)" -gt 0 ]
		[ "$(column fullest)" != 0.000 ]
		id=$(column id)
		[ "$(cat $list-check)" = "$id ok" ]

		exec 3<>$list-check
		for bad in 0 $((id + 1)) -1 4294967296 word; do
			if echo $bad >&3; then exit 1; fi
		done 2>/dev/null
		for _ in 1 2; do
			echo $id >&3
			[ "$(cat <&3)" = "$id ok" ]
		done

		# The same maker's next table has another number.
		echo $id >&3
		rmmod rht_user
		insmod /rht_user.ko
		[ -z "$(cat <&3)" ]
		[ "$(column id)" -gt $id ]
	EOF
}

chtctl_sees_the_table()
{
	"$VM/run.sh" --cpus 1 --module "$TMP/rhashtable/user/rht_user.ko" <<-'EOF'
		set -e
		name=$(chtctl list --all | cut -f 1 | grep -x 'rht_user_init\.[0-9]*')
		chtctl stats --json "$name" | grep -E '^\{"entries": (999|1000), .*"fullest": 0\.'
		chtctl check "$name"
	EOF
}

buckets_do_not_compile()
{
	! build user KCPPFLAGS=-DREACH_INTO_BUCKETS 2>"$TMP/errors" || return 1
	grep -q 'chtable has no rhashtable buckets' "$TMP/errors"
}

# The guest's kernel is meant to complain, so each test below judges its log.
run_misuse()
{
	build misuse
	! "$VM/run.sh" --cpus 1 --log "$TMP/log" --module "$TMP/rhashtable/misuse/rht_misuse.ko" \
		>"$TMP/output" 2>&1 <<-'EOF' || return 1
		call() { sh -c "echo $* >/sys/module/rht_misuse/parameters/call"; }
		echo 0 >/proc/sys/kernel/panic_on_oops
		for name in lookup insert remove walk destroy; do
			call kernel ours $name
			call ours kernel $name
		done
		call ours nmi insert
		call ours nmi remove
		call ours nmi lookup
		for name in lookup walk remove; do
			call kernel kernel $name
			call ours ours $name
		done
	EOF
	# A guest that never ran the calls has failed too.
	grep -q 'the kernel complained' "$TMP/output" && grep -q 'guest-init: exit 0' "$TMP/log" &&
		return
	tail "$TMP/output"
	return 1
}

# gives TEXT...: the log has each of these results.
gives()
{
	local result

	for result; do
		grep -q "rht_misuse: $result\$" "$TMP/log" || die "the log lacks '$result'"
	done
}

ours_refuses_theirs()
{
	grep -q "the kernel's rhashtable made this table" "$TMP/log"
	gives 'kernel ours '{'lookup gives 0','insert gives -22','remove gives -22','walk gives 0'}
}

theirs_faults_on_ours()
{
	! grep 'rht_misuse: ours kernel' "$TMP/log" || return 1
	[[ $(grep -c 'general protection fault.*0xdead' "$TMP/log") == 5 ]]
}

refuses_writes_in_nmi()
{
	grep -q 'cannot be written in NMI' "$TMP/log"
	gives 'ours nmi '{'insert gives -95','remove gives -95','lookup gives 1'}
}

forget_make
kernel=$(kernel_dir)
make_tmp
"$SCRIPTS/build-module.sh" "$kernel/build" "$BUILD/$KERNEL" -s -j"$(nproc)"
"$SCRIPTS/devel.sh" add "$TMP/chtable" "$BUILD/$KERNEL/Module.symvers"
cp -r "$TOP/selftests/rhashtable" "$TMP"

passed=0 failed=0
tally "one line switches a module" switches_with_one_line
tally "debugfs shows and checks its table" shows_in_debugfs
tally "chtctl sees its table" chtctl_sees_the_table
tally "code that reaches into buckets does not compile" buckets_do_not_compile
tally "misuse makes the kernel complain" run_misuse
tally "our calls refuse the kernel's table" ours_refuses_theirs
tally "the kernel's calls fault on our table" theirs_faults_on_ours
tally "writes in NMI are refused" refuses_writes_in_nmi
tally "both tables are whole afterwards" \
	gives {'kernel kernel','ours ours'}' '{'lookup gives 1','walk gives 1','remove gives 0'}
((failed == 0)) || cp "$TMP/log" "$BUILD/misuse-$KERNEL.log"
finish_suite "switch on $KERNEL" $passed $failed 0
