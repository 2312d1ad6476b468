#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# selftests.sh [OPTION...] [NAME...]: run the *_test.{c,sh} of selftests/device and
# selftests/chtctl, or the named ones in that order, in one guest. NAME is a file's
# name, with or without "_test" and the extension.
# SEED, SCALE and CYCLES pass on to the tests.
#
# --dir DIR		take the tests from selftests/DIR; may be repeated
# --file FILE		copy this to the guest too
# --suite NAME		what to call the counts and the kernel log
# --options TEXT	for the harness, such as "-r fixture.test"
# --32			build the C tests as 32-bit programs
# --cpus, --append, --image, --module	as for run.sh

. "$(dirname "$0")/lib.sh"

# Print the source file of each test to run.
select_tests()
{
	local all=() dir name test file found

	for dir in "${dirs[@]}"; do
		all+=("$dir"/*_test.c "$dir"/*_test.sh)
	done
	(($#)) || printf '%s\n' "${all[@]}"
	for name; do
		found=
		for test in "${all[@]}"; do
			file=${test##*/}
			case ${name##*/} in
			"$file" | "${file%.*}" | "${file%_test.*}")
				echo "$test"
				found=1
				;;
			esac
		done
		[[ -n $found ]] || die "no test '$name'; there are: ${all[*]%_test.*}"
	done
}

dirs=()
files=("$VM/run-tests.sh" "$TOP/selftests/scripts/tap.sh")
suite=selftests
options=
guest=()
out=$BUILD
compiler=()
while [[ ${1-} == -* ]]; do
	case $1 in
	--dir)		dirs+=("$2") ;;
	--file)		files+=("$2") ;;
	--suite)	suite=$2 ;;
	--options)	options=$2 ;;
	--32)		"$VM/apt.sh" install gcc-i686-linux-gnu libc6-dev-i386-cross
			out=$BUILD/32 compiler=(CC=i686-linux-gnu-gcc O=../build/32)
			shift
			continue ;;
	--cpus | --append | --image | --module)
			guest+=("$1" "$2") ;;
	*)		die "unknown option $1" ;;
	esac
	shift 2
done
((${#dirs[@]})) || dirs=(device chtctl)

environment="HARNESS_OPTIONS='$options'"
for name in SEED SCALE CYCLES; do
	[[ ${!name-} =~ ^[0-9]{0,9}$ ]] || die "$name must be a number of up to 9 digits"
	environment+=" $name=${!name-}"
done
[[ ! ${SCALE-} =~ ^0+$ && ! ${CYCLES-} =~ ^0+$ ]] || die "SCALE and CYCLES cannot be zero"

cd "$TOP/selftests"
tests=$(select_tests "$@" | awk '!seen[$0]++')
programs=()
names=()
for test in $tests; do
	names+=("${test##*/}")
	if [[ $test == *.c ]]; then
		programs+=("${test%.c}")
		files+=("$out/selftests/${test%.c}")
	else
		files+=("$test")
	fi
done

if ((${#programs[@]})); then
	source=$("$VM/fetch.sh" source)
	"$VM/build-programs.sh" KSRC="$source/linux" "${compiler[@]}" "${programs[@]}"
fi

make_tmp
status=0
"$VM/run.sh" "${guest[@]}" --log "$BUILD/$suite-$KERNEL.log" \
	--command "$environment sh run-tests.sh ${names[*]}" \
	-- "${files[@]}" | tee "$TMP/output" || status=$?

counts=$(awk -f "$TOP/selftests/scripts/tap.awk" "$TMP/output")
read -r passed failed skipped <<<"$counts"
finish_suite "$suite" "$passed" $((failed + (status != 0))) "$skipped"
