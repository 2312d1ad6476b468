# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
# shellcheck shell=dash disable=SC1091
#
# The manual's recipes, which ran when their module was loaded. Of 3,000 sessions, a sample has
# dropped one, and the filter all with an odd id.

. ./tap.sh

cat /proc/chtable_recipes >whole
dd if=/proc/chtable_recipes of=pieces bs=7 2>/dev/null
lines=$(wc -l <whole)

check 'the dump has the sessions that are left' [ $((lines == 1499 || lines == 1500)) = 1 ]
check 'it has each once' [ "$(sort -u whole | wc -l)" = "$lines" ]
check 'the filter has dropped the others' [ "$(grep -c '[13579]$' whole)" = 0 ]
check 'short reads give the same dump' cmp whole pieces
check 'the module unloads' rmmod recipes
tap_end
