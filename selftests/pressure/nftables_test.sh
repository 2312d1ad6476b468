# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# nftables renames a chain when its transaction can no longer fail, and so ignores the
# result of that insert.

. ./tools.sh

# numbered FIRST LAST FORMAT: a line for each number, which FORMAT may use twice.
numbered()
{
	seq "$1" "$2" | awk -v format="$3\n" '{ printf format, $1, $1 }'
}

# all FORMAT: one transaction, with a line for each name that a chain should have.
all()
{
	{
		numbered 1 200 "$1 new%d"
		numbered 201 430 "$1 old%d"
	} >rules && tool nft -f rules
}

# The twin kernel links chtable too, but its list of tables has only the heading.
is_switched()
{
	[ "$(wc -l <$debug/chtable-rhashtable)" -gt 1 ]
}

# require_stack START END: only pages that are asked for from these addresses fail.
require_stack()
{
	echo "$1" >$pages/require-start && echo "$2" >$pages/require-end || exit
}

# nft cannot work without the kernel's replies, whose buffers are atomic allocations. So here
# their caches do not fail, and of pages only those of chtable's segments do.
debug=/sys/kernel/debug
pages=$debug/fail_page_alloc
for cache in /sys/kernel/slab/*; do
	echo 1 >"$cache/failslab"
done
for cache in /sys/kernel/slab/skbuff_* /sys/kernel/slab/kmalloc-4k; do
	echo 0 >"$cache/failslab"
done
echo Y >$debug/failslab/cache-filter
echo 0 >$pages/probability
if is_switched; then
	grep -A 1 ' chtable_alloc$' /proc/kallsyms | sed 's/ .*//; s/^/0x/' >range
	{ read -r start && read -r end; } <range || exit
	require_stack "$start" "$end"
	echo 12 >$pages/stacktrace-depth
	pages_left=$(cat $pages/times)
	echo 100 >$pages/probability
fi

tool nft add table ip t
numbered 1 330 'add chain ip t old%d' >rules
check 'nft adds 330 chains' tool nft -f rules
{
	numbered 1 200 'rename chain ip t old%d new%d'
	numbered 331 430 'add chain ip t old%d'
} >rules
check 'one transaction renames 200 and adds 100' tool nft -f rules
check 'each is listed once' lines 430 'chain ' tool nft list chains
check 'each is found by its name' all 'flush chain ip t'
if is_switched; then
	check 'large segments were refused' [ "$(cat $pages/times)" -lt "$pages_left" ]
fi

# Before it deletes, nft asks for dumps, which start with atomic allocations of their own.
echo 0 >$debug/failslab/probability
check 'each can be deleted' all 'delete chain ip t'

echo 100 >$debug/failslab/probability
echo N >$debug/failslab/cache-filter
require_stack 0 0xffffffffffffffff
echo 100 >$pages/probability
tap_end
