# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Undo begin_test.sh, and see that it had an effect.

. ./tap.sh

has_failed()
{
	local nr

	echo 0 >"/sys/kernel/debug/$1/probability"
	nr=$((1000000000 - $(cat "/sys/kernel/debug/$1/times")))
	echo "# $1 has failed $nr allocations"
	[ $nr -gt 0 ]
}

check 'failslab had an effect' has_failed failslab
check 'fail_page_alloc had an effect' has_failed fail_page_alloc
tap_end
