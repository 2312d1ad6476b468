# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The manual's recipes, which ran when their module was loaded. Of 3,000 sessions, a trim has left
# 2,500, and the filter has dropped all with an odd id.

. ./tap.sh

dmesg | sed -n 's/^.*recipes: //p' >log

passed()
{
	grep -qx "$1: ok" log
}

check 'an object enters both tables or neither' passed 'both or neither'
check 'an object changes its key, or keeps the old one' passed 'change key'
check 'creators of one key share an object, until the last put' passed 'find or create'
check 'a hard interrupt adds under two keys, and drops a sample' passed 'two keys'
check "a grace period ends during the manual's walk" passed 'grace in a walk'
check 'one ends during chtable_remove_if() with nothing due' passed 'grace in a filter'
check 'a trim brings the count down to the new limit' passed trim
check 'the filter releases what it removes' passed filter

cat /proc/chtable_recipes >whole
dd if=/proc/chtable_recipes of=pieces bs=7 2>/dev/null
lines=$(wc -l <whole)

check 'the dump has the sessions that are left' grep -qx "$lines sessions are left" log
check 'the even ones have stayed' [ "$lines" -ge 1000 ]
check 'the dump has each once' [ "$(sort -u whole | wc -l)" = "$lines" ]
check 'the filter has dropped the others' [ "$(grep -c '[13579]$' whole)" = 0 ]
check 'short reads give the same dump' cmp whole pieces
check 'the module unloads' rmmod recipes
tap_end
