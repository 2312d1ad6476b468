# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash
#
# In the guest: run each test, named by its source file, and frame its output
# for tap.awk. C programs get $HARNESS_OPTIONS.
#
# kselftest's runner counts only whole programs, and passes one that ran no test.

for test; do
	echo "# selftests: $test"
	# shellcheck disable=SC2086
	case $test in
	*.c)	"./${test%.c}" ${HARNESS_OPTIONS-} ;;
	*)	sh "./$test" ;;
	esac
	printf '\n# selftests: %s: exit %d\n' "$test" $?
done
