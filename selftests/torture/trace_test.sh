# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The tracepoints.

. ./probe.sh
. ./tap.sh

ENOBUFS=105

# fired EVENT TIMES
fired()
{
	local times

	times=$(grep -cE " chtable_$1: table=.* depth=[0-9]+ entries=[0-9]+" trace)
	echo "# chtable_$1 fired $times times"
	[ "$times" -gt 0 ] && [ "$times" = "$2" ]
}

start_tracing chtable
probe exhaust
stop_tracing

check 'the spare slots ran out' [ "$(said fill)" = -$ENOBUFS ]
check 'chtable_reserve_exhausted fires for that insert alone' fired reserve_exhausted 1
check 'the reservation made many segments' [ "$(said reserved_splits)" -gt 1 ]
check 'chtable_split fires once for all of those, and for each later split' \
	fired split $((1 + $(said splits) - $(said reserved_splits)))
check 'chtable_merge fires for each merge' fired merge "$(said merges)"
tap_end
