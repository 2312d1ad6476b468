#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# selftests.sh [NAME...]: run selftests/*_test.{c,sh}, or the named ones, in one
# guest. NAME is a file's name, with or without "_test" and the extension.

. "$(dirname "$0")/lib.sh"

# Print the source file of each test to run.
select_tests()
{
	local all=(*_test.c *_test.sh) name test found

	(($#)) || printf '%s\n' "${all[@]}"
	for name; do
		found=
		for test in "${all[@]}"; do
			case ${name##*/} in
			"$test" | "${test%.*}" | "${test%_test.*}")
				echo "$test"
				found=1
				;;
			esac
		done
		[[ -n $found ]] || die "no test '$name'; there are: ${all[*]%_test.*}"
	done
}

cd "$TOP/selftests"
tests=$(select_tests "$@" | awk '!seen[$0]++')
programs=()
for test in $tests; do
	[[ $test != *.c ]] || programs+=("${test%.c}")
done

# Every script goes along, since tests may source the others.
files=(*.sh "${programs[@]/#/$BUILD/selftests/}")
if ((${#programs[@]})); then
	source=$("$VM/fetch.sh" source)
	"$VM/build-programs.sh" KSRC="$source/linux" "${programs[@]}"
fi

make_tmp
status=0
"$VM/run.sh" --log "$BUILD/selftests-$KERNEL.log" \
	--command "sh run-tests.sh ${tests//$'\n'/ }" \
	-- "$VM/run-tests.sh" "${files[@]}" | tee "$TMP/output" || status=$?

counts=$(awk -f "$VM/tap.awk" "$TMP/output")
read -r passed failed skipped <<<"$counts"
finish_suite selftests "$passed" $((failed + (status != 0))) "$skipped"
