#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# coverage.sh: run the KUnit suites, and report which lines of module/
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
# The early optimisations merge lines of inlined code, and then gcov drops or miscounts those.
for file in module/*.c module/{layout,resize,core,debugfs,rhashtable}/*.c kunit/*.c; do
	file=${file#kunit/}
	options+=("--make_options=CFLAGS_${file%.c}.o=--coverage -fdisable-tree-early_optimizations")
done

rm -f "$objects"/{*,module/*}/*.gcda
CHTABLE_TALLY='' "$VM/kunit.sh" "${options[@]}"
(cd "$BUILD/kunit/out" && gcov --stdout "$objects"/{*,module/*}/*.gcda) >"$report"

# The selftests cover what needs user space: the device, a table's debugfs files and loading.
# gcov lists a header once for each object, so a line is reached if any copy of it is.
summarise()
{
	awk -F: -v floor="$FLOOR" '
		$3 == "Source" {
			file = $4
			ours = sub(/.*\/chtable\/module\//, "", file) &&
			       file !~ /^(device|debugfs\/debugfs|main|resize\/trace)/
		}
		ours && $2 > 0 && $1 !~ /-$/ {
			reached[file, $2 + 0] += $1 !~ /#/
			if ($2 > last[file])
				last[file] = $2 + 0
		}
		function count(name, hit) {
			lines[name]++
			hits[name] += hit
		}
		END {
			for (file in last) {
				folder = substr(file, 1, index(file, "/"))
				for (i = 1; i <= last[file]; i++) {
					if (!((file, i) in reached))
						continue
					hit = reached[file, i] > 0
					count(file, hit); count(folder, hit); count("total", hit)
					if (!hit)
						missed[file] = (missed[file] ? missed[file] : ", not") " " i
				}
			}
			for (name in lines)
				printf "%-36s %5.1f%% %4d of %4d%s\n", name, 100 * hits[name] / lines[name],
				       hits[name], lines[name], missed[name] | "LC_ALL=C sort"
			close("LC_ALL=C sort")
			exit !lines["total"] || 100 * hits["total"] < floor * lines["total"]
		}' "$report"
}

passed=0 failed=0
tally "at least $FLOOR% of the lines" summarise
say "Each line's count is in $report"
finish_suite coverage $passed $failed 0
