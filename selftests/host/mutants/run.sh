#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh [MUTANT...]: break a copy of module/ in these ways of list.sh, or in
# all. Each passes if its test fails by the expected check, and passes on the
# unchanged source.

. "$(dirname "$0")/../../vm/lib.sh"
. "$(dirname "$0")/../interleave/lib.sh"

host=$TOP/selftests/host
original=${MODULE:-$TOP/module}

# build PROGRAM DIRECTORY: from DIRECTORY/module, unless that is done.
build()
{
	local options=()

	[[ ! -e $2/$1 ]] || return 0
	if [[ $1 == interleave ]]; then
		MODULE=$2/module link_explorer "$2/$1"
		return
	fi
	[[ $1 != @(bounds|chains|cache) ]] || options=(-DCOUNT_BLOCKS -fsanitize-coverage=trace-pc)
	[[ $1 != contexts ]] || options=(-DWATCH_CONTEXTS)
	MODULE=$2/module CC=gcc "$host/build.sh" "$2/$1" "$host/serial" \
		"$host"/serial/{runtime,"$1"}.c -O2 "${options[@]}" -lm
}

# run_test DIRECTORY PROGRAM ARGUMENT...: the output goes to $TMP/log.
run_test()
{
	# The outer redirection hides the shell's notice of an abort.
	{ timeout 600 "$1/$2" "${@:3}" >"$TMP/log" 2>&1; } 2>/dev/null
}

# check_original PROGRAM ARGUMENT...: once for each test.
check_original()
{
	! grep -qxF "$*" "$TMP/passed" || return 0
	build "$1" "$TMP/original"
	if ! run_test "$TMP/original" "$@"; then
		cat "$TMP/log"
		die "the unchanged source fails '$*'"
	fi
	echo "$*" >>"$TMP/passed"
}

# try_mutant NAME TEST CHECK FILE OLD NEW...
try_mutant()
{
	local name=$1 check=$3 dir=$TMP/$1 test verdict

	read -ra test <<<"$2"
	[[ $2 != *,* ]] || test=(interleave "${test[0]}" --bounds "${test[1]}")
	check_original "${test[@]}"

	mkdir "$dir"
	cp -R "$TMP/original/module" "$dir"
	"$host/mutants/mutate.pl" "$dir/module/$4" "${@:5}"
	build "${test[0]}" "$dir" || die "$name does not compile"

	! run_test "$dir" "${test[@]}" || die "$name survives '$2'"
	verdict=$(tail -n 1 "$TMP/log")
	verdict=${verdict#"$host"/}
	[[ $verdict == *": $check"* ]] || die "$name fails, but not by '$check': $verdict"
	echo "# $verdict"
	# A mutant that was asked for by name shows its schedule.
	((${#wanted[@]} == 0)) || head -n -1 "$TMP/log"
}

mutant()
{
	if [[ ${#wanted[@]} == 0 || " ${wanted[*]} " == *" $1 "* ]]; then
		tally "$1" try_mutant "$@"
	fi
}

wanted=("$@")
for name; do
	grep -q "^mutant $name " "$host/mutants/list.sh" || die "no mutant is called '$name'"
done

"$VM/apt.sh" install gcc libc6-dev perl
ulimit -c 0
make_tmp
build_explorer
mkdir "$TMP/original"
cp -R "$original" "$TMP/original/module"
touch "$TMP/passed"

passed=0 failed=0
. "$(dirname "$0")/list.sh"
finish_suite mutants $passed $failed 0
