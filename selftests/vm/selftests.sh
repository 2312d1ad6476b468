#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# selftests.sh [OPTION...] [NAME...]: run selftests/*_test.{c,sh}, or the named
# ones in that order, in one guest. NAME is a file's name, with or without
# "_test" and the extension. The tests get SEED and SCALE from the environment.
#
# --dir DIR	take the tests from selftests/DIR
# --suite NAME	what to call the counts and the kernel log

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

dir=
suite=selftests
while [[ ${1-} == -* ]]; do
	case $1 in
	--dir)		dir=$2/ ;;
	--suite)	suite=$2 ;;
	*)		die "unknown option $1" ;;
	esac
	shift 2
done
[[ ${SEED:-1} =~ ^[0-9]{1,9}$ ]] || die "SEED must be a number of up to 9 digits"
[[ ${SCALE:-1} =~ ^[1-9][0-9]{0,3}$ ]] || die "SCALE must be from 1 to 9999"

cd "$TOP/selftests/$dir"
tests=$(select_tests "$@" | awk '!seen[$0]++')
programs=()
files=("$VM/run-tests.sh" "$TOP/selftests/tap.sh")
for test in $tests; do
	if [[ $test == *.c ]]; then
		programs+=("$dir${test%.c}")
		files+=("$BUILD/selftests/$dir${test%.c}")
	else
		files+=("$test")
	fi
done

if ((${#programs[@]})); then
	source=$("$VM/fetch.sh" source)
	"$VM/build-programs.sh" KSRC="$source/linux" "${programs[@]}"
fi

make_tmp
status=0
"$VM/run.sh" --log "$BUILD/$suite-$KERNEL.log" \
	--command "SEED=${SEED-} SCALE=${SCALE-} sh run-tests.sh ${tests//$'\n'/ }" \
	-- "${files[@]}" | tee "$TMP/output" || status=$?

counts=$(awk -f "$VM/tap.awk" "$TMP/output")
read -r passed failed skipped <<<"$counts"
finish_suite "$suite" "$passed" $((failed + (status != 0))) "$skipped"
