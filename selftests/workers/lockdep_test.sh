# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# Lockdep must report a lookup outside an RCU read section, and no other.

. ./probe.sh
. ./tap.sh

reports()
{
	dmesg | grep -c 'chtable read outside an RCU read section'
}

probe lookup_inside_rcu
check 'a lookup in each kind of RCU read section passes' \
	[ "$(said found) $(reports)" = '3 0' ]
probe lookup_outside_rcu
check 'a lookup outside is reported' [ "$(said found) $(reports)" = '1 1' ]
tap_end
