#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build for a kernel that has clang's ThinLTO and kCFI, in each way that a user would and
# without naming a compiler. Run the results in guests.

KERNEL=clang
. "$(dirname "$0")/../../module/scripts/files.sh"
. "$(dirname "$0")/../vm/lib.sh"

# The kernel checks only those indirect calls of a module that were compiled for it.
has_kcfi()
{
	local module

	for module; do
		grep -qa __kcfi_traps "$module" || die "$module was built without kCFI"
	done
}

# user_make [ARGUMENT...]: in a copy, since the checkout's build/module is its owner's.
user_make()
{
	make -s -j"$(nproc)" -C "$TMP/copy" KDIR="$kernel/build" "$@"
}

gcc_gets_advice()
{
	! user_make CC=gcc 2>"$TMP/errors" || return 1
	grep -q "was built with clang $LLVM_RELEASE and ld.lld $LLVM_RELEASE" "$TMP/errors"
}

plain_make()
{
	user_make
	has_kcfi "$TMP/copy/build/module/chtable.ko"
}

runs_device()
{
	CHTABLE_TALLY='' "$VM/selftests.sh" --suite clang-device --cpus 2 --image "$kernel/vmlinuz" \
		--module "$TMP/copy/build/module/chtable.ko" debugfs seal
}

make_qualify()
{
	user_make qualify
	has_kcfi "$TMP"/copy/build/qualify/{chtable,chtable_bench}.ko
}

# This DKMS has a tree of its own, reads no settings of the host, and makes no signing key.
dkms_builds()
{
	local dkms version release

	dkms=$("$VM/fetch.sh" dkms)/dkms
	version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$SCRIPTS/dkms.conf")
	release=$(<"$kernel/build/include/config/kernel.release")
	copy_dkms_source "$TMP/src/chtable-$version"
	cp "$SCRIPTS/dkms.conf" "$TMP/src/chtable-$version"
	mkdir -p "$TMP"/{dkms,etc,modules}
	echo "sign_file=$TMP/absent" >"$TMP/etc/framework.conf"
	sed "s|/etc/dkms|$TMP/etc|g" "$dkms" >"$TMP/dkms.sh"
	bash "$TMP/dkms.sh" build "chtable/$version" -k "$release" -a x86_64 \
		--kernelsourcedir "$kernel/build" --sourcetree "$TMP/src" --dkmstree "$TMP/dkms" \
		--installtree "$TMP/modules" ||
		die "$(tail "$TMP/dkms/chtable/$version/build/make.log")"
	has_kcfi "$TMP/dkms/chtable/$version/$release/x86_64/module/chtable.ko"
	test -s "$TMP/dkms/chtable/$version/$release/x86_64/module/Module.symvers"
}

forget_make
unset LLVM
export KERNEL
kernel=$(kernel_dir)
make_tmp
mkdir "$TMP/copy"
tar -c -C "$TOP" Makefile Kbuild module selftests/bench | tar -x -C "$TMP/copy"

passed=0 failed=0
tally "with CC=gcc, the error names the kernel's compiler" gcc_gets_advice
tally "plain make builds the module" plain_make
tally "its device and its debugfs files work" runs_device
tally "make qualify builds" make_qualify
tally "DKMS builds" dkms_builds
finish_suite test-clang $passed $failed 0
