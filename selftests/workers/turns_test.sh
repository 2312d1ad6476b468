# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# While the worker frees a large table, one small table must shrink and another must grow.
# The trace counts their waits in merges of the large table, whatever the machine's speed.

. ./probe.sh
. ./puppet.sh
. ./tap.sh

# Twice CHTABLE_TURN_PLANS. A step makes at most one merge.
TWO_TURNS=128

has_merged()
{
	look a && [ "$merges" -gt 0 ]
}

has_split()
{
	look c && [ "$splits" -gt 0 ]
}

# For growth and then for shrinking, print the longest wait, and how many merges the large
# table had left when the small one became ready. The large table makes the first merge.
count_merges()
{
	awk '/: asked$/ { asked = n }
		/chtable_split:/ { grown = n }
		/ ready: / && !begun { ready = last = n }
		!/chtable_merge:/ { next }
		{ match($0, /table=[^ ]*/); table = substr($0, RSTART, RLENGTH) }
		!large { large = table }
		table == large { n++; next }
		n - last > shrinking { shrinking = n - last }
		{ last = n; begun = 1 }
		END { print (grown > asked ? grown - asked : 0), n - asked,
			shrinking + 0, n - ready }' trace
}

# Fails if the worker had nearly freed the large table when a small one came to need it. Any
# wait would then be short.
compete()
{
	start_afresh
	tell a reserve 1000000
	tell b reserve 15000
	tell c reserve 150
	start_tracing chtable 'r:ready chtable:chtable_time_is_up'
	echo 0 >"$TRACING/options/hash-ptr"

	tell a reserve 0
	tell b reserve 0
	await has_merged
	# This passes the threshold of the only segment, and so asks the worker to split it.
	tell c fill_noalloc 235
	echo asked >"$TRACING/trace_marker"

	await has_split && await has_no_memory b && await has_no_memory a
	stop_tracing
	count_merges >counts
	read -r growth growth_left shrinking shrinking_left <counts
	echo "# growth waited for $growth of $growth_left merges," \
		"and shrinking for $shrinking of $shrinking_left"
	[ "$growth_left" -gt $TWO_TURNS ] && [ "$shrinking_left" -gt $TWO_TURNS ]
}

check 'the small tables need the worker while it frees the large one' await compete
check 'a small table grows' has_split
check 'another shrinks' has_no_memory b
check 'the large one shrinks' has_no_memory a
check 'growth waits for at most two turns' [ "$growth" -le $TWO_TURNS ]
check 'so does each merge of the small table' [ "$shrinking" -le $TWO_TURNS ]
start_afresh
tap_end
