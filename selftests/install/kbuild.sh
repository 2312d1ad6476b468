#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# What reaches kbuild: the variables that chtable.mk adds to, whoever else sets them, and
# the tools that module/scripts/kbuild.sh chooses.

. "$(dirname "$0")/../vm/lib.sh"

# build KBUILD [MAKE ARGUMENT...]: user.ko, which needs chtable and other.ko.
build()
{
	rm -rf "$TMP/user"
	mkdir "$TMP/user"
	printf '%b\nobj-m += user.o\n' "$1" >"$TMP/user/Kbuild"
	cat >"$TMP/user/user.c" <<-'EOF'
		#include <linux/chtable.h>
		#include <linux/module.h>
		extern int other;
		void *needs[] = { &other, chtable_destroy };
		static_assert(OWN_FLAG);
		MODULE_LICENSE("GPL");
	EOF
	"$SCRIPTS/kbuild.sh" "$kernel/build" -s M="$TMP/user" "${@:2}"
	grep -qaE 'depends=(chtable,other|other,chtable)' "$TMP/user/user.ko"
}

build_other()
{
	mkdir "$TMP/other"
	echo 'obj-m += other.o' >"$TMP/other/Kbuild"
	printf '%s\n' '#include <linux/module.h>' 'int other;' 'EXPORT_SYMBOL(other);' \
		'MODULE_LICENSE("GPL");' >"$TMP/other/other.c"
	"$SCRIPTS/kbuild.sh" "$kernel/build" -s M="$TMP/other"
}

# switches DIRECTORY: of the module in it, with flags of the user's where the switch puts its own.
switches()
{
	rm -rf "$TMP/switch"
	mkdir "$TMP/switch"
	cp -r "$TOP/selftests/rhashtable/user" "$TMP/switch"
	printf '%s\n' "include $TMP/chtable/chtable-rhashtable.mk" 'obj-m += user/' \
		>"$TMP/switch/Kbuild"
	[[ $1 != . ]] || sed -i /^include/d "$TMP/switch/user/Kbuild"
	"$SCRIPTS/kbuild.sh" "$kernel/build" -s M="$TMP/switch/$1" CHTABLE="$TMP/chtable" \
		NOSTDINC_FLAGS='-nostdinc -DOWN_FLAG'
	grep -q -- -DOWN_FLAG "$TMP/switch/user/.main.o.cmd"
	nm -u "$TMP/switch/user/rht_user.ko" >"$TMP/symbols"
	grep -q chtable_rht "$TMP/symbols"
	! grep -E 'rh(ash|l)table|rht_bucket' "$TMP/symbols"
}

# chooses OPTIONS TOOLS OUTPUT [MAKE ARGUMENT...]: for a kernel with these options, on a
# machine with only these tools. A tool without a suffix is of release 14.
chooses()
{
	local tool output

	rm -rf "$TMP/mock"
	mkdir -p "$TMP"/mock/{bin,include/config}
	tr ' ' '\n' <<<"$1" | sed s/^/CONFIG_/ >"$TMP/mock/include/config/auto.conf"
	ln -s "$(command -v sed)" "$TMP/mock/bin"
	# shellcheck disable=SC2016
	printf '#!/bin/sh\nshift 3; echo "make:$*"; [ "$2" != fail ]\n' |
		install /dev/stdin "$TMP/mock/bin/make"
	for tool in $2; do
		printf '#!/bin/sh\necho version 14.0.6\n' | install /dev/stdin "$TMP/mock/bin/$tool"
	done
	output=$(PATH=$TMP/mock/bin "$SCRIPTS/kbuild.sh" "$TMP/mock" "${@:4}" 2>&1) || :
	# shellcheck disable=SC2053
	[[ $output == $3 ]] || die "got: $output"
}

forget_make
unset LLVM LLVM_IAS
kernel=$(kernel_dir)
make_tmp
"$SCRIPTS/build-module.sh" "$kernel/build" "$BUILD/$KERNEL" -s -j"$(nproc)"
"$SCRIPTS/devel.sh" add "$TMP/chtable" "$BUILD/$KERNEL/Module.symvers"
build_other

passed=0 failed=0
include="include $TMP/chtable/chtable.mk"
flag='subdir-ccflags-y += -DOWN_FLAG'
symbols=$TMP/other/Module.symvers
tally "symbols on the command line" build "$include\n$flag" KBUILD_EXTRA_SYMBOLS="$symbols"
tally "chtable's own among them" build "$include\n$flag" \
	KBUILD_EXTRA_SYMBOLS="$symbols $TMP/other/../chtable/Module.symvers"
tally "flags on the command line" build "KBUILD_EXTRA_SYMBOLS := $symbols\n$include" \
	subdir-ccflags-y=-DOWN_FLAG
tally "both added after the include" build "$include\n$flag\nKBUILD_EXTRA_SYMBOLS += $symbols"
tally "both overridden before it" \
	build "override $flag\noverride KBUILD_EXTRA_SYMBOLS += $symbols\n$include"
tally "NOSTDINC_FLAGS on the command line keeps the switch" switches user
tally "in a subdirectory too" switches .

old='CLANG_VERSION=140006 LLD_VERSION=140006'
new='CLANG_VERSION=190107 LLD_VERSION=190107'
all=$(echo {clang,ld.lld,llvm-objcopy}{,-19})
tally "gcc needs no word" chooses 'CLANG_VERSION=0 LLD_VERSION=0' "$all" make:
tally "the machine's own LLVM" chooses "$old" "$all" make:LLVM=1
tally "the kernel's release of LLVM" chooses "$new" "$all" make:LLVM=-19
tally "another if that is missing" chooses "$new" 'clang ld.lld llvm-objcopy' make:LLVM=1
tally "without LLVM's binutils" chooses "$old" 'clang ld.lld' 'make:CC=clang LD=ld.lld'
tally "clang with GNU as and ld" chooses 'CLANG_VERSION=190107 LLD_VERSION=0 AS_IS_GNU=y' "$all" \
	'make:LLVM_IAS=0 CC=clang-19'
tally "gcc with lld" chooses 'CLANG_VERSION=0 LLD_VERSION=140006' "$all" make:LD=ld.lld
tally "no clang" chooses "$new" '' 'error: clang is not*clang 19 and ld.lld 19*LLVM=*'
tally "no lld" chooses "$new" clang 'error: ld.lld is not installed*'
tally "the user's compiler stays" chooses "$new" "$all" make:CC=mine CC=mine
MAKEFLAGS='s -- CC=mine' tally "also from a make above" chooses "$new" "$all" make:
LLVM=/opt/ tally "LLVM from the environment stays" chooses "$new" "$all" make:
tally "HOSTCC is no such choice" chooses "$new" "$all" 'make:LLVM=-19 HOSTCC=cc' HOSTCC=cc
tally "a failure with another release gets advice" \
	chooses "$new" 'clang ld.lld llvm-objcopy' 'make:LLVM=1 fail*built with clang 19*' fail
tally "one with the kernel's own gets none" chooses "$new" "$all" 'make:LLVM=-19 fail' fail
finish_suite test-kbuild $passed $failed 0
