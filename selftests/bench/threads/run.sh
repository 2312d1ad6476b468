#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# Run the user-space build on real threads beside other tables, write
# build/bench/threads.tsv and print the throughputs.

. "$(dirname "$0")/../../vm/lib.sh"

here=$TOP/selftests/bench/threads
host=$TOP/selftests/host
dir=$BUILD/bench

(($(nproc) >= 2)) || die "this benchmark needs two cores"
"$VM/apt.sh" install gcc g++ libc6-dev liburcu-dev libabsl-dev python3
mkdir -p "$dir"
g++ -O2 -DNDEBUG -Wall -Werror -c -o "$dir/absl.o" "$here/absl.cc"
"$host/build.sh" "$dir/threads" "$host/threads" "$host/threads/runtime.c" "$here"/*.c \
	"$dir/absl.o" -O2 -pthread -lurcu-memb -lurcu-cds -lstdc++ \
	-labsl_raw_hash_set -labsl_hash

say "Measuring; keep the machine idle"
"$dir/threads" >"$dir/threads.log"
python3 "$here/../report_threads.py" "$dir/threads.log" "$dir/threads.tsv"
