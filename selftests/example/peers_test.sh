# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The code of "From an hlist", which ran when its module was loaded. It warns of a wrong result.

. ./tap.sh

[ -e /proc/net ] || skip_all 'needs CONFIG_NET'
dmesg >log
buffers=$(sed -n 's/.*peers: .* in \([0-9]*\) buffers.*/\1/p' log)

check 'the dump shows each peer once' grep -q 'peers: 1000 shown in .* 500 left' log
check 'it had to resume' [ "$buffers" -gt 1 ]
if [ -e /proc/lockdep ]; then
	skip 'a table of four peers takes 384 bytes' 'locks are larger'
else
	check 'a table of four peers takes 384 bytes' grep -q 'peers: 4 in 384 bytes' log
fi
check 'the module unloads' rmmod peers
tap_end
