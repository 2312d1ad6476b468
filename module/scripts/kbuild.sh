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

# is_release TOOL VERSION: of the same major number?
is_release()
{
	[[ $("$1" --version 2>/dev/null) =~ (version|LLD)\ $(($2 / 10000))\. ]]
}

# find_tool TOOL VERSION: set $suffix as in clang-19, if plain TOOL is another release.
find_tool()
{
	suffix=
	! is_release "$@" || return 0
	if have "$1-$(($2 / 10000))"; then
		suffix=-$(($2 / 10000))
	elif have "$1"; then
		doubtful=1
	else
		echo "error: $1 is not installed." >&2
		advise
		exit 1
	fi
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
		find_tool clang "$clang"
		[[ -z $(option AS_IS_GNU) || -v LLVM_IAS ]] || is_given LLVM_IAS ||
			tools+=(LLVM_IAS=0)
		if ((lld)) && have "ld.lld$suffix" && have "llvm-objcopy$suffix"; then
			tools+=("LLVM=${suffix:-1}")
			return
		fi
		tools+=("CC=clang$suffix")
	fi
	((lld)) || return 0
	find_tool ld.lld "$lld"
	tools+=("LD=ld.lld$suffix")
}

arguments=$*
clang=$(option CLANG_VERSION)
clang=${clang#0}
lld=$(option LLD_VERSION)
tools=()
# Whether a failure may be the fault of the tools.
doubtful=
if [[ -v LLVM ]] || is_given 'CC|LD|LLVM'; then
	doubtful=1
else
	choose_tools
fi

make --no-print-directory -C "$kdir" "${tools[@]}" "$@" && exit
status=$?
[[ -z $doubtful || (-z $clang && $lld -eq 0) ]] || advise
exit $status
