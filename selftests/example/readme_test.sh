# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The module in the README does what the README says.

. ./tap.sh

check "the README's module logs its flows" sh -c "dmesg | grep -q 'flows: 0 and 200 packets'"
check 'it unloads' rmmod flows
tap_end
