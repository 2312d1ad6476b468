#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh SUITE PROGRAM[=ARGUMENT]...: build and run programs that hold the
# table's own source. Each counts as one test of SUITE.

. "$(dirname "$0")/../vm/lib.sh"

host=$TOP/selftests/host
sanitize=(-O2 '-fsanitize=address,undefined' -fno-sanitize-recover=all)

# build RUNTIME PROGRAM OPTION...
build()
{
	"$host/build.sh" "$BUILD/host/$2" "$host/$1" "$host/$1"/{runtime,"$2"}.c "${@:3}"
}

run_program()
{
	local name=$1 arguments=("${@:2}")

	"$VM/apt.sh" install gcc libc6-dev
	case $name in
	bounds | cache)
		build serial "$name" -O2 -DCOUNT_BLOCKS -fsanitize-coverage=trace-pc -lm
		;;
	failures)
		build serial failures "${sanitize[@]}"
		;;
	fuzz)
		"$VM/apt.sh" install clang libclang-rt-dev
		CC=clang build serial fuzz "${sanitize[@]}" -fsanitize=fuzzer
		arguments=(-runs="$2" -seed="${SEED:-1}" -max_len=257 -len_control=0
			-verbosity=0 -print_final_stats=1 -artifact_prefix="$BUILD/host/")
		;;
	stress | multi)
		"$VM/apt.sh" install liburcu-dev
		build threads "$name" "${sanitize[@]}" -pthread -lurcu-memb
		;;
	retries)
		"$VM/apt.sh" install liburcu-dev
		build threads retries -O2 -DCOUNT_BARRIERS -pthread -lurcu-memb
		;;
	*)
		die "no program is called '$name'"
		;;
	esac
	timeout -v --foreground "${TIMEOUT:-3600}" "$BUILD/host/$name" "${arguments[@]}"
}

passed=0 failed=0
for program in "${@:2}"; do
	IFS='=' read -ra words <<<"$program"
	tally "$program" run_program "${words[@]}"
done
finish_suite "$1" $passed $failed 0
