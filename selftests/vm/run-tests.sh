# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# In the guest: run each test, named by its source file, and frame its output
# for tap.awk.

for test; do
	echo "# selftests: $test"
	case $test in
	*.c)	"./${test%.c}" ;;
	*)	sh "./$test" ;;
	esac
	printf '\n# selftests: %s: exit %d\n' "$test" $?
done
