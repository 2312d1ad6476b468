# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC1091
#
# The tracepoints. Turning them on patches the kernel's text, which QEMU is sure
# to survive only in a guest with one CPU.

. ./probe.sh
. ./tap.sh

TRACING=/sys/kernel/tracing
ENOBUFS=105

# fired EVENT TIMES
fired()
{
	local times

	times=$(grep -cE " chtable_$1: table=.* depth=[0-9]+ entries=[0-9]+" trace)
	echo "# chtable_$1 fired $times times"
	[ "$times" -gt 0 ] && [ "$times" = "$2" ]
}

mount -t tracefs tracefs $TRACING || exit
echo 1 >$TRACING/events/chtable/enable || exit
probe exhaust
echo 0 >$TRACING/events/chtable/enable
cat $TRACING/trace >trace

check 'the spares ran out' [ "$(said fill)" = -$ENOBUFS ]
check 'chtable_reserve_exhausted fires for that insert alone' fired reserve_exhausted 1
check 'chtable_split fires for each split' fired split "$(said splits)"
check 'chtable_merge fires for each merge' fired merge "$(said merges)"
tap_end
