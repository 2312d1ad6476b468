#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# coverage.sh: run the KUnit suites, and report which lines of the table's core
# they reach. Fails below $FLOOR percent.

. "$(dirname "$0")/../vm/lib.sh"

FLOOR=95
objects=$BUILD/kunit/out/lib/chtable
report=$BUILD/coverage.txt

# gcc's library and the kernel both have a mangle_path().
"$VM/apt.sh" install gcc
mkdir -p "$BUILD/gcov"
objcopy --redefine-sym mangle_path=gcov_mangle_path \
	"$(gcc -print-file-name=libgcov.a)" "$BUILD/gcov/libgcov.a"

# UML's linker script drops destructors that have a priority, as gcov's does.
gcc -x c -c -o "$BUILD/gcov/dump.o" - <<-'EOF'
	void __gcov_dump(void);
	__attribute__((destructor)) static void dump(void) { __gcov_dump(); }
EOF

# CONFIG_GCOV would rebuild the whole kernel. These instrument our files alone.
cd "$TOP"
link="\$(KBUILD_LDFLAGS:%=-Wl,%) --coverage -L$BUILD/gcov $BUILD/gcov/dump.o"
options=("--make_options=LD_FLAGS_CMDLINE=$link")
for file in module/*.c module/{core,debugfs}/*.c kunit/*.c; do
	file=${file#kunit/}
	options+=("--make_options=CFLAGS_${file%.c}.o=--coverage")
done

rm -f "$objects"/{*,module/*}/*.gcda
CHTABLE_TALLY='' "$VM/kunit.sh" "${options[@]}"
(cd "$BUILD/kunit/out" && gcov --stdout "$objects"/{*,module/*}/*.gcda) >"$report"

# The selftests cover what needs user space: the device, debugfs and unloading.
summarise()
{
	awk -F: -v floor="$FLOOR" '
		$3 == "Source" {
			file = $4
			core = sub(/.*\/chtable\/module\//, "", file) &&
			       file !~ /^(device|debugfs\/debugfs|main|core\/trace)/
		}
		core && $2 > 0 && $1 !~ /-$/ && !seen[file, $2 + 0]++ {
			hit = $1 !~ /#/
			lines[file]++
			hits[file] += hit
			all++
			all_hits += hit
		}
		END {
			for (file in lines)
				printf "%-36s %4d of %4d\n", file, hits[file], lines[file] | "sort"
			close("sort")
			printf "%d of %d lines, %.1f%%\n", all_hits, all, 100 * all_hits / all
			exit (100 * all_hits < floor * all)
		}' "$report"
}

passed=0 failed=0
tally "at least $FLOOR% of the core's lines" summarise
say "Each line's count is in $report"
finish_suite coverage $passed $failed 0
