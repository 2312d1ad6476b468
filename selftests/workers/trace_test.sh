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

# events PATTERN: how many events match.
events()
{
	grep -cE " chtable_$1" trace
}

resizes_pair_up()
{
	local starts

	starts=$(events resize_start)
	echo "# $starts resizes started"
	[ "$starts" -gt 0 ] && [ "$starts" = "$(events 'resize_(end|cancel)')" ]
}

# figure TABLE NAME
figure()
{
	sed -n "s/^$2 //p" "/sys/kernel/debug/chtable/$1/stats"
}

is_at_rest()
{
	[ "$(figure "$1" resizing)" = 0 ]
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
check 'chtable_refuse fires once' [ "$(events refuse)" = 1 ]
check 'it names the cause' [ "$(events "refuse: .* error=$ENOBUFS cause=nobufs")" = 1 ]
check 'each resize that starts also ends' resizes_pair_up
check 'every event has an id' [ -z "$(grep -L 'u32 id;' $TRACING/events/chtable/*/format)" ]

start_tracing chtable
probe evict
stop_tracing
check 'each insert beyond the limit evicts' [ "$(said victims)" = 100 ]
check 'chtable_evict fires for each victim' fired evict 100
check 'such an insert is no refusal' [ "$(events refuse)" = 0 ]

start_tracing chtable
probe needless_split
stop_tracing
check 'a needless split is cancelled' \
	[ "$(events "resize_cancel: id=$(said id) index=0 depth=0 .* to_depth=1 ")" = 1 ]

seq 2000 | sed 's/$/\tvalue/' >pairs
chtctl create shown && chtctl create hidden || exit
id=$(figure shown id)
echo "id == $id" >$TRACING/events/chtable/filter || exit
start_tracing chtable
chtctl load hidden pairs >/dev/null && chtctl load shown pairs >/dev/null || exit
await is_at_rest shown || exit
stop_tracing
echo 0 >$TRACING/events/chtable/filter

check 'the table that the filter hides has split' [ "$(figure hidden splits)" -gt 0 ]
check 'the filter passes no event of it' [ "$(events '')" = "$(events ".* id=$id( |\$)")" ]
check 'it passes each split of the other' fired split "$(figure shown splits)"
check 'it passes the start and the end of each resize' resizes_pair_up
chtctl drop shown && chtctl drop hidden || exit
tap_end
