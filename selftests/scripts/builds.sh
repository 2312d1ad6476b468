#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Build the module without its options and run the example on it. Build it with
# clang, and see that it refuses SLOB and that its users are tied to its layout.

. "$(dirname "$0")/../vm/lib.sh"

# without OPTION...
without()
{
	local option

	for option; do
		export "CONFIG_CHTABLE_$option=n"
	done
	CHTABLE_TALLY='' "$TOP/selftests/example/run.sh"
	nm "$BUILD/$KERNEL/chtable.ko" >"$TMP/symbols"
	[[ $* != *DEBUGFS* ]] || ! grep debugfs_create_file "$TMP/symbols" || return 1
	[[ $* != *RHASHTABLE* ]] || ! grep chtable_rht "$TMP/symbols" || return 1
	[[ $* != *MULTI* ]] || ! grep chtable_multi_insert "$TMP/symbols" || return 1
	[[ $* != *DEVICE* ]] || ! grep misc_register "$TMP/symbols"
}

# The stock headers are configured for gcc, so this builds in a tree of our own.
with_clang()
{
	local dir=$BUILD/clang-tree
	local kbuild=(make -s -C "$dir/linux" O="$dir/out" ARCH=x86_64 CC=clang)

	"$VM/apt.sh" install clang flex bison bc libelf-dev
	"$VM/graft.sh" "$dir"
	cat "$VM"/{guest,machine}.config | sort -u >"$dir/wanted.config"
	"${kbuild[@]}" KCONFIG_ALLCONFIG="$dir/wanted.config" allnoconfig
	"${kbuild[@]}" -j"$(nproc)" W=1 KCFLAGS=-Werror lib/chtable/
	grep -q 'clang version' "$dir/out/lib/chtable/module/core/write.o"
}

with_slob()
{
	local kernel

	kernel=$(kernel_dir)
	! "$SCRIPTS/build-module.sh" "$kernel/build" "$TMP/slob" -s KCPPFLAGS=-DCONFIG_SLOB \
		2>"$TMP/errors" || return 1
	grep -q 'does not work with CONFIG_SLOB' "$TMP/errors"
}

# A module that has inlined a lookup must not load beside a chtable with another layout.
guards_layout()
{
	local kernel user dir=$BUILD/$KERNEL

	kernel=$(kernel_dir)
	"$SCRIPTS/build-module.sh" --also selftests/workers --also selftests/torture \
		"$kernel/build" "$dir" -s -j"$(nproc)"
	for user in workers/chtable_probe:__chtable_search_all_v4 \
		torture/chtable_chains:__chtable_rht_search_v4; do
		nm -u "$dir/selftests/${user%:*}.ko" >"$TMP/symbols"
		grep -qw "${user#*:}" "$TMP/symbols" || die "${user%:*} does not need ${user#*:}"
	done
	[[ $(cut -f 5 "$dir/Module.symvers" | sort -u) == CHTABLE_4 ]]
}

# Only users import the namespace, and one that imports another layout's is refused.
guards_namespace()
{
	local kernel dir=$BUILD/$KERNEL probe=$BUILD/$KERNEL/selftests/workers/chtable_probe.ko

	kernel=$(kernel_dir)
	"$SCRIPTS/build-module.sh" --also selftests/workers "$kernel/build" "$dir" -s -j"$(nproc)"
	! grep -qa import_ns=CHTABLE "$dir/chtable.ko" || die "chtable.ko imports its own namespace"
	LC_ALL=C sed s/import_ns=CHTABLE_4/import_ns=CHTABLE_0/ "$probe" >"$TMP/old.ko"
	"$VM/run.sh" --cpus 1 --command '! insmod old.ko && dmesg | grep -q "does not import" &&
		insmod chtable_probe.ko && rmmod chtable_probe' -- "$TMP/old.ko" "$probe"
}

forget_make
make_tmp
passed=0 failed=0
tally "without debugfs" without DEBUGFS
tally "without the device" without DEVICE
tally "without several objects per key" without MULTI
tally "without any of its options" without DEBUGFS DEVICE MULTI RHASHTABLE
tally "with clang" with_clang
tally "not with SLOB" with_slob
tally "users are tied to the layout" guards_layout
tally "only users import the namespace" guards_namespace
finish_suite builds $passed $failed 0
