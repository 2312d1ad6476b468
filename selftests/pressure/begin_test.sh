# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# From here on, every allocation in the guest that cannot sleep fails.

. ./tap.sh

# fail NAME: end_test.sh sees by "times" how many have failed.
fail()
{
	cd "/sys/kernel/debug/$1" && echo 0 >verbose && echo Y >ignore-gfp-wait &&
		echo 1000000000 >./times && echo 100 >probability
}

echo 0 >/sys/kernel/debug/fail_page_alloc/min-order
check 'failslab is on' fail failslab
check 'fail_page_alloc is on' fail fail_page_alloc
tap_end
