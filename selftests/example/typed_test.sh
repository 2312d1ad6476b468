# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The module in typed/ made each typed call when it was loaded.

. ./tap.sh

check 'each typed call gives the right result' sh -c "dmesg | grep -q 'typed: 0 results were wrong'"
check 'the module unloads' rmmod typed
tap_end
