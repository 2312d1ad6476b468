#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# graft.sh DIR [newest]: make DIR/linux a tree of Linux 6.12, or of the newest
# kernel, with this checkout as lib/chtable.
#
# The tree is made of links into the cached source. That stays untouched, so
# any number of checkouts can share it. DIR is emptied if the source changed.

. "$(dirname "$0")/lib.sh"

# Turn a link to a directory into a directory of links.
open_dir()
{
	rm "$1"
	mkdir "$1"
	ln -s "$source/$1"/* "$1"
}

# Turn a link into a copy.
own()
{
	rm "$1"
	cp -a "$source/$1" "$1"
}

dir=${1:?usage: graft.sh DIR [newest]}
entry=$("$VM/fetch.sh" source "${2-}")
source=$entry/linux
origin="$TOP $entry $(<"$entry/origin")"

[[ ! -f $dir/origin || $(<"$dir/origin") != "$origin" ]] || exit 0
rm -rf "$dir"
mkdir -p "$dir/linux"
cd "$dir/linux"
ln -s "$source"/* .

# These two find the top of the tree by resolving their own paths.
own Makefile
open_dir tools
open_dir tools/testing
own tools/testing/kunit

open_dir lib
mkdir lib/chtable
ln -s "$TOP"/{Kbuild,module,kunit} lib/chtable
own lib/Kconfig
printf 'source "lib/chtable/%s/Kconfig"\n' module kunit >>lib/Kconfig
own lib/Makefile
echo "obj-\$(CONFIG_CHTABLE) += chtable/" >>lib/Makefile

echo "$origin" >../origin
