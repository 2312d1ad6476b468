# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=bash disable=SC2034
#
# Paths and small helpers that the scripts of the tests share.

. "$(dirname "${BASH_SOURCE[0]}")/../../module/scripts/lib.sh"
shopt -s inherit_errexit nullglob

VM=$TOP/selftests/vm
CACHE=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/chtable")
KERNEL=${KERNEL:-6.12-rt}
# For KERNEL=clang. kCFI needs 16 or later, and Debian 12 and 13 both have this one.
LLVM_RELEASE=19

# Make $TMP, a private directory that goes away with the script.
make_tmp()
{
	TMP=$(mktemp -d -t chtable.XXXXXX)
	trap 'rm -rf "$TMP"' EXIT
}

# Our own make variables (CMD, FILES, ...) must not override a sub-make's.
forget_make()
{
	unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES
}

need_file()
{
	[[ -e $1 ]] || die "$1: no such file"
	[[ -r $1 ]] || die "$1: not readable"
}

# print_counts PASSED FAILED SKIPPED
print_counts()
{
	local skipped=

	(($3 == 0)) || skipped=", $3 skipped"
	echo "$1 passed, $2 failed$skipped"
}

# tally NAME COMMAND...: run COMMAND as one test, and count it in $passed or $failed.
tally()
{
	local status

	# Not in a condition, where the shell would ignore errors within.
	set +e
	(set -e; "${@:2}")
	status=$?
	set -e
	if ((status == 0)); then
		echo "ok $((++passed + failed)) $1"
	else
		echo "not ok $((passed + ++failed)) $1"
	fi
}

# finish_suite NAME PASSED FAILED SKIPPED: print the counts, add them to the
# sum that "make test" keeps, and exit. Passing nothing is a failure.
finish_suite()
{
	local name=$1 passed=$2 failed=$3 skipped=$4

	if ((passed + failed == 0)); then
		say "error: $name ran no test"
		failed=1
	fi
	[[ -z ${CHTABLE_TALLY-} ]] ||
		echo "$passed $failed $skipped" >>"$CHTABLE_TALLY"
	echo "$name: $(print_counts "$passed" "$failed" "$skipped")"
	exit $((failed > 0))
}

# skip_suite NAME SKIPPED: end a suite whose tool is missing from the host, and which
# no package provides. Nothing in a guest is such a reason.
skip_suite()
{
	[[ -z ${CHTABLE_TALLY-} ]] || echo "0 0 $2 excused" >>"$CHTABLE_TALLY"
	echo "$1: $(print_counts 0 0 "$2")"
	exit 0
}

install_llvm()
{
	"$VM/apt.sh" install {clang,lld,llvm}-$LLVM_RELEASE
}

# kernel_dir: fetch $KERNEL and what it takes to build modules against it, and
# print its directory.
kernel_dir()
{
	"$VM/fetch.sh" kernel "$KERNEL"
	"$VM/apt.sh" install make
	case $KERNEL in
	newest*)	;;	# These bring their own tools.
	clang)		install_llvm; "$VM/apt.sh" install libelf1 ;;
	*)		"$VM/apt.sh" install gcc-12 pahole libelf1 libssl3 ;;
	esac
}
