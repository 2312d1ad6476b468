# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091,SC2154
#
# Memory runs out in the middle of a measurement. qualify.sh must say so and unload.

. ./tap.sh

FAILSLAB=/sys/kernel/debug/failslab
FAIL_PAGE=/sys/kernel/debug/fail_page_alloc

# fail_caches VALUE SIZE...
fail_caches()
{
	local value="$1" size

	shift
	for size; do
		echo "$value" >"/sys/kernel/slab/kmalloc-$size/failslab"
	done
}

# filter require|reject FUNCTION: what must or must not be on the stack.
filter()
{
	grep -A 1 " $2\\b" symbols | cut -d ' ' -f 1 >range
	{ read -r start && read -r end; } <range || exit
	echo "0x$start" >"$FAIL_PAGE/$1-start" && echo "0x$end" >"$FAIL_PAGE/$1-end" || exit
}

# Large segments are pages. Their filter needs an address, which each load of chtable
# changes. So this loads the modules itself, and gives a command as qualify.sh would.
# lacks_pages PHASE
lacks_pages()
{
	insmod "$HOME/chtable.ko" &&
		insmod "$HOME/chtable_bench.ko" "rows=$1" period_us=20000 || exit
	grep -A 1 -E ' ___slab_alloc|\[chtable\]' /proc/kallsyms | sort >symbols
	filter require chtable_alloc
	filter reject ___slab_alloc
	echo 100 >$FAIL_PAGE/probability
	run sh -c 'echo realtime chtable 1000 64 >/proc/chtable_bench'
	echo 0 >$FAIL_PAGE/probability
	rmmod chtable_bench chtable && ran_out
}

qualify()
{
	run "$HOME/qualify.sh" --period 20000 --entries 1000 --sizes 1000 --bursts 64 "$@"
}

ran_out()
{
	[ "$status" = 1 ] && grep -q 'Cannot allocate memory' err &&
		! grep chtable /proc/modules && return
	sed 's/^/# /' err
	return 1
}

runs_out()
{
	qualify "$@"
	ran_out
}

# Whether a retry succeeds depends on the table's worker, which may be an older thread.
is_refused()
{
	qualify "$@"
	grep -Eq '^growing +insert .* [1-9][0-9,]*$' out || ran_out
}

# rhashtable_init() cannot fail, and its worker may keep ahead of every insert.
ends_cleanly()
{
	qualify "$@"
	{ [ "$status" = 0 ] && ! grep chtable /proc/modules; } || ran_out
}

echo 0 >$FAILSLAB/verbose
echo N >$FAILSLAB/ignore-gfp-wait
echo Y >$FAILSLAB/task-filter
echo Y >$FAILSLAB/cache-filter
echo -1 >$FAILSLAB/times
echo 100 >$FAILSLAB/probability
# Each new kernel thread inherits this from kthreadd.
echo 1 >/proc/2/make-it-fail

fail_caches 1 64
echo $((500 * 64)) >$FAILSLAB/space
check 'no memory for half of the objects' runs_out --tables none
fail_caches 0 64
echo 0 >$FAILSLAB/space

fail_caches 1 1k 2k 4k
qualify --tables none
check 'only the tables need the larger caches' [ "$status" = 0 ]
# A table passes through the small segments of these caches before it takes pages.
check 'no memory for a growing table' is_refused --tables chtable --phases growing --rows none
check 'none for the fill before a phase' runs_out --tables chtable --phases churning --rows none
# Only a small reservation comes from these caches.
qualify --tables none --phases hardirq --entries 50
check 'a small phase does not need them either' [ "$status" = 0 ]
check 'none for a reservation' runs_out --tables chtable --phases hardirq --rows none --entries 50
check 'none for a row' runs_out --tables chtable --phases none
check 'an rhashtable without memory ends cleanly' ends_cleanly --tables rhashtable --rows none
fail_caches 0 1k 2k 4k

echo 0 >$FAIL_PAGE/verbose
echo 0 >$FAIL_PAGE/min-order
echo N >$FAIL_PAGE/ignore-gfp-wait
echo 8 >$FAIL_PAGE/stacktrace-depth
echo -1 >$FAIL_PAGE/times
check 'no pages for a growing table' lacks_pages growing
check 'none for the fill before a phase' lacks_pages churning
check 'none for a reservation' lacks_pages hardirq

echo 0 >/proc/2/make-it-fail
echo 0 >$FAILSLAB/probability
# leaks_test.sh comes next, and begins by unloading this.
insmod "$HOME/chtable.ko"
tap_end
