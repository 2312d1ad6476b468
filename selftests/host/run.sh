#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh SUITE PROGRAM[=ARGUMENT]...: build and run programs that hold the
# table's own source. Each counts as one test of SUITE.

. "$(dirname "$0")/../vm/lib.sh"

host=$TOP/selftests/host
sanitize=(-O2 '-fsanitize=address,undefined' -fno-sanitize-recover=all)

# build RUNTIME PROGRAM LIBRARY OPTION...: the table is compiled once for each set of options.
build()
{
	local table="$TMP/$1 ${*:4}.o"

	[[ -e $table ]] || "$host/build.sh" "$table" "$host/$1" "$host/$1/runtime.c" -r "${@:4}"
	COMPILED=$table "$host/build.sh" "$BUILD/host/$2" "$host/$1" "$host/$1/$2.c" "${@:3}"
}

run_program()
{
	local name=$1 arguments=("${@:2}")

	"$VM/apt.sh" install gcc libc6-dev
	case $name in
	bounds | chains | cache)
		build serial "$name" -lm -O2 -DCOUNT_BLOCKS -fsanitize-coverage=trace-pc
		;;
	failures | ahead)
		build serial "$name" -lm "${sanitize[@]}"
		;;
	contexts)
		build serial contexts -lm "${sanitize[@]}" -DWATCH_CONTEXTS
		;;
	fuzz)
		"$VM/apt.sh" install clang libclang-rt-dev
		CC=clang "$host/build.sh" "$BUILD/host/fuzz" "$host/serial" \
			"$host"/serial/{runtime,fuzz}.c "${sanitize[@]}" -fsanitize=fuzzer
		arguments=(-runs="$2" -seed="${SEED:-1}" -max_len=257 -len_control=0
			-verbosity=0 -print_final_stats=1 -artifact_prefix="$BUILD/host/")
		;;
	stress | multi)
		"$VM/apt.sh" install liburcu-dev
		build threads "$name" -lurcu-memb "${sanitize[@]}" -pthread
		;;
	retries)
		"$VM/apt.sh" install liburcu-dev
		build threads retries -lurcu-memb -O2 -DCOUNT_BARRIERS -pthread
		;;
	*)
		die "no program is called '$name'"
		;;
	esac
	timeout -v --foreground "${TIMEOUT:-3600}" "$BUILD/host/$name" "${arguments[@]}"
}

make_tmp
passed=0 failed=0
for program in "${@:2}"; do
	IFS='=' read -ra words <<<"$program"
	tally "$program" run_program "${words[@]}"
done
finish_suite "$1" $passed $failed 0
