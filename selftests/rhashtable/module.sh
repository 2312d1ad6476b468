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
	"$SCRIPTS/kbuild.sh" "$kernel/build" -s M="$TMP/rhashtable/$1" CHTABLE="$TMP/chtable" \
		W=1 KCFLAGS=-Werror "${@:2}"
}

switches_with_one_line()
{
	build user
	nm -u "$TMP/rhashtable/user/rht_user.ko" >"$TMP/symbols"
	! grep -E 'rh(ash|l)table|rht_bucket' "$TMP/symbols"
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
		call kernel ours replace
		call kernel ours nextkey
		call kernel kernel enter
		call kernel ours resume
		call kernel kernel resume
		for name in insert remove replace lookup; do
			call ours nmi $name
		done
		for name in lookup walk remove; do
			call kernel kernel $name
			call ours ours $name
		done
	EOF
	# run.sh also fails if the guest never boots.
	grep -q 'the kernel complained' "$TMP/output" || die "$(tail "$TMP/output")"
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
	gives 'kernel ours '{replace,nextkey}' gives -22'
}

theirs_faults_on_ours()
{
	! grep 'rht_misuse: ours kernel' "$TMP/log" || return 1
	[[ $(grep -c 'general protection fault.*0xdead' "$TMP/log") == 5 ]]
}

refuses_writes_in_nmi()
{
	grep -q 'cannot be written in NMI' "$TMP/log"
	gives 'ours nmi '{insert,remove,replace}' gives -95' 'ours nmi lookup gives 1'
}

forget_make
kernel=$(kernel_dir)
make_tmp
"$SCRIPTS/build-module.sh" "$kernel/build" "$BUILD/$KERNEL" -s -j"$(nproc)"
"$SCRIPTS/devel.sh" add "$TMP/chtable" "$BUILD/$KERNEL/Module.symvers"
cp -r "$TOP/selftests/rhashtable" "$TMP"

passed=0 failed=0
tally "one line switches a module" switches_with_one_line
tally "it runs, and its table can be seen" "$VM/selftests.sh" --dir rhashtable/user \
	--suite switch --cpus 1 --module "$TMP/rhashtable/user/rht_user.ko"
tally "code that reaches into buckets does not compile" buckets_do_not_compile
tally "misuse makes the kernel complain" run_misuse
tally "our calls refuse the kernel's table" ours_refuses_theirs
tally "they refuse the kernel's walk, and leave it whole" \
	gives 'kernel ours resume gives 0' 'kernel kernel resume gives 2'
tally "the kernel's calls fault on our table" theirs_faults_on_ours
tally "writes in NMI are refused" refuses_writes_in_nmi
tally "both tables are whole afterwards" \
	gives {'kernel kernel','ours ours'}' '{'lookup gives 1','walk gives 1','remove gives 0'}
((failed == 0)) || cp "$TMP/log" "$BUILD/misuse-$KERNEL.log"
finish_suite "switch on $KERNEL" $passed $failed 0
