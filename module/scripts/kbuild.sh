#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# kbuild.sh KDIR [MAKE ARGUMENT...]: run make in a kernel's build tree, with the tools that
# built that kernel. kbuild itself takes gcc and GNU ld unless it is told otherwise.
#
# DKMS runs this too, so it needs nothing else of the checkout.

set -eu
kdir=${1:?usage: kbuild.sh KDIR [MAKE ARGUMENT...]}
shift

# option NAME: its value in the kernel's configuration.
option()
{
	sed -n "s/^CONFIG_$1=//p" "$kdir/include/config/auto.conf" 2>/dev/null || :
}

# kbuild takes these from a command line, here or of a make above, but not from the environment.
is_given()
{
	[[ " ${MAKEFLAGS-} $arguments" =~ \ ($1):*= ]]
}

have()
{
	command -v "$1" >/dev/null
}

# suffix_of TOOL VERSION: as in clang-19, if the plain name is another release and that exists.
suffix_of()
{
	local major=$(($2 / 10000))

	[[ $("$1" --version 2>/dev/null) =~ (version|LLD)\ $major\. ]] ||
		! have "$1-$major" || echo "-$major"
}

# need TOOL
need()
{
	have "$1" && return
	echo "error: $1 is not installed." >&2
	advise
	exit 1
}

advise()
{
	local built=${clang:+clang $((clang / 10000))}

	((lld == 0)) || built+="${built:+ and }ld.lld $((lld / 10000))"
	echo "note: the kernel in $kdir was built with $built."
	echo "make uses the same, if it is installed and you set none of CC, LD and LLVM."
	echo "If it is not in PATH, add LLVM=/path/to/bin/."
} >&2

choose_tools()
{
	local suffix

	if [[ -n $clang ]]; then
		suffix=$(suffix_of clang "$clang")
		need "clang$suffix"
		[[ -z $(option AS_IS_GNU) || -v LLVM_IAS ]] || is_given LLVM_IAS ||
			tools+=(LLVM_IAS=0)
		if ((lld)) && have "ld.lld$suffix" && have "llvm-objcopy$suffix"; then
			tools+=("LLVM=${suffix:-1}")
			return
		fi
		tools+=("CC=clang$suffix")
	fi
	((lld)) || return 0
	suffix=$(suffix_of ld.lld "$lld")
	need "ld.lld$suffix"
	tools+=("LD=ld.lld$suffix")
}

arguments=$*
clang=$(option CLANG_VERSION)
clang=${clang#0}
lld=$(option LLD_VERSION)
tools=()
[[ -v LLVM ]] || is_given 'CC|LD|LLVM' || choose_tools

make --no-print-directory -C "$kdir" "${tools[@]}" "$@" && exit
status=$?
[[ -z $clang && $lld -eq 0 ]] || advise
exit $status
