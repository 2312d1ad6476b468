#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# run.sh		measure the schemes and the hashes; print tables, draw plots
# run.sh --test		build the same programs, and test the schemes

. "$(dirname "$0")/../../vm/lib.sh"

here=$TOP/selftests/bench/compare
host=$TOP/selftests/host
dir=$BUILD/compare

# build PROGRAM OPTION...
build()
{
	"$host/build.sh" "$dir/$1" "$host/threads" "$host/threads/runtime.c" \
		"$here"/{"$1",scheme,probes}.c \
		"$here"/{chaining,open,coalesced,linear,extendible,clustered,chtable}.c \
		-O2 "${@:2}" -pthread -lurcu-memb -lm
}

run_tests()
{
	local status=0 passed failed skipped

	build test -fsanitize=address,undefined -fno-sanitize-recover=all
	{
		echo '# selftests: compare'
		timeout -v --foreground "${TIMEOUT:-3600}" "$dir/test" || status=$?
		echo "# selftests: compare: exit $status"
	} | tee "$dir/test.tap"
	read -r passed failed skipped < <(awk -f "$TOP/selftests/scripts/tap.awk" "$dir/test.tap")
	finish_suite compare-test "$passed" "$failed" "$skipped"
}

"$VM/apt.sh" install gcc libc6-dev liburcu-dev
mkdir -p "$dir"
source=$("$VM/fetch.sh" source)
build measure -DTIMING=1
mv "$dir/measure" "$dir/time"
build measure
build hashes "-DJHASH_H=\"$source/linux/include/linux/jhash.h\""
[[ ${1-} != --test ]] || run_tests

"$VM/apt.sh" install python3-matplotlib
words=$("$VM/fetch.sh" words)/words
say "Measuring, for a few minutes; keep the machine idle"
"$dir/measure" >"$dir/log"
"$dir/time" >>"$dir/log"
"$dir/hashes" "$words" >>"$dir/log"
# Debian's own Python, which has the package.
/usr/bin/python3 "$here/../report_compare.py" "$dir/log" "$dir"
